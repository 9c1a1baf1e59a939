// The orders, as one for each supplier, and as a picking list for each transfer.

import { button, fill, html, muted, notice, table } from "../../shared/dom.js";
import { count, date, money, number } from "../../shared/format.js";
import { inWords } from "../../shared/words.js";
import { browser } from "../browser.js";
import { live } from "../changes.js";
import { withoutUnvalued } from "../summary.js";
import { orderDay } from "../timing.js";
import { column, downloads, ITEM_COLUMNS } from "../workbook/download.js";
import { nameColumn, opensRow, orderColumn, remarks, tag, VALUE_COLUMN } from "./cells.js";

const LINES_AT_ONCE = 100;
const OPEN_UP_TO = 8;
const STATUSES = {
  as_needed: "As needed",
  topped_up: "Topped up",
  cut: "Cut back",
  changed: "Changed by you",
  put_off: "Put off",
  nothing_needed: "Nothing to order",
  transfer: "Transfer",
  no_supplier: "No supplier",
  incomplete: "Incomplete",
  rules_not_met: "Limits not met",
  under_minimum: "Under the minimum",
  over_maximum: "Over the maximum",
};
const NOT_READY = ["incomplete", "rules_not_met", "under_minimum", "over_maximum"];

export const groupName = ({ supplier, source, destination }) =>
  source ? `${source} to ${destination}` : (supplier ?? "Items with no supplier");

export const statusTag = ({ status }) =>
  !["as_needed", "no_supplier", "transfer"].includes(status) &&
  tag(STATUSES[status], NOT_READY.includes(status) ? { class: "tag bad" } : {});

const bought = (group) => group.lines.filter((line) => line.order_quantity > 0);

export const groupSize = (group) =>
  [
    count(bought(group).length, "line"),
    count(group.order_units, "unit"),
    group.order_value > 0 && withoutUnvalued(group.unvalued, "line"),
  ]
    .filter(Boolean)
    .join(", ");

function limits(group) {
  const against = (have, least, write, unit = "") =>
    least > 0 &&
    `Minimum ${write(least)}${unit}: ${have < least * (1 - 1e-9) ? `${write(least - have)} short` : "reached"}.`;
  const unchecked = group.isChanged && (group.max_order_weight || group.max_order_volume);
  return [
    against(group.order_value, group.min_order_value, money),
    against(group.order_units, group.min_order_units, number, " units"),
    group.max_order_units && `Maximum ${number(group.max_order_units)} units.`,
    unchecked && "Your changes are not checked against its largest weight or volume.",
    group.isChanged && group.source && `Your changes are not checked against the stock at ${group.source}.`,
  ];
}

function explanation(group) {
  const stillHolds = !group.isChanged || group.status === "incomplete";
  return [stillHolds && group.message && inWords(group.message), ...limits(group)].filter(Boolean).join(" ");
}

function showLines(holder, group, context, size) {
  const { lines } = group;
  const columns = [nameColumn(context, remarks([])), orderColumn(context)];
  if (context.orders.tally.fields.has("unit_cost")) {
    columns.push(
      { heading: "Unit cost", cell: (line) => money(line.unit_cost), style: "number optional" },
      VALUE_COLUMN,
    );
  }
  const showMore = () => showLines(holder, group, context, 2 * size);
  const showAll = () => context.openList("orders", { search: group.supplier ?? group.destination ?? "" });
  fill(
    holder,
    lines.length > 0 && table(columns, lines.slice(0, size), opensRow),
    html(
      "p",
      { class: "actions" },
      lines.length > size && button(`Show more of the ${number(lines.length)} lines`, showMore),
      button("Add another item", showAll, { class: "link", "aria-label": `Add another item: ${groupName(group)}` }),
    ),
  );
}

function card(group, context, isOpen) {
  const holder = html("div");
  const head = () => [
    html("span", {}, html("b", {}, groupName(group)), statusTag(group), html("small", {}, groupSize(group))),
    group.order_value > 0 && html("b", { class: "number" }, money(group.order_value)),
  ];
  const ontoggle = () => holder.hasChildNodes() || showLines(holder, group, context, LINES_AT_ONCE);
  return html(
    "details",
    { class: "supplier", open: isOpen && "", ontoggle },
    live(group, head, "summary"),
    live(group, explanation, "p", { class: "muted" }),
    holder,
  );
}

// The number is the same in every download of one day's orders, whatever is filtered or changed.
const numberOf = (group, day) =>
  `${group.source ? "TR" : "PO"}-${day.replaceAll("-", "")}-${String(group.number).padStart(3, "0")}`;

const LINE_COLUMNS = [
  ...ITEM_COLUMNS,
  column("Quantity", "order_quantity", "quantity"),
  column("Deliver to", "location"),
  column("Unit cost", "unit_cost", "money"),
  column("Value", "order_value", "money"),
  column("Due", "arrival_date", "date"),
];

const doubtAbout = (group) => NOT_READY.includes(group.status) && explanation(group);

function orderSheet(group, day) {
  const total = { sku: "Total", order_quantity: group.order_units, order_value: !group.unvalued && group.order_value };
  return {
    name: groupName(group),
    title: group.source ? "Picking list" : "Purchase order",
    facts: [
      ["Number", numberOf(group, day)],
      ["Date", day, "date"],
      ["Supplier", group.supplier],
      ["From", group.source],
      ["Not ready to send", doubtAbout(group)],
    ],
    columns: LINE_COLUMNS,
    rows: [...bought(group), total],
  };
}

function everyLine(groups, day) {
  const lineOf = (group) => (line) => ({
    ...line,
    from: group.source ?? group.supplier,
    number: numberOf(group, day),
    day,
    doubt: doubtAbout(group),
  });
  return {
    name: "All lines",
    title: `Orders for ${date(day)}`,
    rows: groups.flatMap((group) => bought(group).map(lineOf(group))),
    columns: [
      ...LINE_COLUMNS,
      column("Supplier", "from"),
      column("Number", "number"),
      column("Date", "day", "date"),
      column("Not ready to send", "doubt"),
    ],
  };
}

export function suppliersView(context) {
  const { orders } = context;
  const [failed, day] = [orders.tally.tags.error, orderDay(context)];
  const sheets = (groups) => [
    ...groups.filter((group) => group.order_units > 0).map((group) => orderSheet(group, day)),
    everyLine(groups, day),
  ];
  return [
    muted("Type over a quantity to change it. The workbook has a sheet to send for each order."),
    failed && notice(`${count(failed, "item with an error is", "items with an error are")} missing from these orders.`),
    browser(orders, {
      name: "suppliers",
      list: "groups",
      noun: "suppliers or items",
      filters: Object.entries(STATUSES).map(([status, text]) => [`status:${status}`, text]),
      tools: downloads("purchase-orders", (groups) => everyLine(groups, day), sheets),
      draw: (page) => page.map((group) => card(group, context, page.length <= OPEN_UP_TO)),
    }),
  ];
}
