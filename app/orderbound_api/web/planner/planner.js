// From files and settings to orders: each change starts a new job, and ends the one before.

import { Refusal, unreachable, whenRefused } from "../shared/api.js";
import { button, byId, fill } from "../shared/dom.js";
import { showExtras } from "../shared/extras.js";
import { clearErrors, echoNumber, keepInAddress, markErrors, markStale, writeForm } from "../shared/form.js";
import { changes, forgetChanges } from "./changes.js";
import { answerAsBefore, files, hasWeeklyFile } from "./files/inputs.js";
import { filesSettled, setUpFiles, takeSample } from "./files/list.js";
import { explain, setUpQuestions, showAnswers } from "./files/questions.js";
import { Job } from "./job.js";
import { forgetEverything } from "./memory.js";
import { chooseTab, chosenTab, showResults } from "./results.js";
import * as settings from "./settings.js";

export { take } from "./files/list.js";

const { form } = settings;
const [results, waiting, questions] = ["results", "waiting", "questions"].map(byId);
let job;
// The settings of the latest job, as text; null once they have been edited.
let asked = null;
// Whether the sales on the page will count as last week's when others come.
let hadSales = false;

function showRefusal(errors, moveFocus) {
  if (answerAsBefore(errors)) return run({ moveFocus });
  // The alphabet comes first, since the other questions quote the file.
  const isEncoding = ({ code }) => code === "unknown_encoding";
  const asking = errors.filter((error) => error.choices?.length).sort((a, b) => isEncoding(b) - isEncoding(a));
  const others = markErrors(
    form,
    errors.filter((error) => !asking.includes(error)),
  );
  const marked = form.querySelector("[aria-invalid]");
  const label = marked?.closest("label").firstChild.data.trim();
  results.hidden = true;
  markStale(results, waiting, marked && `To get orders, see “${label}” under “How you order”.`);
  fill(
    questions,
    explain([...asking, ...others], () => run()),
  );
  if (moveFocus) (questions.querySelector("button") ?? marked)?.focus();
}

async function showOrders(mine, moveFocus) {
  const focused = results.contains(document.activeElement) && document.activeElement.id;
  markStale(results, waiting, "Working out the orders…");
  const orders = await mine.rows("Orders", mine.orders(), { changes: changes(mine.kind) });
  const itemColumns = orders.reply[mine.source === "items" ? "reading" : "items_reading"]?.columns ?? {};
  const faults = settings.faultsOfForm(orders.tally, itemColumns);
  if (faults.length) throw new Refusal(faults);
  results.hidden = false;
  markStale(results, waiting, null);
  const shown = showResults({ job: mine, orders, itemColumns, change, run, showSetting, onTab: keepState });
  if (moveFocus) {
    byId("results-title").focus();
    // On a phone the results follow the settings, and would only peep in at the foot of the screen.
    if (results.getBoundingClientRect().top > innerHeight / 3) results.scrollIntoView();
  }
  await shown;
  if (focused && !moveFocus) byId(focused)?.focus();
}

function keepState() {
  keepInAddress("plan", settings.rememberSettings(settings.readSettings().state), chosenTab());
}

async function run({ moveFocus = true } = {}) {
  const { kind, settings: values, errors, state } = settings.readSettings();
  job?.end();
  const mine = (job = new Job(kind, values));
  [asked, hadSales] = [JSON.stringify(state), hadSales || files.has("sales")];
  keepState();
  showExtras(byId("plan-extras"), settings.extras, run);
  showAnswers();
  clearErrors(form);
  byId("welcome").hidden = hasWeeklyFile();
  if (!hasWeeklyFile()) return showRefusal(errors, false);
  const lacking = errors.length ? errors : settings.missingInputs(values);
  if (lacking.length) return showRefusal(lacking, moveFocus);
  fill(questions);
  await showOrders(mine, moveFocus).catch(whenRefused(mine.signal, (found) => showRefusal(found, moveFocus)));
}

function change(values) {
  writeForm(form, values);
  run();
}

function showSetting(name) {
  form.elements[name].closest("details")?.setAttribute("open", "");
  form.elements[name].focus();
}

export async function open(query, view) {
  await filesSettled();
  if (Object.keys(query).length) settings.takeAddress(query);
  else if (!job) settings.takeRemembered();
  if (view) chooseTab(view);
  if (asked === JSON.stringify(settings.readSettings().state)) keepState();
  else run({ moveFocus: false });
}

setUpFiles((parts) => {
  if (parts.includes("sales") && hadSales) settings.forgetDates();
  if (parts.includes("sales") || parts.includes("items")) forgetChanges();
  run();
});
setUpQuestions(({ answered, moveFocus }) => {
  // The answer belongs to the file, and takes the place of what the form said.
  if (form.elements[answered]) form.elements[answered].value = "";
  run({ moveFocus });
});

byId("sample").addEventListener("click", function loadSample() {
  takeSample().catch(() => fill(questions, explain(unreachable().errors, loadSample)));
});
byId("forget").addEventListener("click", async () => {
  job?.end();
  await forgetEverything();
  history.replaceState(null, "", location.pathname);
  location.reload();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (hasWeeklyFile()) run();
  else showRefusal(settings.missingInputs({}), true);
});
form.addEventListener("input", () => {
  if (!hasWeeklyFile()) return;
  job.end();
  asked = null;
  markStale(results, waiting, ["The settings have changed. ", button("Update the orders", () => run())]);
});
form.addEventListener("change", ({ target }) => {
  echoNumber(target);
  run({ moveFocus: false });
});
// A value that was edited and then restored fires no change.
form.addEventListener("focusout", () => asked === null && run({ moveFocus: false }));
