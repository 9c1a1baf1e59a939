// The files, answers and settings of one run, frozen, and the requests that follow from them.

import { post, Refusal } from "../shared/api.js";
import { withProgress } from "../shared/progress.js";
import { answers, files, hasChanged, mainPart } from "./inputs.js";
import { Rows } from "./rows.js";

const ROUTES = {
  stock: { sales: "v1/history/replenishment", items: "v1/replenishment/batch" },
  once: { sales: "v1/history/order-quantity", items: "v1/order-quantity/batch" },
};
const CALENDAR = ["period", "history_start", "history_end", "closed_weekdays", "closed_dates"];
const ONLY_FOR_STOCK = /^(lead_time\w*|review_days|lot_size|annual_holding_rate)_column$/;

const without = (values, ...names) =>
  Object.fromEntries(Object.entries(values).filter(([name]) => !names.includes(name)));

export class Job {
  #ending = new AbortController();
  #files = new Map(files);
  #answers = structuredClone(answers);
  source = mainPart();

  // `kind` is stock or once, and `settings` has the API's names.
  constructor(kind, settings) {
    this.kind = kind;
    this.settings = kind === "once" && this.source === "items" ? without(settings, "period") : settings;
    this.isStockPlan = "total_fill_rate" in settings || "stock_budget" in settings;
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
    return this.#files.get(part).name;
  }

  #request(path, settings, parts) {
    const [body, query] = [new FormData(), { ...settings }];
    for (const part of parts.filter((one) => this.has(one))) {
      body.append(part, this.#files.get(part));
      for (const { setting, value } of this.#answers.filter((one) => one.part === part)) {
        if (this.kind === "once" && ONLY_FOR_STOCK.test(setting)) continue;
        query[part === this.source ? setting : `${part}_${setting}`] = value;
      }
    }
    return { path, query, body };
  }

  orders() {
    const path = this.isStockPlan ? "v1/stock-plan" : ROUTES[this.kind][this.source];
    return this.#request(path, this.settings, ["sales", "items", "open_orders", "events"]);
  }

  purchaseOrders() {
    return this.#request("v1/purchase-orders", this.settings, ["sales", "items", "open_orders", "events", "suppliers"]);
  }

  // `aim` takes the place of the job's own.
  #aiming(aim) {
    return { ...without(this.settings, "fill_rate", "service_level", "total_fill_rate", "stock_budget"), ...aim };
  }

  curve(points, through) {
    const settings = this.#aiming({ total_fill_rate: through, curve_points: points });
    return this.#request("v1/stock-plan", settings, ["sales", "items", "open_orders", "events"]);
  }

  replay(more) {
    const path = this.kind === "stock" ? "v1/replay" : "v1/history/backtest";
    return this.#request(path, { ...this.settings, ...more }, ["sales", "items", "events"]);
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
    for (const [part, file] of this.#files) {
      if (!body.has(part)) continue;
      if (await hasChanged(file))
        throw new Refusal([
          { code: "file_changed", part, message: `'${file.name}' has changed on disk since you chose it.` },
        ]);
      if (!file.size)
        throw new Refusal([{ code: "empty_file", part, message: `'${file.name}' is empty. Export it again.` }]);
    }
  }

  // The reply, as read(blob) makes of it.
  send(purpose, request, read, signal = this.signal) {
    return withProgress(purpose, signal, async (either, report) => {
      await this.#checkFiles(request.body);
      return read(await post(request, either, report));
    });
  }

  // They are kept until `signal` aborts.
  rows(purpose, request, signal = this.signal) {
    return this.send(purpose, request, (blob) => Rows.read(blob, signal), signal);
  }
}
