import { StringBuilder, type StringVector } from "../../columns/string-vector.js";
import { CR, LF, QUOTE } from "../../columns/types/ascii.js";
import type { Spans } from "../spans.js";

export interface QuoteRules {
  /** 1 for each byte that makes a cell need quotes. */
  readonly special: Uint8Array;
  readonly quoteAll: boolean;
  /** What stands for a missing cell. */
  readonly missing: Buffer;
}

export function specialBytes(delim: Buffer): Uint8Array {
  const special = new Uint8Array(256);
  for (const byte of [QUOTE, CR, LF, delim[0]]) special[byte] = 1;
  return special;
}

/** Cells as they are written. An empty string is quoted, to tell it from a missing one. It copies only if one changes. */
export function quoteCells(cells: StringVector, { special, quoteAll, missing }: QuoteRules): Spans {
  const { bytes, starts, ends, length } = cells;
  const needsQuotes = (row: number) =>
    quoteAll || starts[row] === ends[row] || hasSpecial(bytes, starts[row], ends[row], special);
  let first = 0;
  while (first < length && (cells.has(first) ? !needsQuotes(first) : missing.length === 0)) first++;
  if (first === length) return cells;
  const text = new StringBuilder(cells.textLength + length * 2);
  const { out } = text;
  for (let row = 0; row < length; row++) {
    if (!cells.has(row)) out.copy(missing, 0, missing.length);
    else if (row < first || !needsQuotes(row)) out.copy(bytes, starts[row], ends[row]);
    else {
      out.reserve((ends[row] - starts[row]) * 2 + 2);
      out.length = writeQuoted(bytes, starts[row], ends[row], out.bytes, out.length);
    }
    text.end();
  }
  return text.finish();
}

function hasSpecial(bytes: Buffer, start: number, end: number, special: Uint8Array): boolean {
  for (let at = start; at < end; at++) if (special[bytes[at]] === 1) return true;
  return false;
}

function writeQuoted(bytes: Buffer, start: number, end: number, out: Buffer, from: number): number {
  let to = from;
  out[to++] = QUOTE;
  for (let at = start; at < end; at++) {
    if (bytes[at] === QUOTE) out[to++] = QUOTE;
    out[to++] = bytes[at];
  }
  out[to++] = QUOTE;
  return to;
}
