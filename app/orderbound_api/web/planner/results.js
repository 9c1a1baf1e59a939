// The results of a job: its totals, and a tab for each way to look at them.

import { button, byId, fill, html } from "../shared/dom.js";
import { showOnly } from "./browser.js";
import { load } from "./loading.js";
import { showSummary } from "./summary.js";
import { aheadView } from "./views/ahead.js";
import { attentionView } from "./views/attention.js";
import { backtestView } from "./views/backtest.js";
import { curveView } from "./views/curve.js";
import { ordersView } from "./views/orders.js";
import { periodsView } from "./views/periods.js";
import { readingView } from "./views/reading.js";
import { replayView } from "./views/replay.js";
import { suppliersView } from "./views/suppliers.js";

const forStock = (job) => job.kind === "stock";
const hasHorizon = (job) => "horizon" in job.settings;
// Which rows a tab that `followsChanges` lists may depend on the quantities.
const TABS = [
  { name: "attention", title: "To do", view: attentionView, suits: forStock, followsChanges: true },
  { name: "orders", title: "By item", view: ordersView, suits: (job) => !hasHorizon(job), followsChanges: true },
  { name: "orders", title: "By item", view: periodsView, suits: hasHorizon },
  { name: "suppliers", title: "By supplier", view: suppliersView, suits: forStock, followsChanges: true },
  { name: "ahead", title: "Plan ahead", view: aheadView, suits: forStock },
  { name: "proof", title: "Proof", view: replayView, suits: forStock },
  { name: "proof", title: "Proof", view: backtestView, suits: (job) => !forStock(job) },
  { name: "curve", title: "Stock and service", view: curveView, suits: forStock },
  { name: "reading", title: "Files as read", view: readingView, suits: () => true },
];
const STEPS = { ArrowLeft: -1, ArrowRight: 1 };
const [list, panels] = ["tabs", "panels"].map(byId);
// Undefined until the user has chosen one, so that a job opens on its first.
let chosen;

export const chosenTab = () => chosen;

export function chooseTab(name) {
  chosen = name;
}

// `shown` is {job, orders, itemColumns, change(settings), run(), showSetting(name), onTab()}.
export function showResults(shown) {
  const tabs = TABS.filter(({ suits }) => suits(shown.job));
  const knowsStock = "on_hand" in shown.itemColumns || "on_hand" in shown.job.settings;
  const context = { ...shown, openTab, openList, chooseTab, knowsStock, onChange };
  let current = tabs.find(({ name }) => name === chosen) ?? tabs[0];

  function showTab() {
    for (const { name } of tabs) {
      Object.assign(byId(`${name}-tab`), {
        ariaSelected: name === current.name,
        tabIndex: name === current.name ? 0 : -1,
      });
      byId(`${name}-panel`).hidden = name !== current.name;
    }
    const [panel, { view }] = [byId(`${current.name}-panel`), current];
    // A view asks the service only when its tab is first opened.
    return panel.hasChildNodes() || load(panel, () => view(context), shown.job.signal);
  }

  function openTab(name) {
    [chosen, current] = [name, tabs.find((tab) => tab.name === name)];
    shown.onTab();
    showTab();
    byId(`${name}-tab`).focus();
  }

  // With only these of its rows: {search, tag}.
  function openList(name, wanted = {}) {
    showOnly(name, wanted);
    fill(byId(`${name}-panel`));
    openTab(name);
  }

  function onChange() {
    for (const tab of tabs) if (tab.followsChanges && tab !== current) fill(byId(`${tab.name}-panel`));
  }

  const tab = ({ name, title }) =>
    button(title, () => openTab(name), {
      id: `${name}-tab`,
      class: null,
      role: "tab",
      "aria-controls": `${name}-panel`,
    });
  const panel = ({ name }) => html("div", { id: `${name}-panel`, role: "tabpanel", "aria-labelledby": `${name}-tab` });
  list.onkeydown = ({ key }) => {
    if (key in STEPS) openTab(tabs.at((tabs.indexOf(current) + STEPS[key]) % tabs.length).name);
  };
  fill(list, tabs.map(tab));
  fill(panels, tabs.map(panel));
  showSummary(context);
  return showTab();
}
