// Keeps a reply's rows and the buyer's changes to them, and searches, filters and sorts them.

import { groupsOf, withLines } from "./groups.js";
import { ordersOf, tagsOf, tallyOf } from "./tally.js";

const collator = new Intl.Collator(undefined, { numeric: true });
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const textOf = (row) => folded([row.sku, row.location, row.description, row.supplier].join(" "));

let [rows, groups] = [[], []];
// What can be changed, by its key: a row's order, or that of one of its periods.
const orders = new Map();
const texts = new WeakMap();
let sorted = {};

function setQuantity({ order, row }, quantity) {
  order.isChanged = quantity !== null;
  order.order_quantity = quantity ?? order.suggested;
  if (typeof order.unit_cost === "number") order.order_value = order.order_quantity * order.unit_cost;
  if (order === row.periods?.[0]) row.order_quantity = order.order_quantity;
}

// A key must name the same item after the settings have changed.
function giveKeys() {
  const seen = new Map();
  for (const row of rows) {
    const name = JSON.stringify([row.sku, row.location]);
    seen.set(name, (seen.get(name) ?? 0) + 1);
    row.key = `${name}${seen.get(name)}`;
    for (const order of ordersOf(row)) {
      const key = order === row || order.step === 1 ? row.key : `${row.key} ${order.step}`;
      Object.assign(order, { key, suggested: order.order_quantity, isChanged: false });
      if (!row.error) orders.set(key, { order, row });
    }
  }
}

async function read({ blob, changes }) {
  const body = await blob
    .text()
    .then(JSON.parse)
    .catch(() => null);
  if (!Array.isArray(body?.results)) return null;
  const { results, orders: bought, suppliers, transfers, ...reply } = body;
  rows = results;
  for (const row of rows.filter((one) => "span_mean" in one))
    row.daily = row.span_mean / (row.lead_time_days + row.review_days);
  giveKeys();
  for (const [key, quantity] of Object.entries(changes)) if (orders.has(key)) setQuantity(orders.get(key), quantity);
  groups = suppliers ? groupsOf(rows, suppliers) : [];
  return { reply, tally: tallyOf(rows, groups.map(withLines)) };
}

function change({ key, quantity }) {
  const { order, row } = orders.get(key);
  setQuantity({ order, row }, quantity);
  const every = groups.map(withLines);
  return { touched: [order, ...every.filter((_, at) => groups[at].rows.includes(row))], tally: tallyOf(rows, every) };
}

// Rows without the field come last, whichever the direction.
function inOrder(some, { field, descending }) {
  const path = field.split(".");
  const keyed = some.map((row) => [path.reduce((value, name) => value?.[name], row) ?? null, row]);
  const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b) * (descending ? -1 : 1);
  keyed.sort(([a], [b]) => (a === null || b === null ? (a === null) - (b === null) : compare(a, b)));
  return keyed.map(([, row]) => row);
}

function items({ tag, item, sort }, matches) {
  const by = JSON.stringify(sort);
  if (sort && sorted.by !== by) sorted = { by, rows: inOrder(rows, sort) };
  const isItem = (row) =>
    !item || (item.key ? row.key === item.key : row.sku === item.sku && row.location === item.location);
  return (sort ? sorted.rows : rows).filter(
    (row) => isItem(row) && matches(row) && (!tag || tagsOf(row).includes(tag)),
  );
}

function page({ list, search = "", start = 0, size = Infinity, ...wanted }) {
  const words = folded(search).split(/\s+/).filter(Boolean);
  const matches = (row) => {
    if (words.length && !texts.has(row)) texts.set(row, textOf(row));
    return words.every((word) => texts.get(row).includes(word));
  };
  const isWanted = (group) => !wanted.tag || group.tags.includes(wanted.tag);
  const found =
    list === "groups"
      ? inOrder(
          groups
            .filter((group) => group.rows.some(matches) || matches(group))
            .map(withLines)
            .filter(isWanted),
          { field: "size", descending: true },
        )
      : items(wanted, matches);
  return { rows: found.slice(start, start + size), total: found.length };
}

const TASKS = { read, page, change };
onmessage = async ({ data: { task, message }, ports }) => ports[0].postMessage(await TASKS[task](message));
