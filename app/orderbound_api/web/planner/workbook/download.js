// Buttons that save what a list shows, with the buyer's changes.

import { button, html } from "../../shared/dom.js";
import { asCsv, asWorkbook } from "./formats.js";

const KEEP_MS = 60_000;

export const column = (heading, field, kind) => ({ heading, kind, value: (row) => row[field] });

export const ITEM_COLUMNS = [column("Item", "sku"), column("Name", "description")];

function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}

// For a browser's `tools`. From its rows, table(rows) makes one sheet, and sheets(rows) those of the workbook.
export const downloads =
  (name, table, sheets = (rows) => [table(rows)]) =>
  (shown) => {
    const makers = { xlsx: (rows) => asWorkbook(sheets(rows)), csv: (rows) => asCsv(table(rows)) };
    const download = async (format) => save(await makers[format](await shown()), `${name}.${format}`);
    // `detail` counts the clicks of a double click.
    return Object.entries({ xlsx: "Download Excel", csv: "Download CSV" }).map(([format, text]) =>
      button(text, ({ detail }) => detail < 2 && download(format)),
    );
  };
