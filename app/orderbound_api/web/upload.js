// One upload, with its progress shown. Ending it also hangs up, which frees the service's slot.

import { byId } from "./dom.js";
import { keyHeaders } from "./key.js";

const progress = byId("progress");
const [bar, words] = progress.children;

export class Upload {
  #worker = new Worker(new URL("upload-worker.js", import.meta.url));
  #clock;

  send(purpose, path, query, files, download = false) {
    const started = Date.now();
    let stage = "Sending";
    const tell = () => (words.textContent = `${purpose}: ${stage.toLowerCase()}, ${Math.round((Date.now() - started) / 1000)} s`);
    bar.removeAttribute("value");
    progress.hidden = false;
    this.#clock = setInterval(tell, 1000);
    tell();
    const url = new URL(`${path}?${new URLSearchParams(query)}`, location.href).href;
    this.#worker.postMessage({ url, headers: keyHeaders(), files, download });
    return new Promise((resolve) => {
      this.#worker.onmessage = ({ data }) => {
        if (data.reply) {
          this.#quiet();
          return resolve(data.reply);
        }
        stage = data.stage;
        if (data.share === null) bar.removeAttribute("value");
        else bar.value = data.share;
        tell();
      };
    });
  }

  showRows(start, end, show) {
    this.#worker.onmessage = ({ data }) => show(data.rows);
    this.#worker.postMessage({ start, end });
  }

  end() {
    this.#quiet();
    this.#worker.terminate();
  }

  #quiet() {
    clearInterval(this.#clock);
    progress.hidden = true;
  }
}
