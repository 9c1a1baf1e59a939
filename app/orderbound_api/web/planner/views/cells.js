// What the tables of items share: an item's name, which opens its explanation, and what is remarked of its row.

import { button, html } from "../../shared/dom.js";
import { itemName, money, number } from "../../shared/format.js";
import { warningName, warningText } from "../../shared/warnings.js";
import { live, quantityField } from "../changes.js";
import { withFileNamed } from "../files/questions.js";
import { showWhy } from "./why.js";

const REASONS = { topped_up: "Topped up", cut: "Cut back", put_off: "Put off" };

const isWhole = (value) => Math.abs(value - Math.round(value)) < 1e-6;

export const tag = (text, attributes = {}) => html("span", { class: "tag", ...attributes }, text);

// Why an order is not what the item itself needs.
function departures(row) {
  const { order_quantity: quantity, suggested, needed_quantity: needed, pack_size: pack, min_order: least } = row;
  if (!row.isChanged) return row.reason in REASONS ? [`${REASONS[row.reason]} from ${number(needed)}`] : [];
  return [
    `Changed from ${number(suggested)}`,
    pack && !isWhole(quantity / pack) && `Not whole packs of ${number(pack)}`,
    quantity > 0 && quantity < least && `Under its minimum of ${number(least)}`,
  ].filter(Boolean);
}

// The codes of the warnings that tell rows apart. One about a file stands above the table, though every row has it.
export function warningsOfRows({ reply, tally }) {
  const answered = tally.total - (tally.tags.error ?? 0);
  const isOfFile = (code) =>
    tally.tags[`warning:${code}`] === answered && reply.warnings.some((one) => one.code === code);
  const codes = Object.keys(tally.tags).filter((one) => one.startsWith("warning:"));
  return codes.map((one) => one.split(":")[1]).filter((code) => !isOfFile(code));
}

const warningsOf = (row, codes) =>
  new Map((row.warnings ?? []).filter(({ code }) => codes.includes(code)).map((one) => [one.code, one])).values();

export const remarksInWords = (row, codes) =>
  row.error
    ? withFileNamed(row.error)
    : [...departures(row), ...[...warningsOf(row, codes)].map(warningText)].join(" ");

// `row` may be any record that names an item.
function nameCell(row, context, ...more) {
  const open = async () => showWhy((await context.orders.find(row)) ?? row, context);
  return [
    button(itemName(row) || "Unnamed item", open, { class: "link opener", "aria-haspopup": "dialog" }),
    row.description && html("small", {}, row.description),
    row.error && html("span", { class: "error" }, withFileNamed(row.error)),
    more,
  ];
}

export const nameColumn = (context, more = () => null) => ({
  field: "sku",
  heading: "Item",
  style: "name",
  cell: (row) => nameCell(row, context, more(row)),
});

export const remarks = (codes) => (row) => [
  live(row, () => departures(row).map((text) => tag(text))),
  [...warningsOf(row, codes)].map((one) => tag(warningName(one.code), { title: warningText(one) })),
];

export const orderColumn = (context) => ({
  field: "order_quantity",
  heading: "Order",
  style: "number",
  cell: (row) => !row.error && quantityField(row, context),
});

export const VALUE_COLUMN = {
  field: "order_value",
  heading: "Value",
  style: "number",
  cell: (row) =>
    live(row, () => row.order_quantity > 0 && (row.order_value === null ? "no cost" : money(row.order_value))),
};

// A click anywhere in a row does what its name does.
export const opensRow = () => ({
  class: "opens",
  onclick: ({ target, currentTarget }) => target.closest("button") || currentTarget.querySelector(".opener").click(),
});
