// Fills part of the page with what must be asked of the service, or with why that failed.

import { whenRefused } from "../shared/api.js";
import { fill, html, select } from "../shared/dom.js";
import { explain } from "./files/questions.js";

export async function load(holder, content, signal, meanwhile = "Working it out…") {
  const showErrors = (errors) =>
    fill(
      holder,
      explain(errors, () => load(holder, content, signal, meanwhile)),
    );
  fill(holder, html("p", { class: "muted placeholder" }, meanwhile));
  await Promise.resolve()
    .then(content)
    .then((nodes) => signal.aborted || fill(holder, nodes), whenRefused(signal, showErrors));
}

// content(value, signal) for the first of the options, and then for whichever is chosen. Each option is [value, text].
export function withChoice(label, options, content, signal, meanwhile) {
  const holder = html("div");
  let latest = new AbortController();
  const show = (value) => {
    latest.abort();
    latest = new AbortController();
    const either = AbortSignal.any([signal, latest.signal]);
    load(holder, () => content(value, either), either, meanwhile);
  };
  show(options[0][0]);
  return [html("label", { class: "beside" }, label, select(options, options[0][0], show)), holder];
}
