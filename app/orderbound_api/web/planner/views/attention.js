// What needs attention today, largest value first. A heading with nothing under it is left out.

import { button, fill, html, muted, notice, table } from "../../shared/dom.js";
import { count, date, money, number, rough } from "../../shared/format.js";
import { inWords } from "../../shared/words.js";
import { withFileNamed } from "../files/questions.js";
import { supplyPlan, whenPlanned } from "../outlook.js";
import { nameColumn, opensRow, orderColumn, VALUE_COLUMN } from "./cells.js";
import { groupName, groupSize, statusTag } from "./suppliers.js";

const AT_FIRST = 5;
const MEANWHILE = "Looking ahead for shortages, late deliveries and excess…";
// The headings of a supply plan's actions, with their codes.
const ACTIONS = {
  "Deliveries to chase": ["expedite"],
  "Will expire": ["expiring"],
  "Stock to move": ["transfer"],
  "Orders to postpone or cancel": ["postpone", "cancel"],
  "Excess stock": ["excess", "dead"],
};

const worth = (value) => (value > 0 ? money(value) : "");

// `value` gives a row's worth, if it has one.
function section(heading, rows, columns, { value, attributes, more } = {}) {
  if (!rows.length) return null;
  const [holder, total] = [html("div"), value && rows.reduce((sum, row) => sum + (value(row) ?? 0), 0)];
  const show = (size) => {
    const showMore = () =>
      show(10 * size)
        .querySelectorAll("tbody tr")
        [size].querySelector("button")
        .focus();
    const rest =
      rows.length > size && button(`Show ${rows.length > 10 * size ? "more" : "all"}`, showMore, { class: "link" });
    return fill(holder, table(columns, rows.slice(0, size), attributes), html("p", { class: "actions" }, rest, more));
  };
  show(AT_FIRST);
  const size = html("small", {}, number(rows.length), total > 0 && `, worth ${money(total)}`);
  return html("section", { class: "to-do", "aria-label": heading }, html("h3", {}, heading, " ", size), holder);
}

function groups(heading, some, context) {
  const open = (group) => context.openList("suppliers", { search: group.supplier ?? group.destination ?? "" });
  const name = (group) => [
    button(groupName(group), () => open(group), { class: "link opener" }),
    html("small", {}, groupSize(group)),
    statusTag(group),
  ];
  const columns = [
    { heading: some[0]?.source ? "From and to" : "Supplier", cell: name, style: "name" },
    { heading: "Value", cell: (group) => worth(group.order_value), style: "number" },
  ];
  return section(heading, some, columns, { value: (group) => group.order_value, attributes: opensRow });
}

// A shop that names no suppliers sees its items at once.
async function ordersToPlace(context) {
  const { orders, openList } = context;
  const every = (await orders.page({ list: "groups" })).rows.filter((group) => group.lines.length);
  const [bought, shipped] = [false, true].map((isTransfer) =>
    every.filter((one) => Boolean(one.source) === isTransfer && one.order_units > 0),
  );
  const waiting = every.filter((one) => !one.source && !one.order_units);
  const byValue = (a, b) => (b.order_value ?? 0) - (a.order_value ?? 0) || b.order_quantity - a.order_quantity;
  const columns = [nameColumn(context), orderColumn(context), orders.tally.fields.has("unit_cost") && VALUE_COLUMN];
  const more = button("See and download the orders", () => openList("orders", { tag: "ordered" }), { class: "link" });
  return [
    !bought.length && html("p", { class: "lead" }, "Nothing needs ordering today."),
    bought.some((group) => group.supplier)
      ? groups("Orders to place", bought, context)
      : section("Orders to place", bought.flatMap((group) => group.lines).sort(byValue), columns.filter(Boolean), {
          attributes: opensRow,
          more,
        }),
    groups("Transfers to ship", shipped, context),
    groups("Needed, but not ordered", waiting, context),
  ];
}

async function runningOut(plan, context) {
  const { rows } = await plan.page({ tag: "runs_out" });
  const aWeek = (row) => 7 * row.daily * (row.unit_cost ?? 0);
  const columns = [
    nameColumn(context),
    { heading: "Runs out on", cell: (row) => date(row.run_out_date), style: "number" },
    { heading: "Sells a week", cell: (row) => rough(7 * row.daily), style: "number optional" },
    plan.tally.fields.has("unit_cost") && {
      heading: "Worth, a week",
      cell: (row) => worth(aWeek(row)),
      style: "number",
    },
  ];
  rows.sort((a, b) => aWeek(b) - aWeek(a) || b.daily - a.daily);
  return section("Will run out", rows, columns.filter(Boolean), { attributes: opensRow });
}

async function ahead(context) {
  const plan = await supplyPlan(context);
  const columns = [
    nameColumn(context),
    { heading: "What to do", cell: (action) => inWords(action.message) },
    { heading: "Value", cell: (action) => worth(action.value), style: "number" },
  ];
  const [chase, ...others] = Object.entries(ACTIONS).map(([heading, codes]) => {
    const actions = plan.reply.actions.filter(({ code }) => codes.includes(code));
    return section(heading, actions, columns, { value: (action) => action.value, attributes: opensRow });
  });
  const found = [chase, await runningOut(plan, context), ...others].filter(Boolean);
  const unplanned = (plan.tally.tags.error ?? 0) - (context.orders.tally.tags.error ?? 0);
  if (unplanned > 0) {
    found.push(
      notice(`${count(unplanned, "item")} could not be planned ahead. ${withFileNamed(plan.tally.errors.at(-1))}`),
    );
  }
  return found.length ? found : muted("No item is expected to run out or expire, and none has too much stock.");
}

export async function attentionView(context) {
  // With no stock figures, every item would seem to have run out.
  return [await ordersToPlace(context), context.knowsStock && whenPlanned(context, () => ahead(context), MEANWHILE)];
}
