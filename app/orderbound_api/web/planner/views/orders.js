// The orders, item by item.

import { html } from "../../shared/dom.js";
import { number, percent, promisedPercent, rough } from "../../shared/format.js";
import { warningName } from "../../shared/warnings.js";
import { browser } from "../browser.js";
import { titleOf } from "../summary.js";
import { daysIn, periodOf } from "../timing.js";
import { column, downloads, ITEM_COLUMNS } from "../workbook/download.js";
import { nameColumn, opensRow, orderColumn, remarks, remarksInWords, VALUE_COLUMN, warningsOfRows } from "./cells.js";

const figure = (field, heading, write) => ({
  field,
  heading,
  cell: (row) => write(row[field]),
  style: "number optional",
});

const risk = (share) => (share > 0.5 ? html("span", { class: "danger" }, percent(share)) : percent(share));

// Stock is bought for many periods, so its rate is their average. The next period alone may be a quiet Saturday.
function demand(context) {
  const period = periodOf(context) ?? "day";
  if (context.job.kind === "once") return { field: "mean", heading: "Forecast", value: (row) => row.mean };
  const { lead_time_days: lead, review_days: review } = context.orders.tally.first ?? {};
  const heading = `${lead + review >= 7 || period !== "day" ? "Sells" : "Forecast,"} a ${period}`;
  return { field: "daily", heading, value: (row) => row.daily && row.daily * daysIn(period) };
}

function columnsFor(context, codes) {
  const { job, orders, knowsStock } = context;
  const { field, heading, value } = demand(context);
  const optional = [
    { field: "supplier", heading: "Supplier", cell: (row) => row.supplied_by ?? row.supplier, style: "optional" },
    { field, heading, cell: (row) => rough(value(row)), style: "number optional" },
    (knowsStock || job.has("open_orders")) && figure("position", "In stock and due", number),
    knowsStock && figure("stockout_risk", "Risk of running out", risk),
    job.kind === "once" && figure("worst_case_fill_rate", "Serves at least", promisedPercent),
    orderColumn(context),
    orders.tally.fields.has("unit_cost") && VALUE_COLUMN,
  ];
  return [nameColumn(context, remarks(codes)), ...optional.filter((one) => orders.tally.fields.has(one.field))];
}

const sheetOf = (context, codes) => (rows) => ({
  name: "Orders",
  title: titleOf(context),
  rows,
  columns: [
    ...ITEM_COLUMNS,
    column("Order", "order_quantity", "quantity"),
    column("Location", "location"),
    column("Supplier", "supplier"),
    column("Ship from", "supplied_by"),
    column("Unit cost", "unit_cost", "money"),
    column("Value", "order_value", "money"),
    column("Arrives", "arrival_date", "date"),
    { ...demand(context), kind: "estimate" },
    context.knowsStock && column("In stock and due", "position", "quantity"),
    { heading: "Remarks", value: (row) => remarksInWords(row, codes) },
  ],
});

export const itemFilters = (context, codes) => [
  ["ordered", "To order"],
  ["shipped", "To ship"],
  ["changed", "Changed by you"],
  ...(context.knowsStock ? [["at_risk", "At risk"]] : []),
  ["error", "Errors"],
  ...codes.map((code) => [`warning:${code}`, warningName(code)]),
];

export function ordersView(context) {
  const codes = warningsOfRows(context.orders);
  const columns = columnsFor(context, codes);
  return browser(context.orders, {
    name: "orders",
    noun: "items",
    filters: itemFilters(context, codes),
    tools: downloads("orders", sheetOf(context, codes)),
    draw: (_, asTable) => asTable(columns, opensRow),
  });
}
