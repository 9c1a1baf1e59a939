// The sum from forecast demand, through stock and packs, to the order.

import { html } from "../../shared/dom.js";
import { count, date, number } from "../../shared/format.js";

// From here on, a fraction of a unit in an estimate is only noise.
const MANY_UNITS = 20;

const SUPPLIERS_RULES = {
  topped_up: "To reach the supplier's minimum",
  cut: "To keep within the supplier's maximum",
  put_off: "Put off, being under the supplier's minimum",
};

const cents = (value) => Math.round(100 * value) / 100;

function demandName({ lead_time_days: lead, review_days: review }) {
  if (lead === undefined) return ["Forecast demand"];
  return [
    `Forecast demand for ${count(lead + review, "day")}`,
    `${count(lead, "day")} to deliver, and ${number(review)} until the next order`,
  ];
}

function roundingName(row, more) {
  if (row.warnings.some(({ code }) => code === "discontinued")) return "Discontinued, so not bought";
  if (row.supplied_by && more < 0) return `Shared with others, since ${row.supplied_by} is short`;
  if (row.min_order && row.needed_quantity === row.min_order && more > 0)
    return `Up to the minimum order of ${number(row.min_order)}`;
  if (row.lot_size) return `Whole lots of ${number(row.lot_size)}`;
  if (!row.pack_size || Math.abs(more) >= row.pack_size) return "Packs and order limits";
  return row.pack_size === 1 ? "Whole units" : `Whole packs of ${number(row.pack_size)}`;
}

// A column of steps and totals. It adds up the figures as shown, so it is right to the last digit.
class Sum {
  lines = [];
  running = 0;

  #line(style, text, name, remark) {
    const head = html("th", { scope: "row" }, name, remark && html("small", {}, remark));
    this.lines.push(html("tr", { class: style }, head, html("td", { class: "number" }, text)));
  }

  add(units, name, remark) {
    const sign = this.lines.length && units ? (units > 0 ? "+ " : "− ") : "";
    this.#line(null, sign + number(Math.abs(cents(units))), name, remark);
    this.running = cents(this.running + cents(units));
  }

  reach(target, name, remark) {
    if (cents(target) !== this.running) this.add(cents(target) - this.running, name, remark);
  }

  total(name, remark) {
    this.#line("total", number(this.running), name, remark);
  }
}

// The need is not always the stock to aim for less the stock.
function whyNeedDiffers(row, isMore) {
  if (!isMore && row.next_order_date && !row.need)
    return ["Not an order day", `the next is ${date(row.next_order_date)}`];
  if (row.aim === "chain") return ["Stock and needs of the places that it supplies"];
  if (row.shelf_life_days || row.expiring) {
    return ["Shelf life", isMore ? "some stock will expire before it sells" : "more would not sell before it expires"];
  }
  if (!row.lost_sales) return ["Rounding"];
  const reason = isMore
    ? "the stock that is left when this order arrives would be too little for the aim"
    : "a sale that is lost before the delivery needs no replacing";
  return ["Timing of sales and deliveries", reason];
}

function addStockAndPacks(sum, row, need) {
  sum.add(-row.on_hand, row.on_hand < 0 ? "Owed to customers" : "In stock");
  if (row.on_order) sum.add(-row.on_order, "On order");
  if (row.reserved) sum.add(row.reserved, "Reserved for others");
  if (row.booked) sum.add(row.booked, "Customers' orders", "beyond the forecast");
  if (need !== Math.max(sum.running, 0)) sum.reach(need, ...whyNeedDiffers(row, need > sum.running));
  const spare = -sum.running;
  sum.running = Math.max(sum.running, 0);
  sum.total("Need", spare > 0 && `none, with ${number(spare)} to spare`);
  sum.reach(row.needed_quantity, roundingName(row, row.needed_quantity - sum.running));
  sum.reach(row.suggested, SUPPLIERS_RULES[row.reason]);
}

export function orderSum(row) {
  const sum = new Sum();
  const [demand, level] = [row.span_mean ?? row.mean, row.target_stock ?? row.reorder_point];
  const estimate = demand >= MANY_UNITS && Number.isInteger(row.suggested) ? Math.round : cents;
  const reason = level < demand ? "below zero, since the aim allows some shortage" : "for demand above the forecast";
  sum.add(estimate(demand), ...demandName(row));
  sum.reach(estimate(level), "Safety stock", reason);
  sum.total(row.lot_size ? "Stock at which to order" : "Stock to aim for");
  // An order for one period does not report the stock that it counted.
  if ("position" in row) addStockAndPacks(sum, row, estimate(row.need));
  else sum.reach(row.suggested, "Stock, packs and order limits");
  sum.reach(row.order_quantity, "Your change");
  sum.total("Order");
  return html("table", { class: "sum" }, html("tbody", {}, sum.lines));
}
