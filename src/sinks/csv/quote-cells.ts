import { CR, LF, QUOTE, startsWith } from "../../columns/bytes/ascii.js";
import { StringBuilder, type StringVector } from "../../columns/vectors/string-vector.js";
import { formatRecord } from "../../formats/csv/record.js";
import type { Spans } from "../spans.js";
import type { CsvStyle } from "./style.js";

export interface QuoteRules {
  /** 1 for each byte that makes a cell need quotes. */
  readonly special: Uint8Array;
  readonly quoteAll: boolean;
  /** What stands for a missing cell. */
  readonly missing: Buffer;
}

export function quoteRules({ delim, missing, quoteAll, excel }: CsvStyle, width: number): QuoteRules {
  const special = new Uint8Array(256);
  // A spreadsheet may split at its own delimiter, and what follows that could be a formula.
  for (const byte of [QUOTE, CR, LF, Buffer.from(delim)[0], ...Buffer.from(excel ? ",;\t" : "")]) special[byte] = 1;
  // Readers pass over a blank line, so a row whose only cell is missing would vanish without its quotes.
  const word = missing === "" && width > 1 ? "" : formatRecord([missing], delim, "");
  return { special, quoteAll, missing: Buffer.from(word) };
}

/** Cells as they are written. Text that would look missing, such as an empty string, is quoted. It copies only if one changes. */
export function quoteCells(cells: StringVector, { special, quoteAll, missing }: QuoteRules): Spans {
  const { bytes, starts, ends, length } = cells;
  // Where the cells are much of their buffer, one search of it for each special byte is quicker than a look at each cell.
  const isPlain =
    length > 256 &&
    bytes.length <= length * 64 &&
    special.every((isSpecial, byte) => !isSpecial || !bytes.includes(byte));
  const needsQuotes = (row: number) =>
    quoteAll ||
    starts[row] === ends[row] ||
    (!isPlain && hasSpecial(bytes, starts[row], ends[row], special)) ||
    (ends[row] - starts[row] === missing.length && startsWith(bytes, starts[row], missing));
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
