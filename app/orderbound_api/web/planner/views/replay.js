// The proof: how ordering this way would have gone on the user's own past, beside a spreadsheet.

import { Refusal } from "../../shared/api.js";
import { details, html, muted, notice, table } from "../../shared/dom.js";
import { count, money, percent, rough } from "../../shared/format.js";
import { browser } from "../browser.js";
import { withFileNamed } from "../files/questions.js";
import { withChoice } from "../loading.js";
import { fileWarnings } from "../summary.js";
import { periodOf } from "../timing.js";
import { column, downloads, ITEM_COLUMNS } from "../workbook/download.js";
import { nameColumn, opensRow } from "./cells.js";
import { againstAim, compared, verdict } from "./verdict.js";

const MEASURES = [
  ["fill_rate", "Demand served", percent],
  ["service_level", "Order cycles without running out", percent],
  ["mean_stock", "Average stock, units", rough],
  ["mean_stock_value", "Average stock value", rough],
  ["waste", "Thrown away in a period", rough],
  ["cost", "Cost of shortages and stock", money],
];
const LENGTHS = { day: [28, 91, 182, 364], week: [13, 26, 52], month: [6, 12, 24] };
const MEANWHILE = "Ordering each past period again. With many items this takes minutes, and fewer periods are quicker.";
const SPREADSHEET =
  "The rule that most planners use: the average of the last 13 periods over the lead time and the days between orders, plus a safety stock from their standard deviation. It has the same packs, and starts from the same stock. To compare like with like, its safety stock is set in hindsight so that it serves as well as Orderbound did.";

export function needsSales(job) {
  if (job.source !== "sales")
    throw new Refusal([
      { code: "no_demand_file", message: "The proof replays your past sales, so it needs a sales file." },
    ]);
}

function atEqualService(reply) {
  const { matched_baseline: matched } = reply;
  if (!matched) return "The spreadsheet does not reach that service with any safety stock.";
  if (!matched.mean_stock_value) return "The spreadsheet reaches that service with no stock.";
  const stock = compared(reply.mean_stock_value, matched.mean_stock_value);
  return `They hold ${stock ? `${stock} stock than` : "as much stock as"} the spreadsheet needs for the same service.`;
}

function judged(reply, { job, itemColumns }) {
  if (reply.fill_rate === null) return html("p", { class: "lead" }, "There was no demand to judge by.");
  const hasOwnTargets = ["fill_rate", "service_level"].some((name) => name in itemColumns);
  const own = hasOwnTargets && "Some items have targets of their own, and count in this total too.";
  const told = againstAim(job.settings, reply);
  if (told) return verdict(...told, atEqualService(reply), own);
  // Only the service has tried every safety stock, and it says how the best one's cost compares.
  const cost = reply.verdict.match(/They cost .*/)?.[0];
  const isDearer = cost ? cost.includes("% more") : reply.cost > reply.baseline.cost;
  const served = `These orders would have served ${percent(reply.fill_rate)} of demand.`;
  return verdict(
    !isDearer,
    isDearer ? "A spreadsheet could have cost less" : "No spreadsheet would have cost less",
    served,
    cost,
  );
}

function comparison(reply, isValued) {
  const sides = [
    ["Orderbound", reply, "ours"],
    ["Spreadsheet, at the same service", reply.matched_baseline, "theirs"],
    ["Spreadsheet, set to your aim", reply.baseline, "theirs optional"],
  ].filter(([, side]) => side);
  const columns = sides.map(([heading, side, style]) => ({
    heading,
    style: `measure ${style}`,
    cell: ([field, , write]) => {
      const most = write === percent ? 1 : Math.max(...sides.map(([, one]) => one[field]));
      return [
        write(side[field]),
        html("progress", { class: "bar", value: side[field], max: most || 1, "aria-hidden": "true" }),
      ];
    },
  }));
  const isShown = ([field]) => sides.some(([, side]) => side[field]) && (isValued || field !== "mean_stock_value");
  return table([{ heading: "Measure", cell: ([, name]) => name }, ...columns], MEASURES.filter(isShown));
}

// Each is [heading, field, how it is written, its kind in a workbook].
const ITEM_FIGURES = [
  ["Served", "fill_rate", percent, "share"],
  ["Spreadsheet served", "baseline.fill_rate", percent, "share"],
  ["Average stock", "mean_stock", rough, "estimate"],
  ["Spreadsheet's stock", "baseline.mean_stock", rough, "estimate"],
].map(([heading, field, write, kind]) => {
  const value = (row) => field.split(".").reduce((inner, name) => inner?.[name], row);
  return {
    heading,
    field,
    kind,
    value,
    cell: (row) => write(value(row)),
    style: `number ${kind === "share" ? "" : "optional"}`,
  };
});

const sheetOf = (rows) => ({
  name: "Proof",
  rows,
  columns: [
    ...ITEM_COLUMNS,
    column("Location", "location"),
    ...ITEM_FIGURES,
    { heading: "Remarks", value: (row) => row.error && withFileNamed(row.error) },
  ],
});

async function replayed(context, periods, signal) {
  const { job, orders, openTab } = context;
  const replay = await job.rows("Replay", job.replay({ ...(periods && { test_periods: periods }) }), { signal });
  const { reply, tally } = replay;
  if (!tally.first) throw new Refusal(tally.errors);
  const period = periodOf(context) ?? "period";
  return [
    judged(reply, context),
    muted(
      `The last ${count(reply.test_periods, period)} were ordered again with your settings. Each order knew only the sales before it.`,
      reply.pool_refit_every > 1 &&
        ` What the items teach each other was renewed at least every ${count(reply.pool_refit_every, period)}.`,
    ),
    comparison(reply, orders.tally.fields.has("unit_cost")),
    tally.tags.error &&
      notice(`${count(tally.tags.error, "item")} could not be replayed. ${withFileNamed(tally.errors[0])}`),
    fileWarnings(reply.warnings, openTab, orders.reply.warnings),
    details("What is the spreadsheet?", html("p", {}, SPREADSHEET)),
    html("h3", {}, "Item by item, beside the spreadsheet set to your aim"),
    browser(replay, {
      name: "proof",
      noun: "items",
      filters: tally.tags.error ? [["error", "Not replayed"]] : [],
      tools: downloads("proof", sheetOf),
      draw: (_, asTable) => asTable([nameColumn(context), ...ITEM_FIGURES], opensRow),
    }),
  ];
}

export function replayView(context) {
  needsSales(context.job);
  const period = periodOf(context) ?? "period";
  const lengths = [["", "The usual"], ...(LENGTHS[period] ?? LENGTHS.month).map((size) => [size, count(size, period)])];
  const content = (periods, signal) => replayed(context, periods, signal);
  return withChoice("Periods to replay", lengths, content, context.job.signal, MEANWHILE);
}
