// What a reply's rows come to, and the tags that they can be filtered by.

const LIKELY = 0.5;

// For one period at a time, a horizon gives an order for each.
export const ordersOf = (row) => (row.periods?.[0]?.step ? row.periods : [row]);

export function tagsOf(row) {
  if (row.error) return ["error"];
  const facts = [
    ordersOf(row).some((order) => order.order_quantity > 0) && (row.supplied_by ? "shipped" : "ordered"),
    ordersOf(row).some((order) => order.isChanged) && "changed",
    row.stockout_risk > LIKELY && "at_risk",
    row.run_out_date && "runs_out",
  ];
  return [...facts.filter(Boolean), ...new Set(row.warnings?.map(({ code }) => `warning:${code}`))];
}

// What a stock plan would call its own point: the share of all demand served, and the stock that takes.
function longRun(rows) {
  let [served, demand, stock] = [0, 0, 0];
  for (const row of rows.filter((one) => one.expected_stock !== undefined)) {
    // A warehouse's demand is its stores', which have rows of their own.
    const daily = row.aim === "chain" ? 0 : row.daily;
    served += daily * row.expected_fill_rate;
    demand += daily;
    stock += row.expected_stock * (row.unit_cost ?? 1);
  }
  return demand ? { total_fill_rate: served / demand, stock_value: stock } : null;
}

function counted(tags) {
  const counts = {};
  for (const tag of tags) counts[tag] = (counts[tag] ?? 0) + 1;
  return counts;
}

export function tallyOf(rows, groups) {
  const [fields, errors] = [new Set(), new Map()];
  let [value, unvalued] = [0, 0];
  for (const row of rows) {
    for (const field in row) if (row[field] !== null) fields.add(field);
    if (row.error && !errors.has(row.error.field)) errors.set(row.error.field, row.error);
    if (row.supplied_by || !(row.order_quantity > 0)) continue;
    unvalued += (row.order_value ?? null) === null;
    value += row.order_value ?? 0;
  }
  return {
    key: "tally",
    total: rows.length,
    tags: counted(rows.flatMap(tagsOf)),
    fields,
    errors: [...errors.values()],
    value,
    unvalued,
    first: rows.find((row) => !row.error),
    longRun: longRun(rows),
    groups: { total: groups.length, tags: counted(groups.flatMap((group) => group.tags)) },
  };
}
