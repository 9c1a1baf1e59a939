// The head of the results: what the orders come to, what they rest on, and what needs a look first.

import { button, byId, details, failure, fill, html, notice, tile } from "../shared/dom.js";
import { count, date, itemName, money, number, percent, rough } from "../shared/format.js";
import { warningText } from "../shared/warnings.js";
import { concernsReading, inWords } from "../shared/words.js";
import { forgetChanges, live } from "./changes.js";
import { chooseFile } from "./files/list.js";
import { withFileNamed } from "./files/questions.js";
import { orderDay, periodOf } from "./timing.js";

const NAMED_AT_ONCE = 5;
// The page says these in its own way: by the items that the item table lacks, and on each supplier's order.
const SAID_ELSEWHERE = ["not_in_item_table", "put_off", "no_supplier", "incomplete", "rules_not_met"];
const DROPPED_DAYS = /^The part \w+ .* is dropped/;

// Stock counts in units where no cost is known.
export const stockInWords = (value, tally) =>
  tally.fields.has("unit_cost") ? `stock worth ${rough(value)}` : `${rough(value)} units of stock`;

export const withoutUnvalued = (unvalued, noun = "item") =>
  unvalued > 0 && `without ${count(unvalued, noun)} of unknown cost`;

function aimInWords(settings) {
  if (settings.fill_rate) return `serve ${percent(settings.fill_rate)} of each item's demand`;
  if (settings.total_fill_rate) return `serve ${percent(settings.total_fill_rate)} of all demand on the least stock`;
  if (settings.service_level) return `have a ${percent(settings.service_level)} chance of not running out`;
  return "stock_budget" in settings
    ? `serve the most demand on stock worth ${number(settings.stock_budget)}`
    : "cost the least";
}

export function titleOf(context) {
  const { job, orders } = context;
  if (job.kind === "stock") return `Orders for ${date(orderDay(context))}`;
  const [start, period] = [orders.tally.first?.period_start, periodOf(context)];
  if (!start) return "Your orders";
  if (job.settings.horizon) return `Orders for ${count(job.settings.horizon, period)} from ${date(start)}`;
  if (period === "month") return `Orders for ${date(start, { month: "long", year: "numeric" })}`;
  return `Orders for ${period === "week" ? "the week of " : ""}${date(start)}`;
}

function basis({ job, orders: { reply }, itemColumns, showSetting }) {
  const own = ["fill_rate", "service_level", "critical_ratio"].some((name) => name in itemColumns);
  const { history_start: first, history_end: last, notes = [] } = reply.reading ?? {};
  return [
    `They aim to ${aimInWords(job.settings)}${own ? ", except where the item table sets its own target" : ""}. `,
    last && `They rest on sales from ${date(first)} to ${date(last)}. `,
    notes.filter((note) => DROPPED_DAYS.test(note)).map((note) => `${inWords(note)} `),
    job.kind === "stock" && button("Change the date", () => showSetting("today"), { class: "link" }),
  ];
}

function totals({ job, orders: { tally }, knowsStock }) {
  const { ordered = 0, shipped, at_risk: atRisk = 0 } = tally.tags;
  return [
    tile(
      "Items to order",
      number(ordered),
      `of ${number(tally.total)}${shipped ? `, and ${number(shipped)} to ship` : ""}`,
    ),
    tally.fields.has("unit_cost") && tile("Order value", money(tally.value), withoutUnvalued(tally.unvalued)),
    knowsStock &&
      tally.fields.has("stockout_risk") &&
      tile("At risk", number(atRisk), "likely to run out before this order arrives"),
    job.isStockPlan &&
      tally.longRun &&
      tile(
        "Demand served",
        percent(tally.longRun.total_fill_rate),
        `on ${stockInWords(tally.longRun.stock_value, tally)}`,
      ),
  ];
}

function unmatched(keys, size, lack) {
  if (!size) return null;
  const names = keys.map(itemName);
  const more = size > names.length ? `, and ${number(size - names.length)} more` : "";
  const start = `${count(size, "item is", "items are")} ${lack}: ${names.slice(0, NAMED_AT_ONCE).join(", ")}`;
  return notice(
    size <= NAMED_AT_ONCE
      ? `${start}.`
      : details(`${start}, …`, html("p", { class: "names", tabindex: 0 }, names.join(", "), more)),
  );
}

// `told` are the warnings that the page has already shown.
export function fileWarnings(warnings = [], openTab, told = []) {
  const isNew = ({ code, message }) => !SAID_ELSEWHERE.includes(code) && !told.some((one) => one.message === message);
  const check = (warning) => concernsReading(warning.message) && button("Check the columns", () => openTab("reading"));
  return warnings.filter(isNew).map((warning) => notice(html("span", {}, warningText(warning)), check(warning)));
}

function changed({ orders: { tally }, itemColumns, openList, run }) {
  const undo = () => {
    forgetChanges();
    run();
  };
  const hasBreaks = "price_breaks" in itemColumns || "break_quantity" in itemColumns;
  const pricing = hasBreaks
    ? " Their values are at the price of the suggested quantity, whatever the price breaks."
    : "";
  return (
    tally.tags.changed &&
    notice(
      html("span", {}, `You have changed the orders of ${count(tally.tags.changed, "item")}.${pricing}`),
      button("Show the changes", () => openList("orders", { tag: "changed" })),
      button("Undo them", undo),
    )
  );
}

function notices(context) {
  const { job, orders, openTab, openList, knowsStock } = context;
  const [{ reply, tally }, only] = [orders, orders.reply.unmatched];
  const failed = tally.tags.error;
  const remedy = job.has("items")
    ? button("Check the columns", () => openTab("reading"))
    : button("Add an item table", () => chooseFile("items"));
  return [
    failed &&
      failure(
        html(
          "span",
          {},
          `${count(failed, "item")} got no order. ${failed > 1 ? "The first: " : ""}${withFileNamed(tally.errors[0])}`,
        ),
        button(failed > 1 ? "Show them" : "Show it", () => openList("orders", { tag: "error" })),
      ),
    job.kind === "stock" &&
      !knowsStock &&
      notice(html("span", {}, "No stock figures were read, so these orders start from empty shelves."), remedy),
    only && unmatched(only.sales_only, only.sales_only_count, "in the sales but not in the item table"),
    fileWarnings(reply.warnings, openTab),
    // A warehouse or a new item has no sales either, and is ordered all the same. The warning names those that are not.
    reply.warnings.some(({ code }) => code === "not_in_sales") &&
      only.items_only_count > NAMED_AT_ONCE &&
      unmatched(only.items_only, only.items_only_count, "in the item table but not in the sales"),
    live(tally, () => changed(context), "div"),
  ];
}

export function showSummary(context) {
  byId("results-title").textContent = titleOf(context);
  fill(byId("basis"), basis(context));
  fill(
    byId("totals"),
    live(context.orders.tally, () => totals(context), "dl", { class: "tiles" }),
  );
  fill(byId("notices"), notices(context));
}
