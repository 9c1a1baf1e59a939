// Words for the settings that say how a file is read.

import { labelOf } from "../../shared/words.js";

const ENCODINGS = {
  "utf-8": "Unicode",
  "windows-1252": "Western European",
  "windows-1251": "Cyrillic",
  "windows-1250": "Central European",
  "windows-1253": "Greek",
  "windows-1254": "Turkish",
  "windows-1255": "Hebrew",
  "windows-1256": "Arabic",
  "windows-1257": "Baltic",
  "windows-1258": "Vietnamese",
  cp932: "Japanese",
  gb18030: "Simplified Chinese",
  big5: "Traditional Chinese",
  cp949: "Korean",
  cp874: "Thai",
};

// Each is [short name, question, texts of its options].
export const SETTINGS = {
  date_order: ["date order", "Which comes first in the dates?", { dmy: "The day", mdy: "The month" }],
  decimal: ["decimal mark", "Which is the decimal mark?", { point: "A point: 1,250.5", comma: "A comma: 1.250,5" }],
  period_order: [
    "order of periods",
    "Which period comes first?",
    { oldest_first: "The oldest", newest_first: "The newest" },
  ],
  receipts: [
    "incoming rows",
    "What are the incoming rows?",
    { returns: "Customers' returns", deliveries: "Deliveries" },
  ],
  count_rows: ["units", "Is each row one unit sold?", { true: "Each row is one unit" }],
  period: ["period", "By which period should sales be counted?", { day: "Day", week: "Week", month: "Month" }],
  sheet: ["sheet", "Which sheet should be read?"],
  rows: ["rows", "Which rows hold the table?"],
  encoding: ["alphabet", "In which language or alphabet is the file?", ENCODINGS],
  ignore_columns: ["columns left out", "What should be left out?"],
  history_start: ["first day", "What is the first day that counts?"],
  history_end: ["last day", "What is the last day that counts?"],
  sku_column: ["item column", "Which column names the item?"],
  location_column: ["location column", "Which column names the location?"],
  date_column: ["date column", "Which column holds the date?"],
};

const fieldOf = (setting) => labelOf(setting.replace(/_column$/, ""));

export const settingName = (setting) =>
  SETTINGS[setting]?.[0] ?? `${fieldOf(setting).toLowerCase()}${setting.endsWith("_column") ? " column" : ""}`;

export function questionText(part, setting) {
  if (part === "sales" && setting === "quantity_column") return "Which column holds the units sold?";
  return (
    SETTINGS[setting]?.[1] ??
    (setting.endsWith("_column") ? `Which column holds “${fieldOf(setting)}”?` : `${fieldOf(setting)}?`)
  );
}

// Columns to leave out add up, so a choice shows only what it adds to `earlier`.
export function optionText(setting, value, earlier = "") {
  if (setting === "rows") return `Rows ${value}`;
  if (!/_columns?$/.test(setting)) return SETTINGS[setting]?.[2]?.[value] ?? value;
  const known = setting === "ignore_columns" ? earlier.split(",") : [];
  const columns = value.split(",").filter((column) => !known.includes(column));
  const named = (column) =>
    column.replace(/^\d{1,3}$/, "Column $&").replace(/^(\d{1,3})-(\d{1,3})$/, "Columns $1 to $2");
  return columns.map(named).join(" + ") || value;
}
