// How each file was read, with a way to say otherwise for any column.

import { html, muted, select } from "../../shared/dom.js";
import { count, date, number } from "../../shared/format.js";
import { inWords, labelOf } from "../../shared/words.js";
import { answer, answerTo, forget } from "../files/inputs.js";
import { PARTS } from "../files/parts.js";
import { SETTINGS } from "../files/reading-words.js";

const MOST_COLUMNS = 60;

function account(reading) {
  const rows = ({ count: size, rows: first }) =>
    `${size === 1 ? "row" : "rows"} ${first.join(", ")}${size > first.length ? ", …" : ""}`;
  const sheet = reading.sheet ? ` of the sheet “${reading.sheet}”` : "";
  return [
    reading.profile && `Known as an export: ${reading.profile}.`,
    reading.header_row > 0 && `The header is in row ${number(reading.header_row)}${sheet}.`,
    reading.history_start &&
      `Sales are added up by ${reading.period}, from ${date(reading.history_start)} to ${date(reading.history_end)}.`,
    ...reading.left_out.map((some) => `${count(some.count, "row")} left out as “${some.reason}”: ${rows(some)}.`),
    ...reading.notes.map(inWords),
  ].filter(Boolean);
}

// An empty `field` leaves the column out.
function assign(part, column, field, columns) {
  const ignored = (answerTo(part, "ignore_columns")?.value.split(",") ?? []).filter((other) => other !== column);
  forget(part, (one) => one.setting === "ignore_columns" || (one.setting.endsWith("_column") && one.value === column));
  if (field) answer(part, { setting: `${field}_column`, value: column, values: columns });
  else ignored.push(column);
  if (ignored.length) answer(part, { setting: "ignore_columns", value: ignored.join(",") });
}

function columnChoosers(part, reading, run) {
  const used = Object.entries(reading.columns).map(([field, column]) => [column, field]);
  const all = [...used, ...reading.ignored_columns.map((column) => [column, ""])].slice(0, MOST_COLUMNS);

  const chooser = ([column, field]) => {
    const options = [...new Set(["", ...PARTS[part].fields, field])].map((one) => [
      one,
      one ? labelOf(one) : "Not read",
    ]);
    const change = (chosen) => {
      assign(
        part,
        column,
        chosen,
        all.map(([name]) => name),
      );
      run({ moveFocus: false });
    };
    return html(
      "label",
      { class: !field && "unread" },
      column,
      select(options, field, change, { id: `column-${part}-${column}` }),
    );
  };
  return all.map(chooser);
}

function settingChoosers(part, reading, run) {
  return ["decimal", "date_order"]
    .filter((setting) => reading[setting] && reading.format === "csv")
    .map((setting) => {
      const [, question, options] = SETTINGS[setting];
      const change = (value) => {
        answer(part, { setting, value, values: Object.keys(options), wasAsked: setting === "date_order" });
        run({ moveFocus: false });
      };
      return html(
        "label",
        {},
        question,
        select(Object.entries(options), reading[setting], change, { id: `${part}-${setting}` }),
      );
    });
}

function fileAsRead(part, reading, { job, run }) {
  return html(
    "section",
    { "aria-label": PARTS[part].title },
    html("h3", {}, `${PARTS[part].title}: ${job.nameOf(part)}`),
    html(
      "ul",
      { class: "reasons" },
      account(reading).map((text) => html("li", {}, text)),
    ),
    html("div", { class: "columns" }, columnChoosers(part, reading, run), settingChoosers(part, reading, run)),
  );
}

export function readingView(context) {
  const { job, orders } = context;
  const section = (part) => {
    const reading = orders.reply[part === job.source ? "reading" : `${part}_reading`];
    return reading && fileAsRead(part, reading, context);
  };
  return [
    muted("Under each column's name is what it was read as. Change any that is wrong."),
    Object.keys(PARTS).map(section),
  ];
}
