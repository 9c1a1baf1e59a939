// Orders for several periods that each stand alone, such as a kitchen's dishes by day.

import { muted } from "../../shared/dom.js";
import { date, dayAndMonth, itemName } from "../../shared/format.js";
import { browser } from "../browser.js";
import { quantityField } from "../changes.js";
import { titleOf } from "../summary.js";
import { periodOf } from "../timing.js";
import { column, downloads, ITEM_COLUMNS } from "../workbook/download.js";
import { nameColumn, remarks, remarksInWords, warningsOfRows } from "./cells.js";
import { itemFilters } from "./orders.js";

function headingOf({ step, period_start: start }, period) {
  if (!start) return `Period ${step}`;
  if (period === "month") return date(start, { month: "short", year: "numeric" });
  return period === "day" ? dayAndMonth(start) : `Week of ${date(start, { day: "numeric", month: "short" })}`;
}

export function periodsView(context) {
  const { orders } = context;
  const codes = warningsOfRows(orders);
  const headings = (orders.tally.first?.periods ?? []).map((one) => headingOf(one, periodOf(context)));
  const fields = headings.map((heading, at) => ({
    heading,
    style: "number",
    cell: (row) => row.periods?.[at] && quantityField(row.periods[at], context, `${itemName(row)} for ${heading}`),
  }));
  const sheet = (rows) => ({
    name: "Orders",
    title: titleOf(context),
    rows,
    columns: [
      ...ITEM_COLUMNS,
      ...headings.map((heading, at) => ({
        heading,
        kind: "quantity",
        value: (row) => row.periods?.[at]?.order_quantity,
      })),
      column("Location", "location"),
      { heading: "Remarks", value: (row) => remarksInWords(row, codes) },
    ],
  });
  // A row's own tags would speak of its first period alone.
  const name = { ...nameColumn(context, (row) => remarks(codes)({ warnings: row.warnings })), style: "name fixed" };
  return [
    muted("Today's stock serves the first period. Nothing is carried over, so each later one starts with none."),
    browser(orders, {
      name: "orders",
      noun: "items",
      filters: itemFilters(context, codes),
      tools: downloads("orders", sheet),
      draw: (_, asTable) => asTable([name, ...fields]),
    }),
  ];
}
