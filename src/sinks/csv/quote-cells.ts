import { StringVector } from "../../columns/vectors/string-vector.js";
import { formatRecord } from "../../formats/csv/record.js";
import { beside } from "../../kernels/arena.js";
import { call, callForText, out } from "../../kernels/call.js";
import type { CsvStyle } from "./style.js";

interface QuoteRules {
  /** Up to four bytes, beside a quote and the line ends, that make a cell need quotes. */
  readonly special: number;
  readonly quoteAll: boolean;
  /** What stands for a missing cell. */
  readonly missing: Buffer;
}

export function quoteRules({ delim, missing, quoteAll, excel }: CsvStyle, width: number): QuoteRules {
  // A spreadsheet may split at its own delimiter, and what follows that could be a formula.
  const special = Buffer.from([Buffer.from(delim)[0], ...Buffer.from(excel ? ",;\t" : "\0\0\0")]).readInt32LE();
  // Readers skip a blank line, so a row whose only cell is missing would vanish without its quotes.
  const word = missing === "" && width > 1 ? "" : formatRecord([missing], delim, "");
  return { special, quoteAll, missing: Buffer.from(word) };
}

/** Quotes the cells that need it, and text that would look missing, such as "". Copies only if one changes. */
export function quoteCells(column: StringVector, { special, quoteAll, missing }: QuoteRules): StringVector {
  const cells = column.forKernels();
  const { bytes, starts, ends, valid, length } = cells;
  const args = [bytes, starts, ends, valid, length, special, missing, missing.length];
  if (!quoteAll && call("areBareCells", ...args)) return cells;
  const offsets = beside(Int32Array, length + 1, starts);
  const capacity = cells.textLength * 2 + length * (2 + missing.length);
  return StringVector.fromOffsets(
    callForText("quoteCells", capacity, [starts], ...args, quoteAll, out(offsets)),
    offsets,
  );
}
