// A reply whose rows stay in a worker, so that 100,000 of them never freeze the page.

import { garbled, unreachable } from "../shared/api.js";

export class Rows {
  #worker = new Worker(new URL("worker/worker.js", import.meta.url), { type: "module" });

  // The result has `reply`, which is all but the rows, and `tally`, which sums them up.
  static async read(blob, signal, changes = {}) {
    const rows = new Rows();
    signal.addEventListener("abort", () => rows.#worker.terminate());
    const read = await rows.#ask("read", { blob, changes });
    if (!read) throw garbled();
    return Object.assign(rows, read);
  }

  // Takes {list, search, tag, item, sort: {field, descending}, start, size}, and gives {rows, total}.
  // The list is items, or for purchase orders also groups: the rows of each supplier and of each transfer.
  page(wanted) {
    return this.#ask("page", wanted);
  }

  async find({ key, sku, location }) {
    return (await this.page({ item: { key, sku, location } })).rows[0];
  }

  // Gives all that the change touched, each with its `key`.
  async change(key, quantity) {
    const { touched, tally } = await this.#ask("change", { key, quantity });
    return [...touched, Object.assign(this.tally, tally)];
  }

  #ask(task, message) {
    return new Promise((resolve, reject) => {
      const channel = new MessageChannel();
      channel.port1.onmessage = ({ data }) => resolve(data);
      this.#worker.onerror = () => reject(unreachable());
      this.#worker.postMessage({ task, message }, [channel.port2]);
    });
  }
}
