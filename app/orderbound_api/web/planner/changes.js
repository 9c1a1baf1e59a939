// The quantities that the buyer has changed, and the parts of the page that follow them.

import { fill, html } from "../shared/dom.js";
import { exact, itemName } from "../shared/format.js";
import { readNumber } from "../shared/typed.js";
import { forThisTab } from "./memory.js";

// For each kind of job, the quantities by the key of their row. They last until the sales or the items are others.
let kept = forThisTab.get("changes") ?? {};

export const changes = (kind) => kept[kind] ?? {};

export function forgetChanges() {
  forThisTab.set("changes", (kept = {}));
}

// An element that is drawn again whenever a change touches the row, supplier or tally with its key.
export function live(subject, draw, tag = "span", attributes = {}) {
  const node = html(tag, { "data-live": subject.key, ...attributes }, draw(subject));
  node.follow = (fresh) => fill(node, draw(Object.assign(subject, fresh)));
  return node;
}

// A quantity of null takes the change back.
async function change({ job, orders, onChange }, key, quantity) {
  const { [key]: earlier, ...others } = changes(job.kind);
  kept[job.kind] = quantity === null ? others : { ...others, [key]: quantity };
  forThisTab.set("changes", kept);
  for (const fresh of await orders.change(key, quantity)) {
    for (const node of document.querySelectorAll(`[data-live="${CSS.escape(fresh.key)}"]`)) node.follow(fresh);
  }
  onChange();
}

// The order of a row, or of one of its periods, to type over. Emptied, it is the suggested one again.
export function quantityField(order, context, name = itemName(order) || "this item") {
  const field = html("input", {
    class: "quantity",
    inputmode: "decimal",
    autocomplete: "off",
    "aria-label": `Order of ${name}`,
    "data-live": order.key,
    onclick: (event) => event.stopPropagation(),
    onfocus: () => field.select(),
    onchange: () => {
      const typed = field.value.trim() === "" ? order.suggested : readNumber(field.value);
      field.setCustomValidity(typed >= 0 && typed < 1e15 ? "" : "Type a quantity of 0 or more.");
      if (field.reportValidity()) change(context, order.key, typed === order.suggested ? null : typed);
    },
    // What was not taken must not stand there as if it counted.
    onblur: () => field.validity.valid || field.follow(order),
  });
  field.follow = (fresh) => {
    Object.assign(order, fresh);
    field.value = exact(Number(order.order_quantity.toFixed(2)) || order.order_quantity);
    field.setCustomValidity("");
    field.classList.toggle("changed", order.isChanged);
    field.classList.toggle("nothing", !order.order_quantity);
  };
  field.follow(order);
  return field;
}
