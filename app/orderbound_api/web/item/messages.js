// The service's refusals offer fields that this form lacks. These are the same faults, told of the form's own fields.

import { number } from "../shared/format.js";

const OR_AIM = "Fill this in, or choose another aim.";

function impossible({ mean, std, demand_max: most }) {
  if (mean < 0) return ["mean", "Demand cannot be negative."];
  if (most < mean) return ["demand_max", `This must be at least the average demand of ${number(mean)}.`];
  if (mean === 0 && std > 0) return ["mean", "Demand that varies has an average above 0."];
  const widest = Math.floor(100 * Math.sqrt(mean * (most - mean))) / 100;
  const least = Math.ceil(100 * (mean + std ** 2 / mean)) / 100;
  const remedy = `Raise it to at least ${number(least)}, or lower the standard deviation to ${number(widest)}.`;
  return most === undefined ? [] : ["demand_max", `Demand cannot vary that much below this limit. ${remedy}`];
}

function freeLeftovers({ unit_cost: cost }) {
  const cause = "With leftovers that cost nothing, no order is large enough.";
  return cost > 0
    ? ["salvage_value", `${cause} Make this less than the unit cost, or give a largest demand.`]
    : ["unit_cost", `${cause} Give a cost above 0, or a largest demand.`];
}

export function forThisForm(error, item) {
  const missing = {
    mean: "Fill this in.",
    std: "Fill this in. 0 means that demand is certain.",
    unit_cost: OR_AIM,
    price: OR_AIM,
  };
  const told = {
    missing: () => (error.field in missing ? [error.field, missing[error.field]] : []),
    impossible_moments: () => impossible(item),
    free_leftovers: () => freeLeftovers(item),
  };
  const [field, message] = told[error.code]?.() ?? [];
  return field ? { ...error, field, message } : error;
}
