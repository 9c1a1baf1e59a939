// The results of a job: its totals, and a tab for each way to look at them.

import { button, byId, fill, html } from "../shared/dom.js";
import { load } from "./loading.js";
import { showSummary } from "./summary.js";
import { backtestView } from "./views/backtest.js";
import { curveView } from "./views/curve.js";
import { ordersView } from "./views/orders.js";
import { readingView } from "./views/reading.js";
import { replayView } from "./views/replay.js";
import { suppliersView } from "./views/suppliers.js";

const TABS = [
  { name: "orders", title: "By item", view: ordersView },
  { name: "suppliers", title: "By supplier", view: suppliersView, only: "stock" },
  { name: "proof", title: "Proof", view: replayView, only: "stock" },
  { name: "proof", title: "Proof", view: backtestView, only: "once" },
  { name: "curve", title: "Stock and service", view: curveView, only: "stock" },
  { name: "reading", title: "Files as read", view: readingView },
];
const STEPS = { ArrowLeft: -1, ArrowRight: 1 };
const [list, panels] = ["tabs", "panels"].map(byId);
let current = "orders";

// `shown` is {job, orders, itemColumns, change(settings), run()}.
export function showResults(shown) {
  const tabs = TABS.filter(({ only }) => (only ?? shown.job.kind) === shown.job.kind);
  const knowsStock = "on_hand" in shown.itemColumns || "on_hand" in shown.job.settings;
  const context = { ...shown, openTab, backToOrders, knowsStock };

  async function openTab(name, moveFocus = true) {
    current = name;
    for (const tab of tabs) {
      const chosen = tab.name === name;
      Object.assign(byId(`${tab.name}-tab`), { ariaSelected: chosen, tabIndex: chosen ? 0 : -1 });
      byId(`${tab.name}-panel`).hidden = !chosen;
    }
    if (moveFocus) byId(`${name}-tab`).focus();
    const panel = byId(`${name}-panel`);
    const { view } = tabs.find((tab) => tab.name === name);
    // A view asks the service only when its tab is first opened.
    if (!panel.hasChildNodes()) await load(panel, () => view(context), shown.job.signal);
    return panel.firstChild;
  }

  list.onkeydown = ({ key }) => {
    if (key in STEPS) openTab(tabs.at((tabs.findIndex((tab) => tab.name === current) + STEPS[key]) % tabs.length).name);
  };
  fill(
    list,
    tabs.map(({ name, title }) =>
      button(title, () => openTab(name), {
        id: `${name}-tab`,
        class: null,
        role: "tab",
        "aria-controls": `${name}-panel`,
      }),
    ),
  );
  fill(
    panels,
    tabs.map(({ name }) => html("div", { id: `${name}-panel`, role: "tabpanel", "aria-labelledby": `${name}-tab` })),
  );
  showSummary(context);
  return openTab(tabs.some(({ name }) => name === current) ? current : "orders", false);
}

export function backToOrders() {
  current = "orders";
}
