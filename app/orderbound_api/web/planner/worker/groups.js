// Purchase orders and transfers as their rows now stand, with the buyer's changes.

// Rounding must not put an order that just reaches a limit on the wrong side of it.
const SLACK = 1e-9;
// The service found a fault that no change of a quantity mends.
const LASTING = ["no_supplier", "incomplete"];

// As the service tells suppliers apart.
const supplierKey = (name) => (name ?? "").normalize("NFC").toUpperCase().split(/\s+/).filter(Boolean).join(" ");
const sum = (lines, field) => lines.reduce((total, line) => total + (line[field] ?? 0), 0);

// Each has the `rows` of one supplier, or those that one `source` ships to one `destination`.
export function groupsOf(rows, suppliers) {
  const groups = new Map(suppliers.map((one) => [`supplier ${supplierKey(one.supplier)}`, { ...one, rows: [] }]));
  for (const row of rows.filter((one) => !one.error)) {
    const { supplied_by: source, location: destination } = row;
    const key = source ? `transfer ${JSON.stringify([source, destination])}` : `supplier ${supplierKey(row.supplier)}`;
    if (source && !groups.has(key)) groups.set(key, { source, destination, status: "transfer", rows: [] });
    groups.get(key)?.rows.push(row);
  }
  return [...groups].map(([key, group], position) => ({ ...group, key, number: position + 1 }));
}

function statusAfterChange(group, { order_units: units, order_value: value, unvalued }) {
  if (group.source || LASTING.includes(group.status)) return group.status;
  if (!units) return "nothing_needed";
  if (units > (group.max_order_units ?? Infinity) * (1 + SLACK)) return "over_maximum";
  const lacksValue = value < group.min_order_value * (1 - SLACK);
  if (units < group.min_order_units * (1 - SLACK) || (lacksValue && !unvalued)) return "under_minimum";
  return lacksValue ? "incomplete" : "changed";
}

// A line that was cut to nothing, or put off, stays among the lines.
export function withLines({ rows, ...group }) {
  const lines = rows.filter((row) => row.order_quantity > 0 || row.needed_quantity > 0 || row.isChanged);
  const bought = lines.filter((line) => line.order_quantity > 0);
  const totals = {
    order_units: sum(bought, "order_quantity"),
    order_value: sum(bought, "order_value"),
    unvalued: bought.filter((line) => line.order_value === null).length,
  };
  const isChanged = lines.some((line) => line.isChanged);
  const status = isChanged ? statusAfterChange(group, totals) : group.status;
  const size = totals.order_value || totals.order_units * SLACK;
  return { ...group, ...totals, lines, isChanged, status, size, tags: [`status:${status}`] };
}
