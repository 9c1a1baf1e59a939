// The question that settles an ambiguous file.

import { byId, html } from "./dom.js";

const QUESTIONS = {
  date_order: ["Which comes first in the dates?", { dmy: "The day", mdy: "The month" }],
  decimal: ["Which is the decimal mark?", { point: "A point: 1,250.5", comma: "A comma: 1.250,5" }],
  period_order: ["Which period comes first?", { oldest_first: "The oldest", newest_first: "The newest" }],
  receipts: ["What are the incoming rows?", { returns: "Customers' returns", deliveries: "Deliveries" }],
  sheet: ["Which sheet holds the data?"],
  items_sheet: ["Which sheet holds the item table?"],
  sku_column: ["Which column names the item?"],
  location_column: ["Which column names the location?"],
  items_sku_column: ["Which column of the item table names the item?"],
  items_location_column: ["Which column of the item table names the location?"],
  date_column: ["Which column holds the date?"],
  quantity_column: ["Which column holds the units sold?"],
  stockout_column: ["Which column marks stock-outs?"],
  ignore_columns: ["Which columns should be left out?"],
  history_start: ["What is the first day that counts?"],
  history_end: ["What is the last day that counts?"],
};
const form = byId("question");

export const dismissQuestion = () => (form.hidden = true);

// Returns false if the error is not one that an answer can settle.
export function ask(error, settle) {
  if (!Object.hasOwn(QUESTIONS, error.field)) return false;
  const [question, choices] = QUESTIONS[error.field];
  const controls = choices
    ? Object.entries(choices).map(([value, text]) => html("button", { value }, text))
    : [html("input", { name: "answer", required: "", "aria-labelledby": "asked" }), html("button", {}, "Use this")];
  form.replaceChildren(
    html("h3", { id: "asked" }, question),
    html("p", { role: "alert" }, error.message),
    html("div", { class: "actions", role: "group", "aria-labelledby": "asked" }, ...controls),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    settle(error.field, choices ? event.submitter.value : form.elements.answer.value);
  };
  form.hidden = false;
  controls[0].focus();
  return true;
}
