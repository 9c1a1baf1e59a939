// The proof for one-period orders: what they would have done on the user's own past, beside the textbook rule.

import { Refusal } from "../../shared/api.js";
import { muted, table } from "../../shared/dom.js";
import { count, percent } from "../../shared/format.js";
import { needsSales } from "./replay.js";
import { againstAim, compared, verdict } from "./verdict.js";

const NAMES = { auto: "Orderbound", normal: "Spreadsheet" };

function judged(settings, ours) {
  const change = compared(ours.cost_vs_normal ?? 1, 1);
  const cost = `Their shortages and leftovers cost ${change ? `${change} than` : "as much as"} the spreadsheet's.`;
  const isDearer = Boolean(change?.endsWith("more"));
  return verdict(
    ...(againstAim(settings, ours) ?? [
      !isDearer,
      `These orders cost ${isDearer ? "more" : "no more"} than the spreadsheet's`,
    ]),
    cost,
  );
}

export async function backtestView({ job }) {
  needsSales(job);
  const { reply, tally } = await job.rows("Replay", job.replay({ methods: "auto" }));
  if (!tally.first) throw new Refusal(tally.errors);
  const columns = [
    { heading: "Ordered by", cell: (score) => NAMES[score.method] },
    { heading: "Demand served", cell: (score) => percent(score.fill_rate), style: "number" },
    { heading: "Periods without running out", cell: (score) => percent(score.service_level), style: "number" },
    { heading: "Cost, against the spreadsheet", cell: (score) => percent(score.cost_vs_normal), style: "number" },
  ];
  const periods = count(reply.test_periods, reply.reading?.period ?? "period");
  return [
    judged(
      job.settings,
      reply.methods.find((score) => score.method === "auto"),
    ),
    muted(
      `Up to the last ${periods} were ordered again for ${count(tally.total - (tally.tags.error ?? 0), "item")}, each from earlier sales alone.`,
    ),
    table(
      columns,
      reply.methods.filter((score) => score.method in NAMES),
      (score) => ({ class: score.method === "auto" && "marked" }),
    ),
    muted(
      "The spreadsheet orders the average of past sales, plus a safety stock from a bell curve. The cost is that of shortages and leftovers.",
    ),
  ];
}
