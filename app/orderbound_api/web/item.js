// One item: its order, what that guarantees, and how the other rules compare.

import { costChart, swatch } from "./charts.js";
import { byId, clearErrors, html, number, percent, showErrors, table } from "./dom.js";
import { askForKey, keyHeaders, whenKeyChanges } from "./key.js";

const RULES = { adjusted: "Adjusted bound", scarf: "Scarf's bound", envelope: "Envelope", normal: "Normal rule" };
const form = byId("item-form");
const inputs = [...form.querySelectorAll("input")];
let latest = 0;
let typing;
let redraw = () => {};

function guarantee(answer, largest) {
  if (answer.std === 0) return "Demand is certain, so there is no worse case.";
  const served = percent(answer.worst_case_fill_rate);
  // The families themselves run past any largest demand, so then only their κ is assumed.
  const shape = largest ? `, never passes ${largest}, and is no more all-or-nothing than` : " and is shaped like";
  return (
    `If demand has this mean and spread${shape} a gamma, lognormal, Pareto or narrow normal distribution, ` +
    `or any mix of them, shortages and leftovers cost at most ${number(answer.worst_case_cost)} ` +
    `on average${served && ` and at least ${served} of demand is served`}; ` +
    `whatever its shape, they cost at most ${number(answer.distribution_free_cost)}.`
  );
}

function show(comparison, query) {
  const { answer } = comparison;
  const methods = Object.keys(RULES).flatMap((name) => comparison.methods.filter((one) => one.method === name));
  byId("item-result").hidden = false;
  byId("order").textContent = number(answer.order_quantity);
  byId("guarantee").textContent = guarantee(answer, query.get("demand_max"));
  byId("item-warnings").replaceChildren(...answer.warnings.map((warning) => html("li", {}, warning.message)));
  const columns = [
    ["Rule", (one) => html("span", {}, swatch(one.method), RULES[one.method])],
    ["Order", (one) => number(one.order_quantity), true],
    ["Cost it promises", (one) => number(one.worst_case_cost), true],
    [query.has("demand_max") ? "In the worst mix, with no largest demand" : "In the worst mix", (one) => number(one.under.envelope?.cost), true],
  ];
  byId("rules").replaceChildren(table(columns, methods));
  const key = keyHeaders().Authorization ? ' -H "Authorization: Bearer $API_KEY"' : "";
  byId("curl").textContent = `curl${key} '${new URL(`v1/order-quantity?${query}`, location.href)}'`;
  redraw = () => costChart(byId("cost-chart"), comparison.stock_levels, methods);
  redraw();
}

async function calculate() {
  clearTimeout(typing);
  const mine = ++latest;
  const item = Object.fromEntries(inputs.map((input) => [input.name, input.value.trim()]).filter(([, text]) => text));
  const query = new URLSearchParams(item);
  history.replaceState(null, "", `?${query}`);
  const headers = { "Content-Type": "application/json", ...keyHeaders() };
  const body = await fetch("v1/compare", { method: "POST", headers, body: JSON.stringify({ ...item, curve_points: 121 }) })
    .then((reply) => reply.json())
    .catch(() => ({ errors: [{ message: "The service did not answer. Try again." }] }));
  if (mine !== latest) return;
  clearErrors(form);
  // An old order must not stand beside new inputs.
  byId("item-result").hidden = true;
  if (body.status === 401) askForKey();
  else if (body.errors) showErrors(form, body.errors);
  else show(body, query);
}

const address = new URLSearchParams(location.search);
if (inputs.some((input) => address.has(input.name))) {
  for (const input of inputs) input.value = address.get(input.name) ?? "";
}
form.addEventListener("submit", (event) => {
  event.preventDefault();
  calculate();
});
form.addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(calculate, 250);
});
addEventListener("resize", () => byId("item-result").hidden || redraw());
whenKeyChanges(calculate);
calculate();
