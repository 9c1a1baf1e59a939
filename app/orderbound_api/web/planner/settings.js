// The form “How you order”: what it says, what is remembered of it, and what it still lacks.

import { byId } from "../shared/dom.js";
import { asTyped, fieldInUse, leftOver, readForm, showFieldsFor, writeForm } from "../shared/form.js";
import { files, mainPart } from "./files/inputs.js";
import { forGood, forThisTab } from "./memory.js";

const ASKED = {
  lead_time_days: "How many days does a delivery take?",
  period: "Is the item table's demand for a day, a week or a month?",
  unit_cost: "Give it here, or in the item table.",
  price: "Give it here, or in the item table.",
};
// Next week these would give this week's order, so neither a bookmark nor the memory keeps them.
const OF_THIS_WEEK = ["today", "history_start", "history_end"];

export const form = byId("settings");
// Fields of the address that the form has no place for.
export let extras = {};

export function takeAddress(query) {
  form.reset();
  writeForm(form, { ...forThisTab.get("dates"), ...query });
  showFields();
  extras = leftOver(form, query);
}

export const takeRemembered = () => takeAddress(forGood.get("settings") ?? {});

export function forgetDates() {
  for (const name of OF_THIS_WEEK) form.elements[name].value = "";
}

function showFields() {
  const { job, aim, order_weekdays: weekdays } = form.elements;
  showFieldsFor(form, { job: job.value });
  if (aim.selectedOptions[0].hidden) aim.value = "fill_rate";
  const cycle = weekdays.value.trim() ? "weekdays" : "days";
  showFieldsFor(form, { job: job.value, aim: aim.value, source: mainPart(), cycle });
  for (const name of ["lead_time_days", "unit_cost", "price"]) {
    form.elements[name].placeholder = files.has("items") ? "as in item table" : "";
  }
  // Whatever counts must be in view.
  for (const more of form.querySelectorAll("details")) {
    more.open ||= [...more.querySelectorAll("input, select")].some((field) => field.value);
  }
}

// `state` is what brings the form back to this.
export function readSettings() {
  showFields();
  const { job, aim } = form.elements;
  const { values, errors } = readForm(form);
  const settings = { ...values, ...extras };
  const state = { job: job.value, aim: aim.value, ...asTyped({ values: settings, errors }) };
  return { kind: job.value, settings, errors, state };
}

// Gives what belongs in the address.
export function rememberSettings(state) {
  const [dates, address] = [true, false].map((wanted) =>
    Object.fromEntries(Object.entries(state).filter(([name]) => OF_THIS_WEEK.includes(name) === wanted)),
  );
  forThisTab.set("dates", dates);
  if (files.size) forGood.set("settings", address);
  return address;
}

// What would only fail after a long upload is asked for first.
export function missingInputs(settings) {
  if (!files.has("sales") && !files.has("items")) {
    return [{ code: "no_demand_file", message: "Orders need sales, or an item table with each item's demand." }];
  }
  const isGiven = "lead_time_days" in settings || ["items", "suppliers", "past_orders"].some((part) => files.has(part));
  return fieldInUse(form, "lead_time_days") && !isGiven
    ? [{ field: "lead_time_days", message: ASKED.lead_time_days }]
    : [];
}

// When no item gets an order, for want of a field that the item table does not give, the form is at fault.
export function faultsOfForm({ errors, first }, itemColumns) {
  const isFault = ({ field }) => !first && fieldInUse(form, field) && !(field in itemColumns);
  return errors.filter(isFault).map((error) => ({
    field: error.field,
    message: (error.code === "missing" && ASKED[error.field]) || error.message.replace(/^row \d+: /, ""),
  }));
}
