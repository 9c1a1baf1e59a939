// Numbers as people type them: "95%", "0,95", "1 200", "$4".

import { exact } from "./format.js";

const DECIMAL_MARK = exact(0.5)[1];
const DECORATION = /[\s'’\p{Sc}]|^[A-Z]{3}|[A-Z]{3}$/gu;

function decimalMarkOf(text) {
  const marks = text.match(/[.,]/g) ?? [];
  if (new Set(marks).size === 2) return marks.at(-1);
  if (marks.length !== 1) return null;
  // Only the reader's language can tell whether 1,200 is above a thousand.
  return /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text) ? DECIMAL_MARK : marks[0];
}

// NaN if the text is no number.
export function readNumber(typed) {
  const text = typed.replace(DECORATION, "").replace("−", "-");
  const mark = decimalMarkOf(text);
  const [whole, ...fraction] = mark ? text.split(mark) : [text];
  if (/[.,]/.test(whole) && !/^[+-]?\d{1,3}([.,]\d{2,3})*[.,]\d{3}$/.test(whole)) return NaN;
  const plain = [whole.replace(/[.,]/g, ""), ...fraction].join(".");
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

const tidy = (value) => Number(value.toPrecision(12));

// "95%", "95" and "0.95" are the same share.
function readShare(typed) {
  const value = readNumber(typed.replace("%", ""));
  return typed.includes("%") || value > 1 ? tidy(value / 100) : value;
}

export const KINDS = {
  number: { read: readNumber, write: exact, example: "a number, such as 12" },
  share: { read: readShare, write: (share) => `${exact(tidy(100 * share))}%`, example: "a percentage, such as 95%" },
};
