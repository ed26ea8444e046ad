/** Explains why a line is not a record. The scanner notes only the position, so that it stays small and fast. */

import { QUOTE } from "../../columns/bytes/ascii.js";
import {
  CLOSE_LIST,
  CLOSE_OBJECT,
  kindAt,
  LIST,
  MAX_DEPTH,
  OBJECT,
  OPEN_LIST,
  OPEN_OBJECT,
  stringEnd,
  valueEnd,
} from "../../columns/bytes/json/syntax.js";
import { advise } from "../../errors/advice.js";
import { type Place, quoted, WeirError } from "../../errors/weir-error.js";
import { isLineEnd, lineEnd } from "../bytes/lines.js";
import type { Fault } from "./scan-records.js";

export function faultError(bytes: Buffer, fault: Fault, file: string | undefined): WeirError {
  const place = { file, line: fault.line };
  if (isTooDeep(bytes, fault)) return tooDeep(place);
  return new WeirError("BAD_ROW", `${faultReason(bytes, fault)}. Mend it, or use ${advise("onError", "skip")}.`, place);
}

export function faultReason(bytes: Buffer, fault: Fault): string {
  const { start, at } = fault;
  const from = (offset: number) =>
    quoted(bytes.toString("utf8", offset, Math.min(lineEnd(bytes, offset), offset + 24)));
  if (isTooDeep(bytes, fault)) return TOO_DEEP;
  if (at === start && (kindAt(bytes, at) === LIST || isLineEnd(bytes, Math.abs(valueEnd(bytes, at, 0))))) {
    return `a record must be an object, not ${from(at)}`;
  }
  if (isLineEnd(bytes, at)) return "this line ends before its record does";
  const before = bytes.toString("utf8", start, at);
  const cause = likelyCause(before, bytes.toString("latin1", at, at + 8));
  return `this is not valid JSON from character ${before.length + 1} on: ${from(at)}${cause}`;
}

/** Names the habits from other languages that JSON does not allow, given the text on both sides of a fault. */
export function likelyCause(before: string, after: string): string {
  const cause =
    before.trimEnd().endsWith(",") && /^[\]}]/.test(after)
      ? "no comma may come before a closing bracket"
      : HABITS.find(({ start }) => start.test(after))?.cause;
  return cause === undefined ? "" : ` (${cause})`;
}

const HABITS = [
  { start: /^(\/[/*]|#)/, cause: "JSON has no comments" },
  { start: /^```/, cause: "this is a Markdown fence" },
  { start: /^'/, cause: "strings need double quotes" },
  { start: /^(None|True|False)/, cause: "Python's None, True and False are null, true and false" },
  { start: /^<(!|\?|html)/i, cause: "this is HTML or XML" },
];

const TOO_DEEP = `values are nested deeper than the limit of ${MAX_DEPTH}`;

export function tooDeep(place: Place): WeirError {
  return new WeirError("LIMIT", `${TOO_DEEP}. Flatten them first.`, place);
}

/** All before the error is valid JSON, so the brackets outside strings give its depth. */
function isTooDeep(bytes: Buffer, { start, at: end }: Fault): boolean {
  let depth = 0;
  for (let at = start; at >= 0 && at < end; at = bytes[at] === QUOTE ? stringEnd(bytes, at) : at + 1) {
    if (bytes[at] === OPEN_LIST || bytes[at] === OPEN_OBJECT) depth++;
    else if (bytes[at] === CLOSE_LIST || bytes[at] === CLOSE_OBJECT) depth--;
  }
  return depth >= MAX_DEPTH && (kindAt(bytes, end) & (LIST | OBJECT)) !== 0;
}
