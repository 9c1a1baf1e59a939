// The list of files: a place for each kind, to choose, move or remove its file.

import { button, byId, details, failure, fill, html, keepingFocus, notice } from "../../shared/dom.js";
import { date } from "../../shared/format.js";
import { inWords } from "../../shared/words.js";
import { addFiles, files, moveFile, newEntry, putFiles, removeSample, restoreFiles } from "./inputs.js";
import { PARTS } from "./parts.js";
import { recognise } from "./recognising.js";

const SAMPLE = ["sales", "items", "open_orders", "suppliers", "events"];
const [list, rarer, remarks] = ["files", "rarer-files", "files-notice"].map(byId);
const names = (entries) => [...entries.values()].map(({ file }) => file.name).join(", ");
let changed;
// Files are taken in the order in which they came, however long each takes to read.
let queue = restoreFiles().then(draw);

export const filesSettled = () => queue;

function inTurn(work) {
  const done = queue.then(work);
  queue = done.catch(() => {});
  return done;
}

function chooser(input, part) {
  input.addEventListener("change", () => {
    const chosen = [...input.files];
    // Emptied, or the same file could not be chosen again once it is corrected.
    input.value = "";
    if (chosen.length) take(chosen, part);
  });
  return input;
}

const choosers = Object.fromEntries(
  Object.keys(PARTS).map((part) => [part, chooser(html("input", { type: "file", name: part, hidden: "" }), part)]),
);

export const chooseFile = (part) => choosers[part].click();

function draw() {
  const isListed = (part) => files.has(part) || !PARTS[part].isRare;
  const [usual, others] = [true, false].map((wanted) => Object.keys(PARTS).filter((part) => isListed(part) === wanted));
  keepingFocus(list.parentNode, () => {
    fill(list, usual.map(place));
    fill(rarer, others.length > 0 && details("More kinds of file", html("ul", { class: "files" }, others.map(place))));
  });
}

// `parts` are those whose files are now others.
function update(parts, ...remark) {
  fill(remarks, remark);
  draw();
  changed(parts);
}

export function move(from, to) {
  moveFile(from, to);
  update([from, to]);
}

export function remove(part) {
  putFiles([[part, null]]);
  update([part]);
}

const kindButtons = (choose, parts = Object.keys(PARTS)) =>
  parts.map((part) => button(PARTS[part].title, () => choose(part)));

function offerMove(from) {
  const others = Object.keys(PARTS).filter((part) => part !== from);
  const question = html("span", {}, `What does ${files.get(from).file.name} hold?`);
  const cancel = button("Leave it", () => fill(remarks));
  fill(
    remarks,
    notice(
      question,
      kindButtons((to) => move(from, to), others),
      cancel,
    ),
  );
  remarks.querySelector("button").focus();
}

function place(part) {
  const [{ title, holds }, entry] = [PARTS[part], files.get(part)];
  const control = (text, action, key = part) =>
    button(text, action, { class: "link", "aria-label": `${text}: ${title}`, "data-key": key });
  const isOld = entry && new Date(entry.added).toDateString() !== new Date().toDateString();
  const about = entry ? [entry.file.name, isOld && `, kept from ${date(entry.added)}`] : holds;
  return html(
    "li",
    { "data-part": part, class: entry && "filled" },
    html("div", {}, html("b", {}, title), html("small", {}, about)),
    entry
      ? [control("Move", () => offerMove(part), `move ${part}`), control("Remove", () => remove(part))]
      : control("Choose", () => chooseFile(part)),
  );
}

function offerBack(text, action, entries) {
  const restore = () => {
    putFiles(entries);
    update([...entries.keys()]);
  };
  return notice(html("span", {}, text), button(action, restore));
}

// `placed` holds recognised files by part, and `others` those that have no place yet.
async function add(placed, others = []) {
  await removeSample();
  const entries = new Map(await Promise.all([...placed].map(async ([part, one]) => [part, await newEntry(part, one)])));
  const { replaced, takenOff } = await addFiles(entries);
  update(
    [...placed.keys()],
    replaced.size > 0 && offerBack(`This replaces ${names(replaced)}.`, "Undo", new Map([...replaced, ...takenOff])),
    takenOff.size > 0 &&
      offerBack(`New sales, so these were taken off: ${names(takenOff)}.`, "Put them back", takenOff),
    others.map((one) => askAbout(one, others)),
  );
}

function askAbout(one, others) {
  const { file, errors, part } = one;
  if (errors) {
    const again = errors[0].code === "outage" && button("Try again", () => take([file], part));
    return failure(html("span", {}, `${file.name} is not used. ${inWords(errors[0].message)}`), again);
  }
  const cause = part ? "each place takes one file" : "its columns do not show what it is";
  const useAs = (to) =>
    inTurn(() =>
      add(
        new Map([[to, one]]),
        others.filter((other) => other !== one),
      ),
    );
  return notice(
    html("span", {}, `${file.name} is not used yet, since ${cause}. What does it hold?`),
    kindButtons(useAs),
  );
}

// One file may come with its kind. A file that cannot be read, or placed, changes nothing.
export const take = (chosen, part) =>
  inTurn(async () => {
    const [placed, others] = [new Map(), []];
    for (const file of chosen) {
      const one = { ...(await recognise(file)), ...(part && chosen.length === 1 && { part }) };
      if (one.part && !one.errors && !placed.has(one.part)) placed.set(one.part, one);
      else others.push(one);
    }
    if (placed.size) return add(placed, others);
    fill(
      remarks,
      others.map((one) => askAbout(one, others)),
    ).scrollIntoView({ block: "nearest" });
  });

export const takeSample = () =>
  inTurn(async () => {
    const fetched = async (part) => {
      const reply = await fetch(new URL(`../../sample/${part}.csv`, import.meta.url));
      if (!reply.ok) throw new Error(reply.statusText);
      return [
        part,
        await newEntry(part, {
          file: new File([await reply.blob()], `sample ${part.replace("_", " ")}.csv`),
          isSample: true,
        }),
      ];
    };
    const entries = await Promise.all(SAMPLE.map(fetched));
    putFiles([...[...files.keys()].map((part) => [part, null]), ...entries]);
    update(SAMPLE);
  });

export function setUpFiles(onChange) {
  changed = onChange;
  const anyFiles = chooser(byId("any-files"));
  byId("choose-files").addEventListener("click", () => anyFiles.click());
  list.after(...Object.values(choosers));
}
