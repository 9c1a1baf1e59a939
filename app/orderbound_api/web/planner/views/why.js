// Why one item's order is what it is: its sales and forecast, the sum, and what the order promises.

import { button, byId, details, failure, fill, html, muted, notice, tile } from "../../shared/dom.js";
import { date, itemName, money, number, percent, promisedPercent, rough } from "../../shared/format.js";
import { assumptions, guarantee } from "../../shared/guarantee.js";
import { warningText } from "../../shared/warnings.js";
import { inWords } from "../../shared/words.js";
import { withFileNamed } from "../files/questions.js";
import { load } from "../loading.js";
import { forecastOf, supplyPlan, whenPlanned } from "../outlook.js";
import { historyChart } from "./history-chart.js";
import { stockChart } from "./stock-chart.js";
import { orderSum } from "./sum.js";

const dialog = byId("why");

async function salesAndForecast(row, context, signal) {
  const found = await forecastOf(row, context, signal);
  if (!found || found.error) return muted("The sales file gives no forecast for this item.");
  const reasons = found.shaped_by.map(warningText);
  if ("mean" in context.itemColumns)
    reasons.push("Where the item table gives an average demand, that replaces this forecast.");
  return [
    historyChart(found, context.orders.reply.reading.period),
    html(
      "ul",
      { class: "reasons" },
      reasons.map((text) => html("li", {}, text)),
    ),
  ];
}

async function stockAhead(row, context) {
  const plan = await (await supplyPlan(context)).find(row);
  if (!plan || plan.error) return muted(plan ? withFileNamed(plan.error) : "The plan does not have this item.");
  const isOther = plan.order_quantity !== row.order_quantity;
  const remarks = [
    plan.run_out_date && `It runs out on ${date(plan.run_out_date)} if sales follow the forecast.`,
    ...plan.actions.map(({ message }) => inWords(message)),
    isOther &&
      `The chart starts with an order of ${number(plan.order_quantity)}: the item's own, before any supplier's rule or change.`,
  ];
  return [
    stockChart(plan),
    html(
      "ul",
      { class: "reasons" },
      remarks.filter(Boolean).map((text) => html("li", {}, text)),
    ),
  ];
}

function stockPromise(row) {
  const facts = [
    ["Standard deviation of demand over that time", number(row.span_std)],
    ["Target planned for, after the recent past's misses", percent(row.planned_target)],
    ["Distribution assumed", row.distribution?.replaceAll("_", " ")],
    ["Chance of not running out", percent(row.expected_service_level)],
    ["Served under the worst usual shape of demand", promisedPercent(row.worst_case_fill_rate)],
    ["Served under any shape of demand", promisedPercent(row.distribution_free_fill_rate)],
  ];
  return [
    row.expected_fill_rate > 0 &&
      html("p", {}, `Ordering this way should serve ${percent(row.expected_fill_rate)} of this item's demand.`),
    html(
      "dl",
      { class: "tiles small" },
      tile("Risk of running out", percent(row.stockout_risk), "before this order arrives"),
      row.days_of_cover !== null && tile("Days of cover", rough(row.days_of_cover)),
      tile("Average stock", rough(row.expected_stock)),
      row.expected_waste > 0 && tile("Expires unsold", rough(row.expected_waste), "a period, on average"),
      tile("Min and max", `${number(row.minimum)} and ${number(row.maximum)}`, "to store in your system"),
    ),
    details(
      "The statistics",
      html(
        "dl",
        { class: "facts" },
        facts.filter(([, value]) => value).map(([name, value]) => tile(name, value)),
      ),
    ),
  ];
}

function oncePromise(row) {
  const promise = guarantee(row);
  return promise && [html("p", {}, promise), row.std > 0 && details("The statistics", html("p", {}, assumptions(row)))];
}

export function showWhy(row, context) {
  const { job } = context;
  const [closing, history] = [new AbortController(), html("div")];
  const about = [row.description && itemName(row), row.supplier].filter(Boolean).join(" · ");
  const head = html(
    "div",
    {},
    html("h2", { id: "why-title" }, row.description || itemName(row) || "Unnamed item"),
    about && muted(about),
  );
  const order =
    !row.error &&
    html(
      "p",
      { class: "order" },
      row.supplied_by ? "Ship " : "Order ",
      html("strong", {}, number(row.order_quantity)),
      row.supplied_by ? ` from ${row.supplied_by}` : row.order_value > 0 && ` for ${money(row.order_value)}`,
      row.order_quantity > 0 && row.arrival_date && `, to arrive on ${date(row.arrival_date)}`,
    );
  const body = row.error
    ? [failure(withFileNamed(row.error)), history]
    : [
        order,
        row.warnings.map((warning) => notice(warningText(warning))),
        history,
        job.kind === "stock" && whenPlanned(context, () => stockAhead(row, context), "Looking ahead…", closing.signal),
        html("h3", {}, row.periods ? "From demand to the first period's order" : "From demand to order"),
        orderSum(row),
        job.kind === "stock" ? stockPromise(row) : oncePromise(row),
      ];
  fill(
    dialog,
    html(
      "div",
      {},
      html(
        "header",
        {},
        head,
        button("Close", () => dialog.close()),
      ),
      body,
    ),
  );
  dialog.addEventListener("close", () => closing.abort(), { once: true });
  job.signal.addEventListener("abort", () => dialog.close(), { signal: closing.signal });
  dialog.showModal();
  if (job.source === "sales") load(history, () => salesAndForecast(row, context, closing.signal), closing.signal);
}

// The dialog itself is hit only beside its content.
dialog.addEventListener("click", ({ target }) => target === dialog && dialog.close());
