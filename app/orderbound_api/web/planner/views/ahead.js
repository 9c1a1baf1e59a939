// The supply plan: what will be ordered and spent in the coming months.

import { Refusal } from "../../shared/api.js";
import { html, muted, table } from "../../shared/dom.js";
import { count, date, money, number, percent } from "../../shared/format.js";
import { browser } from "../browser.js";
import { withChoice } from "../loading.js";
import { shareForEach, supplyPlan } from "../outlook.js";
import { periodOf, usualHorizon } from "../timing.js";
import { column, downloads, ITEM_COLUMNS } from "../workbook/download.js";
import { nameColumn, opensRow } from "./cells.js";

const LONGER = { day: [91, 182], week: [26, 52], month: [12, 24] };
const ORDERS_LISTED = 3;

const monthName = (month) => date(`${month}-01`, { month: "long", year: "numeric" });

function spendTable(spend) {
  const months = Map.groupBy(spend, (one) => one.month);
  const total = (own) => own.reduce((sum, one) => sum + (one.order_value ?? 0), 0);
  const lacking = (own) => own.filter((one) => one.order_value === null).length;
  const value = ([, own]) => [
    money(total(own)),
    lacking(own) > 0 && html("small", {}, `without ${count(lacking(own), "supplier")} with a missing cost`),
  ];
  const columns = [
    { heading: "Ordered in", cell: ([month]) => monthName(month) },
    { heading: "Spend", cell: value, style: "number" },
  ];
  return total(spend) > 0 && table(columns, [...months]);
}

function comingOrders({ orders = [] }) {
  const listed = orders.slice(0, ORDERS_LISTED);
  const texts = listed.map(
    (one) => `${number(one.order_quantity)} on ${date(one.order_date, { day: "numeric", month: "short" })}`,
  );
  return [
    texts.join(", "),
    orders.length > listed.length && html("small", {}, `and ${count(orders.length - listed.length, "more order")}`),
  ];
}

const ordersSheet = (rows) => ({
  name: "Planned orders",
  title: "Planned orders. Dates and quantities may change.",
  rows: rows.flatMap((row) => (row.orders ?? []).map((order) => ({ ...row, ...order }))),
  columns: [
    ...ITEM_COLUMNS,
    column("Quantity", "order_quantity", "quantity"),
    column("Order on", "order_date", "date"),
    column("Arrives", "arrival_date", "date"),
    column("Location", "location"),
    column("Supplier", "supplier"),
    column("Ship from", "supplied_by"),
    column("Value", "order_value", "money"),
  ],
});

const spendSheet = (spend) => ({
  name: "Spend",
  title: "Spend on all items",
  rows: spend,
  columns: [
    { heading: "Month", value: (row) => monthName(row.month) },
    column("Supplier", "supplier"),
    column("Spend", "order_value", "money"),
  ],
});

async function planned(context, horizon) {
  const plan = await supplyPlan(context, horizon);
  if (!plan.tally.first) throw new Refusal(plan.tally.errors);
  const columns = [
    nameColumn(context),
    { heading: "Orders", cell: comingOrders },
    {
      field: "run_out_date",
      heading: "Runs out on",
      cell: (row) => row.run_out_date && date(row.run_out_date),
      style: "optional",
    },
    { field: "fill_rate", heading: "Demand served", cell: (row) => percent(row.fill_rate), style: "number optional" },
  ];
  return [
    html("p", { class: "lead" }, "What you will order, if sales follow the forecast."),
    muted(
      "Each item is planned by itself, without suppliers' minimums or your changes to today's orders.",
      context.job.isStockPlan && ` Each aims to serve ${percent(shareForEach(context))} of its own demand.`,
    ),
    spendTable(plan.reply.spend),
    browser(plan, {
      name: "ahead",
      noun: "items",
      filters: [
        ["runs_out", "Will run out"],
        ["error", "Not planned"],
      ],
      tools: downloads("supply-plan", ordersSheet, (rows) => [ordersSheet(rows), spendSheet(plan.reply.spend)]),
      draw: (_, asTable) => asTable(columns, opensRow),
    }),
  ];
}

export function aheadView(context) {
  const period = periodOf(context);
  const horizons = [usualHorizon(context), ...LONGER[period ?? "week"]].map((size) => [
    size,
    count(size, period ?? "period"),
  ]);
  return withChoice(
    "Look ahead",
    horizons,
    (horizon) => planned(context, Number(horizon)),
    context.job.signal,
    "Planning each coming order…",
  );
}
