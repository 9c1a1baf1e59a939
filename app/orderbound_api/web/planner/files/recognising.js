// Which kind a file is: as it was last time, or as the service sees it. Its name only chooses among what it could be.

import { post, readJson, Refusal } from "../../shared/api.js";
import { withProgress } from "../../shared/progress.js";
import { rememberedExport } from "./inputs.js";

const PEEK_BYTES = 2 ** 18;
const FILE_NAMES = {
  past_orders: /past.?(order|po|purchase)|receipt|deliveries/i,
  customer_orders: /customer.?order|sales.?order|backlog|booking/i,
  sales: /sales|sold|history|demand|invoice|verkauf|vente|venta/i,
  open_orders: /open.?(order|po)|purchase|on.?order|incoming/i,
  events: /event|holiday|promo/i,
  items: /item|product|stock(?!.?(move|ledger))|inventory|arti[ck]|catalog/i,
};

// The first whole lines of plain text are enough. A workbook, Parquet, gzip or UTF-16 cannot be cut so.
async function enoughOf(file) {
  const start = new Uint8Array(await file.slice(0, PEEK_BYTES).arrayBuffer());
  const isPlain = !start.subarray(0, 1000).some((byte) => byte < 9);
  return isPlain && file.size > PEEK_BYTES ? file.slice(0, start.lastIndexOf(10) + 1 || PEEK_BYTES) : file;
}

async function asSeenByService(file) {
  const ask = async (signal, report) =>
    readJson(await post({ path: "v1/file-kind", body: await enoughOf(file) }, signal, report), "kinds");
  try {
    return await withProgress(`Reading ${file.name}`, new AbortController().signal, ask);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // The table is there, but the service must first be told where, as in a workbook of several sheets.
    const choices = error.errors[0].choices?.[0];
    return choices ? { kinds: [], headers: choices.parameter === "sheet" && choices.values } : { errors: error.errors };
  }
}

// Gives {file, signature, part}, with no part if nothing shows it; or {file, errors} if it cannot be read.
export async function recognise(file) {
  const { kinds, headers, errors } = await asSeenByService(file);
  if (errors) return { file, errors };
  const signature = headers?.length ? JSON.stringify(headers) : undefined;
  const named = Object.keys(FILE_NAMES).find((part) => kinds.includes(part) && FILE_NAMES[part].test(file.name));
  return { file, signature, part: named ?? rememberedExport(signature)?.part ?? kinds[0] };
}
