// The files on the page, each with the answers given about how to read it, and what is remembered of both.

import { dropOldFiles, forGood, forThisTab, keepFile, keptFile, newFileId } from "../memory.js";
import { PARTS } from "./parts.js";

// These hold for one file's contents, and would be wrong for next week's.
const OF_ONE_FILE = ["history_start", "history_end", "rows"];
// Next week's file may show these itself, so an answer is used again only if the question comes again.
const IF_ASKED = ["date_order", "decimal", "period", "period_order", "receipts", "sheet", "encoding"];
const HALF_A_DAY_MS = 43_200_000;

// By part. Each entry is {id, file, signature, answers, added, isSample, isNewerThanSales}.
// An answer is {setting, value, values, wasAsked}. The signature is the same for every week's file of one export.
export const files = new Map();

// The file whose parameters have no prefix.
export const mainPart = () => (files.has("sales") || !files.has("items") ? "sales" : "items");

export const hasWeeklyFile = () => [...files.keys()].some((part) => !PARTS[part].lasts);

export function settingOf(parameter) {
  const part = Object.keys(PARTS).find((name) => parameter.startsWith(`${name}_`));
  return part ? { part, setting: parameter.slice(part.length + 1) } : { part: mainPart(), setting: parameter };
}

export const rememberedExport = (signature) => forGood.get("exports")?.[signature];

const waitsForQuestion = ({ setting, wasAsked }) => wasAsked && IF_ASKED.includes(setting);

function rememberExport(part, withdrawn = []) {
  const { signature, answers, isSample } = files.get(part);
  if (!signature || isSample) return;
  const [own, earlier] = [answers.filter(({ setting }) => !OF_ONE_FILE.includes(setting)), rememberedExport(signature)];
  const isSettled = ({ setting }) => [...own, ...withdrawn].some((one) => one.setting === setting);
  const unasked =
    earlier?.part === part ? earlier.answers.filter((one) => waitsForQuestion(one) && !isSettled(one)) : [];
  forGood.set("exports", { ...forGood.get("exports"), [signature]: { part, answers: [...own, ...unasked] } });
}

function save() {
  const listed = [...files].map(([part, { file, ...entry }]) => [part, entry]);
  forThisTab.set("files", listed);
  if (listed.some(([, entry]) => entry.isSample)) return;
  forGood.set(
    "files",
    listed.filter(([part]) => PARTS[part].lasts),
  );
}

async function bringBack(listed) {
  for (const [part, entry] of listed ?? []) {
    const file = await keptFile(entry.id);
    if (file) files.set(part, { ...entry, file });
  }
}

// This tab's files, or in a new tab those that last from week to week.
export async function restoreFiles() {
  const [own, lasting] = [forThisTab.get("files"), forGood.get("files")];
  await bringBack(own ?? lasting);
  dropOldFiles([...(own ?? []), ...(lasting ?? [])].map(([, { id }]) => id));
}

export const answerTo = (part, setting) => files.get(part)?.answers.find((one) => one.setting === setting);

export function forget(part, isUnwanted) {
  const entry = files.get(part);
  const withdrawn = entry.answers.filter(isUnwanted);
  entry.answers = entry.answers.filter((one) => !withdrawn.includes(one));
  rememberExport(part, withdrawn);
  save();
}

export function answer(part, given) {
  const earlier = answerTo(part, given.setting);
  if (earlier) Object.assign(earlier, given);
  else files.get(part).answers.push({ values: [given.value], ...given });
  rememberExport(part);
  save();
}

// Whether one of these questions was answered for this export before. If so, it is answered again.
export function answerAsBefore(errors) {
  for (const { parameter, values } of errors.flatMap((error) => error.choices ?? [])) {
    const { part, setting } = settingOf(parameter);
    const earlier = rememberedExport(files.get(part)?.signature)?.answers.find((one) => one.setting === setting);
    if (earlier && values.includes(earlier.value) && !answerTo(part, setting)) {
      answer(part, { ...earlier, values });
      return true;
    }
  }
  return false;
}

// Takes [part, entry] pairs. An entry of null empties its place.
export function putFiles(placed) {
  for (const [part, entry] of placed) {
    if (entry) files.set(part, entry);
    else files.delete(part);
    if (entry) rememberExport(part);
  }
  save();
}

export function moveFile(from, to) {
  const unanswered = (entry) => entry && { ...entry, answers: [] };
  putFiles([
    [from, unanswered(files.get(to))],
    [to, unanswered(files.get(from))],
  ]);
}

// A browser refuses to read a file that has changed on disk since it was chosen.
export const hasChanged = (file) =>
  file
    .slice(0, 1)
    .arrayBuffer()
    .then(
      () => false,
      () => true,
    );

export async function newEntry(part, { file, signature, isSample }) {
  const earlier = rememberedExport(signature);
  const answers = earlier?.part === part ? earlier.answers.filter((one) => !waitsForQuestion(one)) : [];
  const entry = { id: newFileId(), file, signature, answers, added: Date.now(), isSample };
  await keepFile(entry.id, file);
  return entry;
}

// Invented stock must never count beside real sales.
export async function removeSample() {
  if (![...files.values()].some((entry) => entry.isSample)) return;
  files.clear();
  await bringBack(forGood.get("files"));
}

async function isCorrection(old, { file }) {
  if (old.file.name !== file.name || Date.now() - old.added > HALF_A_DAY_MS) return false;
  return (old.file.size === file.size && old.file.lastModified === file.lastModified) || hasChanged(old.file);
}

// Takes entries by part. New sales take off the stock and the orders that went with the old ones.
// It gives the entries that were `replaced`, and those `takenOff`, by part.
export async function addFiles(added) {
  const replaced = new Map([...files].filter(([part]) => added.has(part)));
  const hasNewSales = replaced.has("sales") && !(await isCorrection(files.get("sales"), added.get("sales")));
  const isOutdated = ([part, entry]) => !added.has(part) && !PARTS[part].lasts && !entry.isNewerThanSales;
  const takenOff = new Map(hasNewSales ? [...files].filter(isOutdated) : []);
  for (const [part, entry] of added) entry.isNewerThanSales = replaced.has(part) && !added.has("sales");
  if (added.has("sales")) for (const entry of files.values()) entry.isNewerThanSales = false;
  putFiles([...[...takenOff.keys()].map((part) => [part, null]), ...added]);
  return { replaced, takenOff };
}
