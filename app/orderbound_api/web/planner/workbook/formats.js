// Tables for people, as a workbook or as CSV. In both, text stays text, and is never run as a formula.
//
// A sheet is {name, title, facts, columns, rows}. A fact is [name, value, kind], and a column {heading, value(row), kind}.
// The kind says how a figure is rounded and shown. Without one, it is text.

import { exact } from "../../shared/format.js";
import { zipped } from "./zip.js";

const rounded = (digits) => (value) => Number(value.toFixed(digits));
// Each has its rounding, and the number of its style in STYLES.
const KINDS = {
  quantity: [(value) => rounded(2)(value) || value, 0],
  estimate: [(value) => rounded(Math.abs(value) < 10 ? 1 : 0)(value), 0],
  money: [rounded(2), 1],
  share: [rounded(3), 2],
  date: [(day) => day, 3],
};
const [HEADING, TITLE] = [4, 5];
const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";
const STYLES = `<styleSheet xmlns="${MAIN}">
<numFmts><numFmt numFmtId="164" formatCode="0.0%"/><numFmt numFmtId="165" formatCode="d mmm yyyy"/></numFmts>
<fonts><font><sz val="11"/></font><font><b/><sz val="11"/></font><font><b/><sz val="14"/></font></fonts>
<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>
<cellXfs><xf/>${[4, 164, 165].map((format) => `<xf numFmtId="${format}" applyNumberFormat="1"/>`).join("")}
<xf fontId="1" applyFont="1"/><xf fontId="2" applyFont="1"/></cellXfs>
<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`;
const [DAY_MS, DAYS_BEFORE_1970, LONGEST_NAME, WIDEST] = [86_400_000, 25_569, 26, 60];

const isAbsent = (value) => value === null || value === undefined || value === false || value === "";
const valueOf = ({ value, kind }, row) => (isAbsent(value(row)) ? null : (KINDS[kind]?.[0] ?? String)(value(row)));
const escaped = (text) =>
  text.replace(/[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, " ").replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

// A column that no row fills is left out.
const filledColumns = ({ columns, rows }) =>
  columns.filter((column, at) => column && (!at || rows.some((row) => !isAbsent(column.value(row)))));

function cell(value, kind, style = KINDS[kind]?.[1] ?? 0) {
  if (isAbsent(value)) return "<c/>";
  if (!kind) return `<c t="inlineStr" s="${style}"><is><t xml:space="preserve">${escaped(value)}</t></is></c>`;
  return `<c s="${style}"><v>${kind === "date" ? Date.parse(value) / DAY_MS + DAYS_BEFORE_1970 : value}</v></c>`;
}

function worksheet(sheet) {
  const [columns, { title, facts = [], rows }] = [filledColumns(sheet), sheet];
  const above = facts
    .filter(([, value]) => !isAbsent(value))
    .map(([name, value, kind]) => [cell(name), cell(value, kind)]);
  const head = [
    ...(title ? [[cell(title, null, TITLE)], ...above, []] : []),
    columns.map((one) => cell(one.heading, null, HEADING)),
  ];
  const lines = [...head, ...rows.map((row) => columns.map((column) => cell(valueOf(column, row), column.kind)))];
  const widths = columns.map((column, at) => {
    const longest = rows.reduce((most, row) => Math.max(most, String(valueOf(column, row) ?? "").length), 12);
    const width = 3 + Math.min(Math.max(longest, column.heading.length), WIDEST);
    return `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`;
  });
  return `<worksheet xmlns="${MAIN}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>
<sheetViews><sheetView workbookViewId="0"><pane ySplit="${head.length}" topLeftCell="A${head.length + 1}" state="frozen"/>
</sheetView></sheetViews><cols>${widths.join("")}</cols>
<sheetData>${lines.map((cells, at) => `<row r="${at + 1}">${cells.join("")}</row>`).join("")}</sheetData>
<pageSetup fitToHeight="0"/></worksheet>`;
}

// Excel allows 31 letters, not all signs, and no name twice. It keeps "History" for itself.
function sheetNames(sheets) {
  const taken = new Set(["HISTORY"]);
  return sheets.map(({ name }) => {
    const plain =
      name
        .replace(/[[\]:*?/\\\p{Cc}]/gu, " ")
        .slice(0, LONGEST_NAME)
        .replace(/\p{Cs}|^[' ]+|[' ]+$/gu, "") || "Sheet";
    let unique = plain;
    for (let number = 2; taken.has(unique.toUpperCase()); number++) unique = `${plain} ${number}`;
    taken.add(unique.toUpperCase());
    return unique;
  });
}

export function asWorkbook(sheets) {
  const paths = sheets.map((_, at) => `worksheets/sheet${at + 1}.xml`);
  const link = (target, kind, at = 0) => `<Relationship Id="r${at}" Type="${OFFICE}/${kind}" Target="${target}"/>`;
  const links = (...some) => `<Relationships xmlns="${PACKAGE}/relationships">${some.join("")}</Relationships>`;
  const typed = (path, kind) => `<Override PartName="/xl/${path}" ContentType="${TYPE}.${kind}+xml"/>`;
  const listed = sheetNames(sheets).map(
    (name, at) => `<sheet name="${escaped(name)}" sheetId="${at + 1}" r:id="r${at + 1}"/>`,
  );
  const texts = {
    "[Content_Types].xml": `<Types xmlns="${PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
${typed("workbook.xml", "sheet.main")}${typed("styles.xml", "styles")}${paths.map((path) => typed(path, "worksheet")).join("")}</Types>`,
    "_rels/.rels": links(link("xl/workbook.xml", "officeDocument")),
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${OFFICE}"><bookViews><workbookView/></bookViews><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": links(
      link("styles.xml", "styles"),
      ...paths.map((path, at) => link(path, "worksheet", at + 1)),
    ),
    "xl/styles.xml": STYLES,
    ...Object.fromEntries(paths.map((path, at) => [`xl/${path}`, worksheet(sheets[at])])),
  };
  return zipped(texts, `${TYPE}.sheet`);
}

// With the separator and the decimal mark that a spreadsheet in the browser's language expects.
export function asCsv(sheet) {
  const [columns, separator] = [filledColumns(sheet), exact(0.5).includes(",") ? ";" : ","];
  const text = (value) => `"${value.replace(/^(\s*[=+\-@]|[\t\r])/, "'$1").replaceAll('"', '""')}"`;
  const written = (value) => (value === null ? "" : typeof value === "number" ? exact(value) : text(value));
  const lines = [
    columns.map((one) => one.heading),
    ...sheet.rows.map((row) => columns.map((one) => valueOf(one, row))),
  ];
  return new Blob(["\ufeff", ...lines.map((line) => `${line.map(written).join(separator)}\r\n`)], { type: "text/csv" });
}
