import { CR, LF } from "../../columns/bytes/ascii.js";

/** One block's scan in progress. The scanner moves `at`, `row` and `line` on, and fills in the rows it passes. */
export interface Scan {
  /** Whole records of a standard dialect. The last byte is a line end, which stops every inner loop. */
  readonly bytes: Buffer;
  readonly delim: number;
  /** -1 for none. */
  readonly quote: number;
  readonly width: number;
  /** Laid out as `Grid.bounds`. */
  readonly bounds: Int32Array;
  /** For each row, the line ends in the block before it. */
  readonly lines: Int32Array;
  at: number;
  row: number;
  line: number;
  sawQuote: boolean;
}

/** Finds records and fields in a standard dialect. There is one in WebAssembly, and this one in TypeScript. */
export interface Scanner {
  /**
   * Scans rows for as long as they are regular: not blank, `width` fields, and every quote closed properly. It stops at
   * the start of any other row, and may stop at one with a literal quote; `RecordSplitter` then takes that row.
   */
  scanRows(scan: Scan): void;
  /**
   * Passes whole records from `from` on, and stops once `maxLines` line ends are behind it or something needs care: a stray
   * quote, or the end of the bytes.
   */
  passRecords(
    bytes: Buffer,
    from: number,
    delim: number,
    quote: number,
    maxLines: number,
  ): { end: number; lines: number };
}

export const plainScanner: Scanner = {
  scanRows(scan) {
    while (scan.at < scan.bytes.length && scanRow(scan));
  },

  passRecords(bytes, from, delim, quote, maxLines) {
    const last = bytes.length - 1;
    let end = from;
    let lines = 0;
    for (let at = from, seen = 0; at <= last && lines < maxLines; at++) {
      const byte = bytes[at];
      if (byte === LF || (byte === CR && at < last && bytes[at + 1] !== LF)) {
        end = at + 1;
        lines = ++seen;
      } else if (byte === quote && (at === end || bytes[at - 1] === delim)) {
        at = closingQuote(bytes, at, quote);
        if (at >= last || !endsField(bytes[at + 1], delim)) break;
        seen += quotedLineEnds;
      }
    }
    return { end, lines };
  },
};

function scanRow(scan: Scan): boolean {
  const { bytes, delim, quote, width, bounds } = scan;
  let { at } = scan;
  let slot = scan.row * (width + 1);
  let lineEnds = 1;
  if (bytes[at] === LF || bytes[at] === CR) return false;
  bounds[slot] = at - 1;
  for (const lastSlot = slot + width; ; at++) {
    let byte = bytes[at];
    if (byte === quote) {
      at = closingQuote(bytes, at, quote) + 1;
      if (at >= bytes.length || !endsField(bytes[at], delim)) return false;
      byte = bytes[at];
      lineEnds += quotedLineEnds;
      scan.sawQuote = true;
    } else {
      for (; !endsField(byte, delim); byte = bytes[++at]) if (byte === quote) scan.sawQuote = true;
    }
    bounds[++slot] = at;
    if ((byte === delim) === (slot === lastSlot)) return false;
    if (byte !== delim) break;
  }
  scan.lines[scan.row++] = scan.line;
  scan.line += lineEnds;
  scan.at = bytes[at] === CR && bytes[at + 1] === LF ? at + 2 : at + 1;
  return true;
}

function endsField(byte: number, delim: number): boolean {
  return byte === delim || byte === LF || byte === CR;
}

/** The line ends that the latest `closingQuote` passed: a second result, kept here so that it allocates nothing. */
let quotedLineEnds = 0;

/** The position of the quote that closes the one at `open`, or the length of the bytes. */
function closingQuote(bytes: Buffer, open: number, quote: number): number {
  quotedLineEnds = 0;
  let at = open + 1;
  for (; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === quote) {
      if (bytes[at + 1] !== quote) break;
      at++;
    } else if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) quotedLineEnds++;
  }
  return at;
}
