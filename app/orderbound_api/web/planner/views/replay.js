// The proof: how ordering this way would have gone on the user's own past, beside a spreadsheet.

import { Refusal } from "../../shared/api.js";
import { details, html, muted, notice, select, table } from "../../shared/dom.js";
import { count, itemName, money, number, percent, rough } from "../../shared/format.js";
import { inWords } from "../../shared/words.js";
import { browser } from "../browser.js";
import { downloads } from "../download.js";
import { load } from "../loading.js";
import { fileWarnings } from "../summary.js";

const MEASURES = [
  ["fill_rate", "Demand served", percent],
  ["service_level", "Order cycles without running out", percent],
  ["mean_stock", "Average stock, units", rough],
  ["mean_stock_value", "Average stock value", rough],
  ["cost", "Cost of shortages and stock", money],
];
const LENGTHS = { day: [28, 91, 182, 364], week: [13, 26, 52], month: [6, 12, 24] };
const MEANWHILE = "Ordering each past period again. With many items this takes minutes, and fewer periods are quicker.";
const SPREADSHEET =
  "The rule that most planners use: the average of the last 13 periods over the lead time and the days between orders, plus a safety stock from their standard deviation. It has the same aim and packs, and starts from the same stock.";

export function needsSales(job) {
  if (job.source !== "sales")
    throw new Refusal([
      { code: "no_demand_file", message: "The proof replays your past sales, so it needs a sales file." },
    ]);
}

function verdict(reply) {
  const change = reply.mean_stock_value / reply.matched_baseline?.mean_stock_value - 1;
  const against = Number.isFinite(change)
    ? `, on ${number(Math.abs(Math.round(100 * change)))}% ${change > 0 ? "more" : "less"} stock than the spreadsheet needs for the same service`
    : "";
  return ["Orderbound would have served ", html("b", {}, percent(reply.fill_rate)), ` of demand${against}.`];
}

function comparison(reply, isValued) {
  const figure =
    (side, style) =>
    ([field, , write]) => {
      const most =
        field.endsWith("rate") || field.endsWith("level") ? 1 : Math.max(reply[field], reply.baseline[field]);
      return [
        write(side[field]),
        html("progress", { class: `bar ${style}`, value: side[field], max: most || 1, "aria-hidden": "true" }),
      ];
    };
  const columns = [
    { heading: "Measure", cell: ([, name]) => name },
    { heading: "Orderbound", cell: figure(reply, "ours"), style: "measure" },
    { heading: "Spreadsheet", cell: figure(reply.baseline, "theirs"), style: "measure" },
  ];
  return table(
    columns,
    MEASURES.filter(([field]) => reply[field] !== null && (isValued || field !== "mean_stock_value")),
  );
}

const ITEM_COLUMNS = [
  {
    field: "sku",
    heading: "Item",
    style: "name",
    cell: (row) => [
      itemName(row),
      row.description && html("small", {}, row.description),
      row.error && html("span", { class: "error" }, inWords(row.error.message)),
    ],
  },
  { field: "fill_rate", heading: "Served", cell: (row) => percent(row.fill_rate), style: "number" },
  {
    field: "baseline.fill_rate",
    heading: "Spreadsheet served",
    cell: (row) => percent(row.baseline?.fill_rate),
    style: "number",
  },
  { field: "mean_stock", heading: "Average stock", cell: (row) => rough(row.mean_stock), style: "number optional" },
  {
    field: "baseline.mean_stock",
    heading: "Spreadsheet's stock",
    cell: (row) => rough(row.baseline?.mean_stock),
    style: "number optional",
  },
];

async function replayed({ job, orders, openTab }, periods, signal) {
  const request = job.replay({ ...(periods && { test_periods: periods }) });
  const replay = await job.rows("Replay", request, signal);
  const { reply, tally } = replay;
  if (!tally.first) throw new Refusal(tally.errors);
  const isValued = orders.tally.fields.has("unit_cost");
  return [
    reply.fill_rate !== null && html("p", { class: "lead" }, verdict(reply)),
    muted(
      `The last ${count(reply.test_periods, reply.reading.period ?? "period")} were ordered again with your settings. Each order knew only the sales before it.`,
    ),
    comparison(reply, isValued),
    tally.tags.error &&
      notice(`${count(tally.tags.error, "item")} could not be replayed. ${inWords(tally.errors[0].message)}`),
    fileWarnings(reply.warnings, openTab, orders.reply.warnings),
    details("What is the spreadsheet?", html("p", {}, SPREADSHEET)),
    html("h3", {}, "Item by item"),
    browser(replay, {
      noun: "items",
      filters: tally.tags.error ? [["error", "Not replayed"]] : [],
      tools: downloads(job, request, "replay"),
      draw: (_, asTable) => asTable(ITEM_COLUMNS),
    }),
  ];
}

export async function replayView(context) {
  const { job, orders } = context;
  needsSales(job);
  const period = orders.reply.reading.period ?? "period";
  const holder = html("div");
  let replaying = new AbortController();
  const show = (periods) => {
    replaying.abort();
    replaying = new AbortController();
    const signal = AbortSignal.any([job.signal, replaying.signal]);
    load(holder, () => replayed(context, periods, signal), signal, MEANWHILE);
  };
  const lengths = (LENGTHS[period] ?? LENGTHS.month).map((size) => [size, count(size, period)]);
  show("");
  return [
    html("label", { class: "beside" }, "Periods to replay", select([["", "The usual"], ...lengths], "", show)),
    holder,
  ];
}
