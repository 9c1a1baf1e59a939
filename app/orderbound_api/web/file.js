// A sales file or an item table, from the drop to the download.

import { byId, clearErrors, html, showErrors } from "./dom.js";
import { askForKey, whenKeyChanges } from "./key.js";
import { ask, dismissQuestion } from "./question.js";
import { showBacktest, showOrders, showReading } from "./results.js";
import { Upload } from "./upload.js";

const ITEMS = "v1/order-quantity/batch";
const SALES = "v1/history/order-quantity";
const TABLE_OPTIONS = ["sheet", "decimal", "sku_column", "location_column", "ignore_columns"];
const USUAL_SERVICE_LEVEL = "0.95";

const form = byId("file-form");
const field = (name) => form.elements.namedItem(name);
let answers = {};
let uploads = [];
let levelIsAssumed = false;
// The request behind the orders on show, which a download repeats.
let shown;

function send(...request) {
  const upload = new Upload();
  uploads.push(upload);
  return upload.send(...request).then((reply) => ({ ...reply, upload }));
}

function requestFor(path) {
  const [file, items] = [field("file").files[0], field("items").files[0]];
  if (path === SALES && !items && !field("service_level").value) {
    field("service_level").value = USUAL_SERVICE_LEVEL;
    levelIsAssumed = true;
  }
  const chosen = { ...answers, period: field("period").value, service_level: field("service_level").value };
  const applies = (name) => path === SALES || name === "service_level" || TABLE_OPTIONS.includes(name);
  const query = Object.fromEntries(Object.entries(chosen).filter(([name, value]) => value && applies(name)));
  return [path, query, path === SALES ? { sales: file, ...(items && { items }) } : { items: file }];
}

function showRefusal({ status, errors }) {
  if (status === 401) return askForKey();
  const settle = (name, value) => {
    answers[name] = value;
    run();
  };
  if (!ask(errors[0], settle)) showErrors(form, errors, "file");
}

async function run() {
  for (const upload of uploads.splice(0)) upload.end();
  clearErrors(form);
  dismissQuestion();
  byId("file-result").hidden = byId("backtest").hidden = true;
  if (!field("file").files.length) return showErrors(form, [{ field: "file", message: "Choose a file first." }]);
  // A level assumed for sales must not override the costs of the next table.
  if (levelIsAssumed) field("service_level").value = "";
  levelIsAssumed = false;

  const kind = field("kind").value || (field("items").files.length ? "sales" : "");
  let request = requestFor(kind === "sales" ? SALES : ITEMS);
  let reply = await send("Orders", ...request);
  if (!kind && ["missing_column", "no_known_column"].includes(reply.errors?.[0].code)) {
    request = requestFor(SALES);
    reply = await send("Orders", ...request);
  }
  if (reply.errors) return showRefusal(reply);
  shown = request;
  byId("file-result").hidden = false;
  showReading(reply);
  showOrders(reply.upload, reply.summary.total);
  if (request[0] === SALES) showBacktest(await send("Backtest", "v1/history/backtest", request[1], request[2]));
}

async function download(format) {
  const [path, query, files] = shown;
  const reply = await send("Download", path, { ...query, format }, files, true);
  if (reply.errors) return showRefusal(reply);
  const href = URL.createObjectURL(reply.blob);
  html("a", { href, download: `orders.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  run();
});
form.addEventListener("change", ({ target }) => {
  if (target === field("file")) answers = {};
  if (field("file").files.length) run();
});
field("service_level").addEventListener("input", () => (levelIsAssumed = false));
for (const button of document.querySelectorAll("[data-format]")) {
  button.addEventListener("click", () => download(button.dataset.format));
}
whenKeyChanges(() => field("file").files.length && run());

addEventListener("dragover", (event) => {
  event.preventDefault();
  byId("drop").classList.add("over");
});
addEventListener("dragleave", () => byId("drop").classList.remove("over"));
addEventListener("drop", (event) => {
  byId("drop").classList.remove("over");
  if (event.target === field("items") || !event.dataTransfer.files.length) return;
  event.preventDefault();
  const first = new DataTransfer();
  first.items.add(event.dataTransfer.files[0]);
  field("file").files = first.files;
  field("file").dispatchEvent(new Event("change", { bubbles: true }));
});
