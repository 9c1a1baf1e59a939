// Elements are built from text nodes alone, so nothing in a file or a reply can become markup.

export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export function number(value) {
  if (value === null || value === undefined) return "";
  const digits = Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 };
  return value.toLocaleString("en-US", digits);
}

// Rounded down, since it is shown as a guarantee.
export const percent = (share) => (share === null ? "" : `${Math.floor(share * 1000 + 1e-6) / 10}%`);

// Each column is [heading, cell of a row, whether it holds numbers].
export function table(columns, rows) {
  const style = (numeric) => (numeric ? { class: "number" } : {});
  const heads = columns.map(([heading, , numeric]) => html("th", { scope: "col", ...style(numeric) }, heading));
  const cells = (row) => columns.map(([, cell, numeric]) => html("td", style(numeric), cell(row)));
  const body = rows.map((row) => html("tr", {}, ...cells(row)));
  return html("table", {}, html("thead", {}, html("tr", {}, ...heads)), html("tbody", {}, ...body));
}

export function clearErrors(form) {
  for (const message of form.querySelectorAll(".error")) message.remove();
  for (const field of form.querySelectorAll("[aria-invalid]")) {
    field.removeAttribute("aria-invalid");
    field.removeAttribute("aria-describedby");
  }
}

// Each error goes beside its field, or else beside the fallback field, or else under the form.
export function showErrors(form, errors, fallback = "") {
  clearErrors(form);
  errors.forEach((error, position) => {
    const field = form.elements.namedItem(error.field ?? "") ?? form.elements.namedItem(fallback);
    const id = `${form.id}-error-${position}`;
    const message = html("span", { class: "error", role: "alert", id }, error.message);
    field?.setAttribute("aria-invalid", "true");
    field?.setAttribute("aria-describedby", id);
    (field?.parentElement ?? form).append(message);
  });
}
