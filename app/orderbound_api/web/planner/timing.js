// The day that a job's orders are for, and the period that its demand is counted by.

const DAYS = { day: 1, week: 7, month: 365.25 / 12 };
// How far charts and plans look ahead, unless the user asks for more.
const HORIZONS = { day: 28, week: 13, month: 6 };

// Undefined if only the item table says, row by row.
export const periodOf = ({ job, orders }) => orders.reply.reading?.period ?? job.settings.period;

export const daysIn = (period) => DAYS[period];

export const usualHorizon = (context) => HORIZONS[periodOf(context)] ?? HORIZONS.week;

export function orderDay({ job, orders }) {
  const here = new Date(Date.now() - 60_000 * new Date().getTimezoneOffset()).toISOString().slice(0, 10);
  return job.settings.today ?? orders.reply.reading?.today ?? here;
}
