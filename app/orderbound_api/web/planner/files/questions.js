// What the service could not settle about a file, as choices to click, and the answers given so far.

import { button, byId, failure, fill, html, keepingFocus, muted, select } from "../../shared/dom.js";
import { causeInWords, inWords } from "../../shared/words.js";
import { answer, answerTo, files, forget, mainPart, settingOf } from "./inputs.js";
import { chooseFile, move, remove } from "./list.js";
import { PARTS } from "./parts.js";
import { optionText, questionText, settingName } from "./reading-words.js";

const MOST_BUTTONS = 8;
// How the service begins a message about one of several files.
const NAMES_A_TABLE = new RegExp(`^(item table|${Object.keys(PARTS).join("|")})(:|,| (?=row)) ?`);
let changed;

const nameOf = (part) => files.get(part).file.name;

function partOf({ part, field, message }) {
  const named = message.match(NAMES_A_TABLE)?.[1].replace("item table", "items");
  const own = part ?? named ?? (files.has(field) ? field : field && settingOf(field).part);
  const isAboutFile = part || named || own !== mainPart() || [own, "body"].includes(field) || /^row \d/.test(message);
  return (isAboutFile || answerTo(own, field)) && files.has(own) ? own : undefined;
}

// In the page's words, after the name of the file that it is about.
export function withFileNamed(error) {
  const part = partOf(error);
  const text = inWords(part ? error.message.replace(NAMES_A_TABLE, "") : error.message);
  return part && !error.part ? `${nameOf(part)}: ${text}` : text;
}

function choices({ parameter, values }) {
  const { part, setting } = settingOf(parameter);
  const options = values.map((value) => [value, optionText(setting, value, answerTo(part, setting)?.value)]);
  const choose = (value) => {
    answer(part, { setting, value, values, wasAsked: true });
    changed({ answered: parameter });
  };
  const more =
    options.length > MOST_BUTTONS && button(`${options.length - MOST_BUTTONS} more…`, showAll, { class: "link" });
  // The second click of a double click would land on the next question.
  const buttons = options.map(([value, text]) => button(text, ({ detail }) => detail < 2 && choose(value)));
  const group = { class: "actions", role: "group", "aria-label": questionText(part, setting) };
  const holder = html("div", group, buttons.slice(0, MOST_BUTTONS), more);

  function showAll() {
    fill(holder, buttons);
    buttons[MOST_BUTTONS].focus();
  }
  return holder;
}

// The likeliest cause of a strange question is a file in the wrong place.
function otherKinds(part) {
  const kinds = Object.entries(PARTS).filter(([other, { isRare }]) => other !== part && !files.has(other) && !isRare);
  const buttons = kinds.map(([other, { title }]) => button(title, () => move(part, other), { class: "link" }));
  return html(
    "p",
    { class: "actions muted" },
    kinds.length > 0 && `If it does not belong under “${PARTS[part].title}”, move it to:`,
    buttons,
  );
}

function question(error) {
  const [{ part, setting }, ...others] = error.choices.map(({ parameter }) => settingOf(parameter));
  const lacksDemand = part === "items" && setting === "mean_column";
  return html(
    "section",
    { class: "card question" },
    html("small", {}, `${PARTS[part].title}: ${nameOf(part)}`),
    html("h2", {}, lacksDemand ? "Where is the demand for these items?" : questionText(part, setting)),
    lacksDemand
      ? [
          html("p", {}, "The item table does not say how much each item sells."),
          button("Add a sales file", () => chooseFile("sales"), { class: null }),
          muted("Or choose the column that holds the average demand:"),
        ]
      : html("p", { role: "alert" }, causeInWords(error.message.replace(NAMES_A_TABLE, ""))),
    choices(error.choices[0]),
    others.map((other, index) => [
      muted(`Or ${questionText(other.part, other.setting).replace(/^./, (first) => first.toLowerCase())}`),
      choices(error.choices[index + 1]),
    ]),
    error.code.includes("column") && otherKinds(part),
  );
}

// What can be done here about an error with no choices.
function remedies(error, again) {
  const part = partOf(error);
  const given = error.field && answerTo(part, settingOf(error.field).setting);
  if (error.code === "outage") return button("Try again", again);
  if (error.code === "file_changed") return button("Choose it again", () => chooseFile(part));
  if (given) return button("Take back my answer", () => takeBack(part, given));
  if (error.code === "no_demand_file") return button("Add a sales file", () => chooseFile("sales"));
  return part && [button(`Replace ${nameOf(part)}`, () => chooseFile(part)), button("Remove it", () => remove(part))];
}

const problem = (error, again) => failure(html("span", {}, withFileNamed(error)), remedies(error, again));

export const explain = (errors, again) =>
  errors.map((error) => (error.choices?.length ? question(error) : problem(error, again)));

function takeBack(part, given) {
  forget(part, (one) => one === given);
  changed({});
}

function answerLine(part, given) {
  const { setting, value, values } = given;
  const name = `${PARTS[part].title}: ${settingName(setting)}`;
  const change = (other) => {
    answer(part, { setting, value: other });
    changed({ moveFocus: false });
  };
  const options = values.map((one) => [one, optionText(setting, one)]);
  return html(
    "li",
    {},
    html("label", {}, name, select(options, value, change, { "data-key": name })),
    button("Remove", () => takeBack(part, given), { class: "link", "aria-label": `Remove the answer for ${name}` }),
  );
}

export function showAnswers() {
  const lines = [...files].flatMap(([part, { answers }]) => answers.map((given) => answerLine(part, given)));
  const shown = lines.length > 0 && [html("h3", {}, "Your answers"), html("ul", { class: "answers" }, lines)];
  keepingFocus(byId("answers"), () => fill(byId("answers"), shown));
}

// `onChange` gets {answered, moveFocus}: the parameter that was just settled, and whether to leave the list of answers.
export function setUpQuestions(onChange) {
  changed = onChange;
}
