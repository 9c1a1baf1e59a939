// A buyer's words for the API's names, and its messages put into them.

import { date } from "./format.js";

const LABELS = {
  sku: "Item",
  location: "Location",
  description: "Description",
  supplier: "Supplier",
  name: "Name",
  date: "Date",
  quantity: "Quantity",
  stockout: "Sold out",
  sold_out: "Sold out",
  promotion: "Promotion",
  due_date: "Due date",
  received: "Already received",
  revised_date: "Revised due date",
  closed: "Closed or cancelled",
  unit_factor: "Units in each",
  charge: "Kind of charge",
  batch: "Batch or bin",
  unusable: "Units unfit for sale",
  start: "First day",
  end: "Last day",
  uplift: "Uplift",
  mean: "Average demand",
  std: "Standard deviation",
  variance: "Variance",
  cv: "Deviation ÷ average",
  mad: "Mean absolute deviation",
  demand_min: "Least demand",
  demand_max: "Largest demand",
  history: "Sales history",
  unit_cost: "Unit cost",
  price: "Price",
  salvage_value: "Value of a leftover",
  holding_cost: "Holding cost",
  shortage_penalty: "Shortage penalty",
  expedite_unit_cost: "Rush cost",
  annual_holding_rate: "Yearly holding cost",
  underage_cost: "Cost of a unit short",
  overage_cost: "Cost of a unit over",
  fixed_order_cost: "Cost of an order",
  fill_rate: "Demand served",
  total_fill_rate: "Total demand served",
  service_level: "Chance of not running out",
  critical_ratio: "Critical ratio",
  stock_budget: "Stock budget",
  on_hand: "In stock",
  on_order: "On order",
  reserved: "Reserved",
  arrivals: "Open orders",
  discontinued: "Discontinued",
  pack_size: "Pack size",
  lot_size: "Lot size",
  min_order: "Minimum order",
  max_order: "Maximum order",
  lead_time_days: "Lead time, days",
  lead_time_std_days: "Deviation of the lead time",
  review_days: "Days between orders",
  lost_sales: "When out of stock",
  period: "Count demand by",
  today: "Date of this order",
  history_start: "First day that counts",
  history_end: "Last day that counts",
  closed_weekdays: "Closed weekdays",
  closed_dates: "Closed dates",
  test_periods: "Periods to replay",
  min_order_value: "Minimum order value",
  min_order_units: "Minimum order units",
  max_order_units: "Maximum order units",
  open_orders: "Open orders",
  customer_orders: "Customers' orders",
  past_orders: "Past purchases",
  order_weekdays: "Order days",
  delivery_weekdays: "Delivery days",
  supplier_closed_dates: "Supplier's holidays",
  shelf_life_days: "Shelf life, days",
  horizon: "Periods to order for",
  order_date: "Date ordered",
  received_date: "Date received",
};

const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const labelOf = (name) => (Object.hasOwn(LABELS, name) ? LABELS[name] : capital(name.replaceAll("_", " ")));

// Most names of one word are plain English as they stand.
const PHRASES = [
  [/(?<![\d,.])(1 [a-z ]*?)\(s\)/g, "$1"],
  [/\(s\)/g, "s"],
  [/\bmust be from 0 to 1e\+15, not (?=-)/g, "must be 0 or more, not "],
  [/\bmust be above 0 and at most 1e\+15, not (?=-|0)/g, "must be above 0, not "],
  [/\bmust be .* 1e\+15, not .*/g, "is too large"],
  // A date to be typed keeps its form.
  [/\b\d{4}-\d\d-\d\d\b(?<!\b(?:as|(?<!from \S+ )to) \S+)/g, (day) => date(day)],
  [/\ba mean and std\b/g, "an average demand and a standard deviation"],
  [/\ba cv\b/g, "a ratio of deviation to average"],
  [/\bcv\b/g, "deviation ÷ average"],
  [/\ba mean of\b/g, "an average of"],
  [/^mean\b|(?<=: )mean\b/g, "“Average demand”"],
  [/(?<!\b(?:you|a|to) )\bmean\b/g, "average demand"],
  [/\bstd\b/g, "“Standard deviation”"],
  [/^period\b(?= is| must)|(?<=\bset )period\b/g, "“Count demand by”"],
  [/\ba sku\b/g, "an item"],
  [/\bsku(s?)\b/g, "item$1"],
  [/\bask for a replenishment\b/g, "set “Ordering for” to “Stock”"],
  [/\bthe query\b/g, "“How you order”"],
  [/\bthe body\b/g, "the file"],
];
const NAME = /\b[a-z]+(?:_[a-z]+)+\b/g;
// The service quotes whatever comes from a user's file, and that must stay as it is.
const QUOTED = /((?<![\w])'.*?'(?![\w])|".*?")/;
const FOR_PROGRAMMERS =
  /\/v1\/|\bcurl\b|\bJSON\b|\bmethod \w+|\b(?:use|prefer) (?:envelope|scarf|gamma|mean_mad)|\bkappa\b|_open_states\b/;
const READING_SETTING =
  /\b\w+_columns?\b|\bcount_rows\b|\b\w*date_order\b|\bset (?:\w+_)?(?:decimal|sheet|rows|encoding|receipts)\b/;

const outsideQuotes = (text, change) =>
  text
    .split(QUOTED)
    .map((piece, index) => (index % 2 ? piece : change(piece)))
    .join("");
const unquoted = (text) =>
  text
    .split(QUOTED)
    .filter((_, index) => index % 2 === 0)
    .join("");

function translate(piece) {
  const plain = PHRASES.reduce((text, [pattern, words]) => text.replace(pattern, words), piece);
  return plain.replace(NAME, (name) => `“${labelOf(name)}”`);
}

// A message is its cause, then remedies after semicolons.
const clausesOf = (message) => outsideQuotes(message, (piece) => piece.replaceAll("; ", "\0")).split("\0");

function sentence(clause) {
  const text = capital(outsideQuotes(clause, translate));
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

export const concernsReading = (message) => READING_SETTING.test(unquoted(message));

// Remedies that only a program can follow are left out, and so are those that the page offers as controls.
export function inWords(message) {
  const [cause, ...remedies] = clausesOf(message);
  const useful = remedies.filter((remedy) => !FOR_PROGRAMMERS.test(unquoted(remedy)) && !concernsReading(remedy));
  return [cause, ...useful].map(sentence).join(" ");
}

export const causeInWords = (message) => sentence(clausesOf(message)[0]);
