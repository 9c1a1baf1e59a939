// What lies ahead of a job's orders: each item's forecast, and the supply plan. Each is asked for once, and kept.

import { button, fill, html, muted } from "../shared/dom.js";
import { load } from "./loading.js";
import { daysIn, periodOf, usualHorizon } from "./timing.js";

const DAY_MS = 86_400_000;
// Past sales in a reply, each of which takes about 20 bytes.
const MOST_KEPT = 1_000_000;
// A supply plan of more items than this takes long enough to ask first.
const MOST_PLANNED_UNASKED = 3000;
const MOST_SERVICE = 0.999;
const kept = new WeakMap();

// A refusal is not kept, so that it can be tried again.
function once(job, name, ask) {
  if (!kept.has(job)) kept.set(job, new Map());
  const own = kept.get(job);
  if (!own.has(name)) own.set(name, ask());
  own.get(name).catch(() => own.delete(name));
  return own.get(name);
}

function hasModestPast(context) {
  const { reply, tally } = context.orders;
  const days = (new Date(reply.reading.history_end) - new Date(reply.reading.history_start)) / DAY_MS;
  return (tally.total * days) / daysIn(periodOf(context)) <= MOST_KEPT;
}

// One item's forecast takes the service as long as all of them. Undefined if the sales do not have the item.
export async function forecastOf(row, context, signal) {
  const { job } = context;
  const horizon = Math.max(usualHorizon(context), job.settings.horizon ?? 0);
  try {
    const forecasts = hasModestPast(context)
      ? once(job, "forecasts", () => job.rows("Forecasts", job.forecast({}, horizon)))
      : job.rows("Forecast", job.forecast(row, horizon), { signal });
    return await (await forecasts).find({ sku: row.sku, location: row.location });
  } catch (error) {
    if (error.errors?.[0].code !== "unknown_item") throw error;
  }
}

// The target that stands in for a total one.
export const shareForEach = ({ job, orders }) =>
  job.settings.total_fill_rate ??
  Math.min(Math.round(1000 * orders.tally.longRun?.total_fill_rate) / 1000 || 0.5, MOST_SERVICE);

export function supplyPlan(context, horizon = usualHorizon(context)) {
  const { job } = context;
  return once(job, `plan ${horizon}`, () => job.rows("Plan ahead", job.supplyPlan(horizon, shareForEach(context))));
}

const planIsAtHand = (context) =>
  context.orders.tally.total <= MOST_PLANNED_UNASKED ||
  Boolean(kept.get(context.job)?.has(`plan ${usualHorizon(context)}`));

// A large catalogue's plan is worked out only when it is asked for.
export function whenPlanned(context, content, meanwhile, signal = context.job.signal) {
  const holder = html("div");
  const show = () => load(holder, content, signal, meanwhile);
  if (planIsAtHand(context)) show();
  else fill(holder, muted("Looking ahead for this many items may take minutes."), button("Look ahead", show));
  return holder;
}
