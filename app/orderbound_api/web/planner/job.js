// The files, answers and settings of one run, frozen, and the requests that follow from them.

import { post, Refusal } from "../shared/api.js";
import { withProgress } from "../shared/progress.js";
import { files, hasChanged, mainPart } from "./files/inputs.js";
import { PARTS } from "./files/parts.js";
import { Rows } from "./rows.js";

const ONE_PERIOD = { sales: "v1/history/order-quantity", items: "v1/order-quantity/batch" };
const CALENDAR = ["period", "history_start", "history_end", "closed_weekdays", "closed_dates"];
const AIMS = ["fill_rate", "service_level", "total_fill_rate", "stock_budget"];
const OF_TODAY = ["open_orders", "customer_orders"];
const ONLY_FOR_STOCK =
  /^(lead_time\w*|review_days|lot_size|\w+_weekdays|\w+_by|shelf_life_days|annual_holding_rate)_column$/;

const without = (values, ...names) =>
  Object.fromEntries(Object.entries(values).filter(([name]) => !names.includes(name)));

export class Job {
  #ending = new AbortController();
  #files = new Map([...files].map(([part, { file, answers }]) => [part, { file, answers: structuredClone(answers) }]));
  source = mainPart();

  // `kind` is stock or once, and `settings` has the API's names.
  constructor(kind, settings) {
    const idle = kind === "once" ? [this.source === "items" && "period", settings.horizon === 1 && "horizon"] : [];
    // Sales show whether an item comes in whole units, and an average does not.
    const packs = kind === "stock" && this.source === "items" ? { pack_size: 1 } : {};
    this.kind = kind;
    this.settings = { ...packs, ...without(settings, ...idle) };
    this.isStockPlan = "total_fill_rate" in settings || "stock_budget" in settings;
    this.parts = kind === "stock" ? Object.keys(PARTS) : ["sales", "items", "open_orders", "events"];
  }

  get signal() {
    return this.#ending.signal;
  }

  end() {
    this.#ending.abort();
  }

  has(part) {
    return this.#files.has(part);
  }

  nameOf(part) {
    return this.#files.get(part).file.name;
  }

  // What the form says comes before an answer about a file.
  #request(path, settings, parts = this.parts) {
    const [body, query] = [new FormData(), {}];
    for (const part of parts.filter((one) => this.has(one))) {
      const { file, answers } = this.#files.get(part);
      body.append(part, file);
      for (const { setting, value } of answers) {
        if (this.kind === "once" && ONLY_FOR_STOCK.test(setting)) continue;
        query[part === this.source ? setting : `${part}_${setting}`] = value;
      }
    }
    return { path, query: { ...query, ...settings }, body };
  }

  orders() {
    return this.#request(this.kind === "stock" ? "v1/purchase-orders" : ONE_PERIOD[this.source], this.settings);
  }

  // A supply plan takes each item by itself, so a total target becomes this `share` for each.
  supplyPlan(horizon, share) {
    const settings = this.isStockPlan ? { ...without(this.settings, ...AIMS), fill_rate: share } : this.settings;
    return this.#request("v1/supply-plan", { ...settings, horizon });
  }

  curve(points, through) {
    const settings = { ...without(this.settings, ...AIMS), total_fill_rate: through, curve_points: points };
    return this.#request("v1/stock-plan", settings);
  }

  replay(more) {
    const path = this.kind === "stock" ? "v1/replay" : "v1/history/backtest";
    const parts = this.parts.filter((part) => !OF_TODAY.includes(part));
    return this.#request(path, { ...without(this.settings, "horizon"), ...more }, parts);
  }

  forecast({ sku, location }, horizon) {
    const calendar = Object.entries(this.settings).filter(([name]) => CALENDAR.includes(name));
    const item = Object.entries({ only_sku: sku, only_location: location }).filter(([, value]) => value);
    return this.#request("v1/forecast", { ...Object.fromEntries([...calendar, ...item]), horizon }, [
      "sales",
      "events",
    ]);
  }

  async #checkFiles(body) {
    for (const [part, { file }] of this.#files) {
      if (body.has(part) && (await hasChanged(file))) {
        const message = `'${file.name}' has changed on disk since you chose it.`;
        throw new Refusal([{ code: "file_changed", part, message }]);
      }
    }
  }

  // The reply's rows are kept until `signal` aborts. `changes` are the buyer's own quantities.
  rows(purpose, request, { signal = this.signal, changes } = {}) {
    return withProgress(purpose, signal, async (either, report) => {
      await this.#checkFiles(request.body);
      return Rows.read(await post(request, either, report), signal, changes);
    });
  }
}
