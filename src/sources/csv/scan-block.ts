import { grown } from "../../columns/arrays/rows.js";
import { MAX_COLUMNS } from "../../columns/batch/labels.js";
import { COMMA, LF, QUOTE } from "../../columns/bytes/ascii.js";
import { allocate, ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import type { Grid } from "../../columns/text/grid.js";
import { type Dialect, isContiguous, isStandard } from "../../formats/csv/dialect.js";
import { afterLine } from "../bytes/lines.js";
import type { RecordBlock } from "../bytes/record-blocks.js";
import { maxLinesFor } from "./framer.js";
import { RecordSplitter } from "./record-splitter.js";
import type { Scan } from "./scanner.js";
import { bestScanner } from "./simd-scanner.js";

export interface ScanRules {
  readonly dialect: Dialect;
  readonly width: number;
  /** Whether a blank line is a row of missing values. */
  readonly keepEmptyRows: boolean;
  /** Whether a bad row stays, without the cells that are bad or extra. */
  readonly keepBadRows: boolean;
  /** The texts that count as empty in an extra field. */
  readonly missing?: readonly string[] | null;
}

/** A record that is not `width` proper fields. */
export interface OddRow {
  readonly kind: "short" | "long" | "unclosed quote" | "text after quote";
  readonly line: number;
  /** The fields that it has, or that come before the bad one. */
  readonly fields: number;
  /** Its span in the block's bytes, without the line end. */
  readonly start: number;
  readonly end: number;
}

/** Finds the fields of a block's records. Short rows are padded, and extra fields are ignored if they are empty. */
export function scanBlock(
  block: RecordBlock,
  rules: ScanRules,
  scanner = bestScanner(),
): { grid: Grid; odd: OddRow[] } {
  const { bytes } = block;
  const { dialect, width } = rules;
  let capacity = Math.min(block.lines, maxLinesFor(width));
  let scan: Scan = {
    bytes,
    delim: dialect.delim.charCodeAt(0),
    quote: dialect.quoting?.open ?? -1,
    width,
    bounds: new Int32Array(allocate(capacity * (width + 1) * 4).buffer),
    lines: new Int32Array(capacity),
    at: 0,
    row: 0,
    line: 0,
    sawQuote: false,
  };
  const splitter = new RecordSplitter(dialect);
  const rewritten = isContiguous(dialect) ? undefined : new ByteBuffer(bytes.length);
  const isFast = isStandard(dialect) && width > 0;
  const odd: OddRow[] = [];
  let isPlain = isFast;
  while (scan.at < bytes.length) {
    if (isFast) scanner.scanRows(scan);
    if (scan.at === bytes.length) break;
    let kind = kindOf(splitter, bytes, scan.at, rules);
    if (kind !== "fields" && splitter.lines > 1 && swallowsRows(bytes, scan.at, splitter.next, rules)) {
      // The framer took those rows for one, so there is no room for them yet.
      capacity += splitter.lines;
      scan = { ...scan, bounds: grown(scan.bounds, capacity * (width + 1)), lines: grown(scan.lines, capacity) };
      kind = kindOf(splitter, bytes.subarray(0, afterLine(bytes, scan.at)), scan.at, rules);
    }
    if (kind !== "fields" && kind !== "skipped") {
      odd.push({ kind, line: block.line + scan.line, fields: splitter.count, start: scan.at, end: splitter.end });
    }
    if (kind === "fields" || kind === "short" || (kind !== "skipped" && rules.keepBadRows)) {
      placeRow(scan, splitter, rewritten);
      isPlain = false;
    }
    scan.at = splitter.next;
    scan.line += splitter.lines;
  }

  const length = scan.row;
  const isQuoted = isPlain ? scan.sawQuote : true;
  const grid: Grid = {
    bytes: rewritten?.written() ?? bytes,
    bounds: scan.bounds.subarray(0, length * (width + 1)),
    width,
    length,
    plainDelimiter: isQuoted || (scan.quote !== QUOTE && bytes.includes(QUOTE)) ? -1 : scan.delim,
    quoting: isQuoted ? dialect.quoting : null,
    lines: length === 0 || scan.lines[length - 1] === length - 1 ? block.line : absoluteLines(scan, block.line),
  };
  return { grid, odd };
}

/** Splits the record at `start`, and says what it is to the table. */
export function kindOf(
  splitter: RecordSplitter,
  bytes: Buffer,
  start: number,
  { width, keepEmptyRows, missing }: ScanRules,
): OddRow["kind"] | "fields" | "skipped" {
  const kind = splitter.split(bytes, start, true);
  if (kind === "unclosed quote" || kind === "text after quote") return kind;
  const { count } = splitter;
  if (kind === "blank" || (count === 1 && width > 1 && splitter.rawField(bytes, 0).trim() === "")) {
    splitter.count = 0;
    return keepEmptyRows ? "fields" : "skipped";
  }
  if (kind !== "fields") return "skipped";
  for (let field = width; field < count; field++) {
    const text = field > MAX_COLUMNS ? undefined : splitter.rawField(bytes, field);
    if (text === undefined || !(/^\s*(""\s*)?$/.test(text) || missing?.includes(text))) return "long";
  }
  return count < width ? "short" : "fields";
}

/**
 * Whether a record of the wrong width is one stray quote, rows that are mostly good, and a quote in the last of them that
 * happened to close it.
 */
function swallowsRows(bytes: Buffer, start: number, end: number, { dialect, width }: ScanRules): boolean {
  const record = bytes.subarray(0, end);
  const splitter = new RecordSplitter(dialect);
  let [good, all] = [0, 0];
  for (let at = afterLine(record, start); at < end; at = splitter.next, all++) {
    const kind = splitter.split(record, at, true);
    // Another open quote could reach past the end of this record, and so past that of the block.
    if (kind === "unclosed quote") return false;
    if (kind === "fields" && splitter.count === width) good++;
  }
  return good * 2 > all;
}

/** Adds the splitter's record to the grid. Where fields are not contiguous, they are copied to `rewritten` so as to be. */
function placeRow(scan: Scan, { starts, ends, count }: RecordSplitter, rewritten: ByteBuffer | undefined): void {
  const { bytes, bounds, width } = scan;
  let slot = scan.row * (width + 1);
  bounds[slot] = (rewritten?.length ?? scan.at) - 1;
  for (let field = 0; field < width; field++, slot++) {
    if (field >= count) bounds[slot + 1] = bounds[slot];
    else if (rewritten === undefined) bounds[slot + 1] = ends[field];
    else {
      rewritten.copy(bytes, starts[field], ends[field]);
      bounds[slot + 1] = rewritten.length;
      rewritten.byte(COMMA);
    }
  }
  rewritten?.byte(LF);
  scan.lines[scan.row++] = scan.line;
}

function absoluteLines({ lines, row: length }: Scan, first: number): Float64Array {
  const absolute = new Float64Array(length);
  for (let row = 0; row < length; row++) absolute[row] = first + lines[row];
  return absolute;
}
