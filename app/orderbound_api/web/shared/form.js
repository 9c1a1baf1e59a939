// A form whose fields have the API's names: its values, its errors, and its place in the address.

import { byId, fill, html } from "./dom.js";
import { exact } from "./format.js";
import { KINDS } from "./typed.js";
import { inWords } from "./words.js";

const CHOOSERS = ["aim", "job"];

const namedFields = (form) => [...form.elements].filter((field) => field.name);

const canHold = (field, value) => !field.options || [...field.options].some((option) => option.value === value);

export const fieldInUse = (form, name) =>
  namedFields(form).find((field) => field.name === name && !field.closest("label").hidden);

// A label or option with data-aim, data-job, data-source or data-cycle is there only under that choice.
export function showFieldsFor(form, choices) {
  for (const node of form.querySelectorAll("label, option")) {
    node.hidden = Object.entries(choices).some(([name, value]) => (node.dataset[name] ?? value) !== value);
    if (node.matches("option")) node.disabled = node.hidden;
  }
}

function faultOf(field, value) {
  if (value === "") return field.required ? "Fill this in." : null;
  if (Number.isNaN(value)) return `Type ${KINDS[field.dataset.kind].example}.`;
  const isTarget = field.dataset.kind === "share" && field.required;
  return isTarget && !(value > 0 && value < 1) ? "Type a percentage above 0% and below 100%." : null;
}

export function readForm(form) {
  const [values, errors] = [{}, []];
  for (const field of namedFields(form)) {
    if (field.closest("label").hidden || CHOOSERS.includes(field.name)) continue;
    const text = field.value.trim();
    const value = text && field.dataset.kind ? KINDS[field.dataset.kind].read(text) : text;
    const message = faultOf(field, value);
    if (message) errors.push({ field: field.name, message, typed: text });
    else if (value !== "") values[field.name] = value;
  }
  return { values, errors };
}

// Takes values as the API writes them.
export function writeForm(form, values) {
  for (const [name, value] of Object.entries(values)) {
    const field = namedFields(form).find((one) => one.name === name);
    const kind = KINDS[field?.dataset.kind];
    const isNumber = kind && value !== "" && Number.isFinite(Number(value));
    if (field && canHold(field, value)) field.value = isNumber ? kind.write(kind.read(exact(Number(value)))) : value;
  }
  const aims = [...form.elements.aim.options].map((option) => option.value);
  if (!values.aim) form.elements.aim.value = aims.find((aim) => aim in values) ?? form.elements.aim.value;
}

// Those of an address's values that no field on show has taken.
export function leftOver(form, query) {
  const isTaken = ([name, value]) => fieldInUse(form, name) && canHold(fieldInUse(form, name), value);
  return Object.fromEntries(Object.entries(query).filter((entry) => !isTaken(entry)));
}

// Writes a number back as it was understood, so that a misreading shows.
export function echoNumber(field) {
  const kind = KINDS[field.dataset.kind];
  const value = kind?.read(field.value.trim());
  if (Number.isFinite(value)) field.value = kind.write(value);
}

// What could not be read is kept too, or a reload would put some other value in its place.
export const asTyped = ({ values, errors }) => ({
  ...values,
  ...Object.fromEntries(errors.map(({ field, typed }) => [field, typed])),
});

export function keepInAddress(screen, values, view) {
  const place = `?${new URLSearchParams(values)}#${[screen, view].filter(Boolean).join("/")}`;
  if (!byId(`${screen}-screen`).hidden) history.replaceState(null, "", place);
}

export function clearErrors(form) {
  for (const message of form.querySelectorAll(".error")) message.remove();
  for (const field of form.querySelectorAll("[aria-invalid]")) {
    field.removeAttribute("aria-invalid");
    field.removeAttribute("aria-describedby");
  }
}

// Puts each error beside its field, and returns those that have none.
export function markErrors(form, errors) {
  return errors.filter((error, position) => {
    const field = fieldInUse(form, error.field);
    if (!field) return true;
    const id = `${form.id}-error-${position}`;
    field.setAttribute("aria-invalid", "true");
    field.setAttribute("aria-describedby", id);
    field.closest("label").append(html("span", { class: "error", role: "alert", id }, inWords(error.message)));
    field.closest("details")?.setAttribute("open", "");
    return false;
  });
}

// What was worked out from other inputs fades, and cannot be used, while `sign` gives the reason. Null lifts that.
export function markStale(result, sign, reason) {
  result.inert = Boolean(reason);
  sign.hidden = !result.inert;
  fill(sign, reason);
}
