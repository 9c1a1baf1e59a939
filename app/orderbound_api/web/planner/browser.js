// Rows to search, filter, sort and page through.

import { button, fill, html, keepingFocus, muted, table } from "../shared/dom.js";
import { number } from "../shared/format.js";
import { live } from "./changes.js";
import { forThisTab } from "./memory.js";

const PAGE_SIZE = 50;

// What a list shows outlasts a change of the settings, and a visit to another page.
export const showOnly = (name, wanted) => forThisTab.set(`list ${name}`, { search: "", tag: null, ...wanted });

// `filters` are [tag, text]. draw(page, asTable) lays out a page; asTable(columns) sorts by those that have a `field`.
// tools(shown) gives further controls, where shown() gives all the rows that the search and the filter leave.
export function browser(rows, { name, list, noun, filters = [], tools, draw }) {
  const tallyNow = () => (list ? rows.tally[list] : rows.tally);
  const wanted = {
    search: "",
    tag: null,
    sort: null,
    ...forThisTab.get(`list ${name}`),
    list,
    start: 0,
    size: PAGE_SIZE,
  };
  if (!tallyNow().tags[wanted.tag]) wanted.tag = null;
  const [body, pager, place] = [html("div"), html("div", { class: "pager" }), html("span", { role: "status" })];
  const allChips = () => filters.length > 0 && [[null, "All"], ...filters].map(chip);
  const chips = live(rows.tally, allChips, "div", { class: "chips", role: "group", "aria-label": "Show only" });
  const search = html("input", {
    type: "search",
    value: wanted.search,
    placeholder: `Search ${noun}`,
    "aria-label": `Search ${noun}`,
    // A search looks among all the rows, so that no filter hides what it finds.
    oninput: () => show({ search: search.value, tag: null }),
  });
  const shown = async () => (await rows.page({ ...wanted, start: 0, size: Infinity })).rows;
  const root = html("div", {}, html("div", { class: "tools" }, search, tools?.(shown)), chips, body, pager);

  function sortable({ field, heading, style, ...column }) {
    if (!field) return { heading, style, ...column };
    const isSorted = wanted.sort?.field === field;
    const descending = isSorted ? !wanted.sort.descending : Boolean(style?.includes("number"));
    const control = button(heading, () => show({ sort: { field, descending } }), { class: "sort", "data-key": field });
    return {
      ...column,
      style,
      heading: control,
      sorted: isSorted && (wanted.sort.descending ? "descending" : "ascending"),
    };
  }

  function chip([tag, text]) {
    const size = (tag ? tallyNow().tags[tag] : tallyNow().total) ?? 0;
    const attributes = {
      class: `chip ${tag?.split(":")[0] ?? ""}-chip`,
      "aria-pressed": String(wanted.tag === tag),
      "data-key": `tag ${tag}`,
    };
    const isOffered = size > 0 || wanted.tag === tag;
    return isOffered && button([text, " ", html("b", {}, number(size))], () => show({ tag }), attributes);
  }

  function step(text, start, total) {
    const possible = start >= 0 && start < total;
    const turn = () => possible && show({ start }).then(() => root.scrollIntoView());
    // Not `disabled`, which would drop the keyboard's focus on the last page.
    return total > PAGE_SIZE && button(text, turn, { "aria-disabled": String(!possible), "data-key": text });
  }

  async function show(change) {
    const { start, search: text, tag, sort } = Object.assign(wanted, { start: 0 }, change);
    showOnly(name, { search: text, tag, sort });
    const { rows: found, total } = await rows.page(wanted);
    const asTable = (columns, attributes) => table(columns.map(sortable), found, attributes);
    keepingFocus(root, () => {
      fill(chips, allChips());
      fill(body, total ? draw(found, asTable) : muted(`No ${noun} match.`));
      const range = `${number(start + 1)} to ${number(start + found.length)} of ${number(total)}`;
      place.textContent = total && tallyNow().total > PAGE_SIZE ? range : "";
      fill(pager, step("Previous", start - PAGE_SIZE, total), place, step("Next", start + PAGE_SIZE, total));
    });
  }

  show({});
  return root;
}
