// The API key: asked for only once the service wants one, and kept for this tab alone.

import { byId, clearErrors, showErrors } from "./dom.js";

const form = byId("key-form");
const STORED = "orderbound-key";

export function keyHeaders() {
  const key = sessionStorage.getItem(STORED);
  return key ? { Authorization: `Bearer ${key}` } : {};
}

export function askForKey() {
  const message = sessionStorage.getItem(STORED) ? "That key was not accepted." : "This service needs an API key.";
  const wasHidden = form.hidden;
  form.hidden = false;
  showErrors(form, [{ field: "api_key", message }]);
  if (wasHidden) form.elements.api_key.focus();
}

export const whenKeyChanges = (action) => form.addEventListener("submit", action);

whenKeyChanges((event) => {
  event.preventDefault();
  // A header cannot carry anything else, and would fail before the service could refuse it.
  sessionStorage.setItem(STORED, form.elements.api_key.value.trim().replace(/[^ -~]/g, "?"));
  clearErrors(form);
  form.hidden = true;
});
