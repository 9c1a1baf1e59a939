// Whether a replay met the buyer's own aim.

import { html } from "../../shared/dom.js";
import { percent, rough } from "../../shared/format.js";

// A target is judged as it is shown.
const toATenth = (share) => Math.round(1000 * share);

// "12% less", or null if the two are as good as equal.
export function compared(ours, theirs) {
  const change = Math.round(100 * (ours / theirs - 1));
  return change ? `${Math.abs(change)}% ${change > 0 ? "more" : "less"}` : null;
}

export const verdict = (isGood, heading, ...sentences) =>
  html(
    "div",
    { class: `verdict ${isGood ? "good" : "bad"}` },
    html("h3", {}, heading),
    html("p", {}, sentences.filter(Boolean).join(" ")),
  );

// Gives [whether it was met, the heading, a sentence], or nothing if costs are the aim.
export function againstAim(settings, reached) {
  const told = (isMet, sentence) => [isMet, isMet ? "Your aim was met" : "Your aim was missed", sentence];
  const served = `These orders would have served ${percent(reached.fill_rate)} of demand`;
  if ("stock_budget" in settings) {
    const { stock_budget: budget } = settings;
    const held = reached.mean_stock_value;
    return told(
      Math.round(held) <= budget,
      `${served} on stock worth ${rough(held)}, against a budget of ${rough(budget)}.`,
    );
  }
  const [field, target] = settings.service_level
    ? ["service_level", settings.service_level]
    : ["fill_rate", settings.fill_rate ?? settings.total_fill_rate];
  const what =
    field === "fill_rate"
      ? served
      : `These orders would have lasted until the next in ${percent(reached[field])} of cases`;
  return (
    target && told(toATenth(reached[field]) >= toATenth(target), `${what}, against your aim of ${percent(target)}.`)
  );
}
