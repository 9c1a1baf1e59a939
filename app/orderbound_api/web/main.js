// Shows the screen that the address names. The query of the address belongs to the screen on show.

import * as item from "./item/item.js";
import * as plan from "./planner/planner.js";
import { byId } from "./shared/dom.js";
import { whenFilesDrop } from "./planner/files/dropping.js";

const SCREENS = { plan, item };
const links = document.querySelectorAll("[data-screen]");

function show(name, query, view) {
  for (const link of links) {
    const current = link.dataset.screen === name;
    byId(`${link.dataset.screen}-screen`).hidden = !current;
    link.ariaCurrent = current ? "page" : null;
  }
  SCREENS[name].open(query, view);
}

function followAddress() {
  const query = Object.fromEntries(new URLSearchParams(location.search));
  const [named, view] = location.hash.slice(1).split("/");
  show(Object.hasOwn(SCREENS, named) ? named : "mean" in query ? "item" : "plan", query, view);
}

function go(name) {
  if (!byId(`${name}-screen`).hidden) return;
  history.pushState(null, "", `${location.pathname}#${name}`);
  show(name, {});
}

for (const link of links) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    go(link.dataset.screen);
  });
}
whenFilesDrop((files, part) => {
  go("plan");
  plan.take(files, part);
});
addEventListener("popstate", followAddress);
// This also fires on the way Back, once the browser has put its own idea of the values into the forms.
addEventListener("pageshow", followAddress);
