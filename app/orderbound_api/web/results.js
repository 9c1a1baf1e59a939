// What a file's reply shows: how it was read, its orders page by page, and its backtest.

import { backtestChart } from "./charts.js";
import { byId, html, number, percent, table } from "./dom.js";

const PAGE_ROWS = 25;
const SEPARATORS = { ",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars" };
let redraw = () => {};

function account(reading) {
  const source = reading.sheet ? `Sheet "${reading.sheet}"` : `Text in ${reading.encoding} with ${SEPARATORS[reading.separator]}`;
  const columns = Object.entries(reading.columns).map(([field, column]) => `${field} from "${column}"`);
  return [
    `${source}, with the header in row ${reading.header_row} and a decimal ${reading.decimal}.`,
    `Read: ${columns.join(", ")}.`,
    reading.ignored_columns.length && `Not read: ${reading.ignored_columns.join(", ")}.`,
    reading.date_order && `Dates have the ${reading.date_order === "dmy" ? "day" : "month"} first.`,
    reading.history_start && `Summed by ${reading.period}, from ${reading.history_start} to ${reading.history_end}.`,
    ...reading.left_out.map(
      ({ count, reason, rows }) => `Left out, since it ${reason}: row ${rows.join(", ")}${count > rows.length ? `, … (${number(count)} rows)` : ""}.`,
    ),
    ...reading.notes,
  ].filter(Boolean);
}

export function showReading({ reading, items_reading: items, unmatched, summary }) {
  const lines = [`${number(summary.total)} item(s), ${number(summary.failed)} with an error.`];
  if (reading) lines.push(...account(reading));
  if (items) lines.push(...account(items).map((line) => `Item table: ${line}`));
  if (unmatched) {
    lines.push(`${unmatched.sales_only_count} item(s) have sales only, and ${unmatched.items_only_count} a table row only.`);
  }
  byId("reading").replaceChildren(...lines.map((line) => html("li", {}, line)));
}

function remarks(row) {
  if (row.error) return html("span", { class: "error" }, row.error.message);
  return html("span", { class: "warning" }, row.warnings.map((warning) => warning.message).join(". "));
}

function ordersTable(rows) {
  const optional = (field, column) => (rows.some((row) => (row[field] ?? null) !== null) ? [column] : []);
  const columns = [
    ["Item", (row) => row.sku ?? ""],
    ...optional("location", ["Location", (row) => row.location ?? ""]),
    ...optional("period_start", ["From", (row) => row.period_start ?? "", true]),
    ["Order", (row) => number(row.order_quantity), true],
    ["Mean", (row) => number(row.mean), true],
    ["Spread", (row) => number(row.std), true],
    ["Worst fill rate", (row) => percent(row.worst_case_fill_rate ?? null), true],
    ...optional("worst_case_cost", ["Worst cost", (row) => number(row.worst_case_cost), true]),
    ["Remarks", remarks],
  ];
  return table(columns, rows);
}

export function showOrders(upload, total, start = 0) {
  const end = Math.min(start + PAGE_ROWS, total);
  upload.showRows(start, end, (rows) => {
    byId("orders").replaceChildren(ordersTable(rows));
    byId("page").textContent = `${number(Math.min(start + 1, total))} to ${number(end)} of ${number(total)}`;
  });
  for (const [id, target] of [["previous", start - PAGE_ROWS], ["next", start + PAGE_ROWS]]) {
    const possible = target >= 0 && target < total;
    // Not `disabled`, which would drop the keyboard's focus on the last page.
    byId(id).setAttribute("aria-disabled", !possible);
    byId(id).onclick = () => possible && showOrders(upload, total, target);
  }
}

export function showBacktest({ methods, best_method: best, test_periods: periods, summary, errors, firstError }) {
  byId("backtest").hidden = false;
  byId("backtest-summary").textContent = best
    ? `Over up to ${periods} latest periods of ${number(summary.total - summary.failed)} item(s), each ordered ` +
      `from earlier sales alone, ${best} cost least. Service is the share of periods with no stock-out.`
    : `No backtest: ${(errors?.[0] ?? firstError).message}`;
  redraw = () => (best ? backtestChart(byId("backtest-chart"), methods, best) : byId("backtest-chart").replaceChildren());
  redraw();
}

addEventListener("resize", () => byId("backtest").clientWidth && redraw());
