// The form for one item: it recalculates as you type, and keeps its values in the address.

import { post, readJson, whenRefused } from "../shared/api.js";
import { button, byId, failure, html } from "../shared/dom.js";
import { showExtras } from "../shared/extras.js";
import {
  asTyped,
  clearErrors,
  echoNumber,
  keepInAddress,
  leftOver,
  markErrors,
  markStale,
  readForm,
  showFieldsFor,
  writeForm,
} from "../shared/form.js";
import { inWords } from "../shared/words.js";
import { forThisForm } from "./messages.js";
import { showResult } from "./result.js";

const CURVE_POINTS = 121;
const TYPING_PAUSE_MS = 250;
const [form, result, waiting] = ["item-form", "item-result", "item-waiting"].map(byId);
let extras = {};
let running = new AbortController();
let typing;

function showErrors(errors) {
  result.hidden = true;
  clearErrors(form);
  const others = markErrors(form, errors);
  const again = errors[0].code === "outage" && button("Try again", calculate);
  const messages = others.map((error) => html("span", {}, inWords(error.message), " "));
  markStale(result, waiting, others.length ? failure(messages, again) : "Correct the marked field to get an order.");
}

function interrupt() {
  clearTimeout(typing);
  running.abort();
  markStale(result, waiting, "Working out the order…");
  showFieldsFor(form, { aim: form.elements.aim.value });
}

function change(values) {
  writeForm(form, values);
  calculate();
  form.elements[Object.keys(values)[0]].focus();
}

async function showOrder(item, signal) {
  const body = new Blob([JSON.stringify({ ...item, curve_points: CURVE_POINTS })], { type: "application/json" });
  const comparison = await readJson(await post({ path: "v1/compare", body }, signal), "answer");
  signal.throwIfAborted();
  clearErrors(form);
  if (comparison.answer.warnings.some(({ code }) => code === "price_below_cost")) {
    markErrors(form, [{ field: "price", message: "The price is below the unit cost." }]);
  }
  result.hidden = false;
  markStale(result, waiting, null);
  showResult(comparison, item, change);
}

function calculate() {
  interrupt();
  const { signal } = (running = new AbortController());
  const { values, errors } = readForm(form);
  const item = { ...values, ...extras };
  showExtras(byId("item-extras"), extras, calculate);
  // With a mean in it, even an empty one, the address stands for the whole form.
  keepInAddress("item", { mean: "", ...asTyped({ values: item, errors }) });
  if (errors.length) showErrors(errors);
  else
    showOrder(item, signal).catch(
      whenRefused(signal, (found) => showErrors(found.map((error) => forThisForm(error, item)))),
    );
}

export function open(query) {
  if (Object.keys(query).length) {
    form.reset();
    // An address that gives the demand gives the whole item, so the example's other values must go.
    if ("mean" in query) for (const field of form.querySelectorAll("input:not([required])")) field.value = "";
    writeForm(form, query);
    showFieldsFor(form, { aim: form.elements.aim.value });
    extras = leftOver(form, query);
  }
  calculate();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  calculate();
});
form.addEventListener("input", () => {
  interrupt();
  typing = setTimeout(calculate, TYPING_PAUSE_MS);
});
form.addEventListener("change", ({ target }) => echoNumber(target));
