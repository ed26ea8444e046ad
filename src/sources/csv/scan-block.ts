import { MAX_COLUMNS } from "../../columns/batch/labels.js";
import { COMMA, LF, QUOTE } from "../../columns/bytes/ascii.js";
import { ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import type { Grid } from "../../columns/text/grid.js";
import { type Dialect, isContiguous, isStandard } from "../../formats/csv/dialect.js";
import type { Arena } from "../../kernels/arena.js";
import { arenaOf, owned, withScratch } from "../../kernels/arena.js";
import { call, resultOf } from "../../kernels/call.js";
import type { RecordBlock } from "../../stream/blocks/framing.js";
import { afterLine } from "../bytes/lines.js";
import { maxLinesFor } from "./framer.js";
import { RecordSplitter } from "./record-splitter.js";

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
  /** The number of fields in the row, or before the bad one. */
  readonly fields: number;
  /** Its span in the block's bytes, without the line end. */
  readonly start: number;
  readonly end: number;
}

/**
 * Finds the fields of a block's records. Short rows are padded, and extra fields are ignored if they are empty. A kernel
 * scans the regular rows of a standard dialect, and leaves any other to `RecordSplitter`, which defines the grammar.
 */
export function scanBlock(
  block: RecordBlock,
  rules: ScanRules,
  isFast = isStandard(rules.dialect) && rules.width > 0,
): { grid: Grid; odd: OddRow[] } {
  const home = arenaOf(block.bytes);
  if (home?.purpose === "block") return scanIn(home, block, block.bytes, rules, isFast);
  return withScratch((scratch) => {
    const { grid, odd } = scanIn(scratch, block, isFast ? scratch.copy(block.bytes) : block.bytes, rules, isFast);
    return { grid: { ...grid, bounds: owned(grid.bounds) }, odd };
  });
}

/** One block's scan in progress. */
interface Scan {
  readonly bytes: Buffer;
  readonly width: number;
  bounds: Int32Array;
  at: number;
  row: number;
  line: number;
}

/** `text` is the block's bytes, in memory that the kernel can read. */
function scanIn(
  arena: Arena,
  block: RecordBlock,
  text: Buffer,
  rules: ScanRules,
  isFast: boolean,
): { grid: Grid; odd: OddRow[] } {
  const { bytes } = block;
  const { dialect, width } = rules;
  const [delim, quote] = [dialect.delim.charCodeAt(0), dialect.quoting?.open ?? -1];
  const room = (rows: number) => arena.array(Int32Array, (rows + 1) * (width + 2));
  let capacity = Math.min(block.lines, maxLinesFor(width));
  const {
    bounds: found,
    quoted,
    rows,
  } = block.scanned ?? { bounds: room(capacity), quoted: arena.array(Uint8Array, width).fill(0), rows: 0 };
  const scan: Scan = { bytes, width, bounds: found, at: block.scanned ? bytes.length : 0, row: rows, line: 0 };
  const splitter = new RecordSplitter(dialect);
  const rewritten = isContiguous(dialect) ? undefined : new ByteBuffer(bytes.length);
  const odd: OddRow[] = [];
  let isRegular = isFast;

  while (scan.at < bytes.length) {
    if (isFast) {
      const bounds = scan.bounds.subarray(scan.row * (width + 2));
      scan.row += call(
        "scanRows",
        text,
        scan.at,
        bytes.length,
        delim,
        quote,
        width,
        bounds,
        scan.line,
        2 ** 30,
        quoted,
      );
      scan.at = resultOf("scanEnd");
      scan.line += resultOf("scanLines");

      if (scan.at === bytes.length) break;
    }
    let kind = kindOf(splitter, bytes, scan.at, rules);
    if (kind !== "fields" && splitter.lines > 1 && swallowsRows(bytes, scan.at, splitter.next, rules)) {
      // The framer counted those rows as one, so there may be no room for them yet.
      capacity += splitter.lines;
      if (scan.bounds.length <= capacity * (width + 2)) {
        const larger = room(capacity * 2);
        larger.set(scan.bounds);
        scan.bounds = larger;
      }
      kind = kindOf(splitter, bytes.subarray(0, afterLine(bytes, scan.at)), scan.at, rules);
    }
    if (kind !== "fields" && kind !== "skipped") {
      odd.push({ kind, line: block.line + scan.line, fields: splitter.count, start: scan.at, end: splitter.end });
    }
    if (kind === "fields" || kind === "short" || (kind !== "skipped" && rules.keepBadRows)) {
      placeRow(scan, splitter, rewritten);
      isRegular = false;
    }
    scan.at = splitter.next;
    scan.line += splitter.lines;
  }

  const { row: length } = scan;
  const bounds = scan.bounds.subarray(0, length * (width + 2));
  const quotedFields = isRegular ? owned(quoted) : new Uint8Array(width).fill(Number(quote >= 0));
  const delimiter = isRegular && (quote === QUOTE || !bytes.includes(QUOTE)) ? delim : -1;
  const shape = { width, firstLine: block.line, delimiter, quoting: dialect.quoting, quotedFields };
  return { grid: { ...shape, bytes: rewritten?.written() ?? bytes, bounds, length }, odd };
}

/** Splits the record at `start`, and classifies it against the table's width. */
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

/**
 * Adds the splitter's record to the grid. If the dialect's fields are not contiguous, they are copied to `rewritten`.
 */
function placeRow(scan: Scan, { starts, ends, count }: RecordSplitter, rewritten: ByteBuffer | undefined): void {
  const { bytes, bounds, width } = scan;
  let slot = scan.row++ * (width + 2);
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
  bounds[slot + 1] = scan.line;
}
