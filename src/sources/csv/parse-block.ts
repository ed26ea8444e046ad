import { rowsWhere } from "../../columns/arrays/rows.js";
import { Batch } from "../../columns/batch/batch.js";
import { GridRows } from "../../columns/text/grid.js";
import { TextColumn } from "../../columns/text/text-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { advise } from "../../errors/advice.js";
import { WeirError } from "../../errors/weir-error.js";
import type { ColumnPlan } from "../../inference/typing.js";
import type { RecordBlock } from "../../stream/blocks/framing.js";
import type { Parsed } from "../../stream/blocks/source-plan.js";
import { afterLine, countLineEnds, isLineEnd } from "../bytes/lines.js";
import { repairUtf8 } from "../bytes/text-encoding.js";
import type { BadRow } from "../rows/bad-rows.js";
import { checkedColumn, type Misfit } from "../rows/conversions.js";
import { scanWithCsvParse } from "./csv-parse-engine.js";
import type { CsvLayout } from "./layout.js";
import { RecordSplitter } from "./record-splitter.js";
import { type OddRow, scanBlock } from "./scan-block.js";

/** A block of CSV and all that is needed to parse it. */
export interface CsvTask extends RecordBlock {
  readonly format: "csv";
  readonly layout: CsvLayout;
}

export interface CsvNotes {
  /** How many rows were padded, and the line of the first. */
  readonly shortRows?: { readonly count: number; readonly line: number };
  /** The bad rows that `onError` tolerated. */
  readonly badRows: readonly BadRow[];
  /** The first line that was not UTF-8. */
  readonly repairedLine?: number;
  /** The columns whose declared type cut nanoseconds. */
  readonly cutNames?: readonly string[];
  readonly lastLine?: LastLine;
}

/** Scans a block into a batch. Only columns with a declared type or a parser in `plans` are decoded. */
export function parseCsvBlock(task: CsvTask, plans?: readonly ColumnPlan[]): Parsed<CsvNotes> {
  const { layout } = task;
  const { fields, formats, onError } = layout;
  const repaired = repairUtf8(task.bytes);
  const block = {
    bytes: repaired?.bytes ?? task.bytes,
    line: task.line,
    lines: task.lines,
    scanned: repaired ? undefined : task.scanned,
  };
  const { grid, odd } = (layout.engine === "csv-parse" && scanWithCsvParse(block, layout)) || scanBlock(block, layout);
  const records = new GridRows(grid);
  const checked = TextColumn.ofFields(records, formats).map((column, index) =>
    checkedColumn(column, plans?.[index].convert),
  );
  const misfits = checked.flatMap((column) => column.misfits).sort((a, b) => a.row - b.row);
  const short = odd.filter((row) => row.kind === "short");
  const bad = odd.filter((row) => row.kind !== "short");
  const columns = checked.map(({ column }) => column);
  if (onError === "error" && bad.length + misfits.length > 0) throw firstFault(bad[0], misfits[0], records, layout);
  const skipsCells = onError === "skip" && misfits.length > 0;
  return {
    batch: skipsCells ? withoutRows(misfits, columns, records, layout) : new Batch(fields, columns, grid.length),
    notes: {
      shortRows: short.length === 0 ? undefined : { count: short.length, line: short[0].line },
      badRows: badRows(bad, misfits, block, records, layout),
      cutNames: formats.filter((_, index) => checked[index].isCut).map(({ name }) => name),
      lastLine: lastLineOf(task),
      repairedLine: repaired && task.line + repaired.lines,
    },
  };
}

function firstFault(row: OddRow | undefined, cell: Misfit, records: GridRows, layout: CsvLayout): WeirError {
  const { file } = layout;
  if (row !== undefined && (cell === undefined || row.line <= records.lineOf(cell.row))) {
    return new WeirError("BAD_ROW", `${describe(row, layout)}. ${ADVICE[row.kind]}`, { file, line: row.line });
  }
  const reason = `${cell.reason}. Change ${advise("types")}, add the value to ${advise("missing")}, or use ${advise("onError", "skip", "missing")}.`;
  return new WeirError("BAD_VALUE", reason, { file, line: records.lineOf(cell.row), column: cell.column });
}

/**
 * Drops the rows with misfits. Text columns are rebuilt, since a filtered one would still be typed by the dropped rows.
 */
function withoutRows(misfits: readonly Misfit[], columns: readonly Column[], all: GridRows, layout: CsvLayout): Batch {
  const dropped = new Set(misfits.map(({ row }) => row));
  const rows = rowsWhere(all.length, (row) => !dropped.has(row));
  const records = all.take(rows);
  const kept = columns.map((column, index) =>
    column instanceof TextColumn ? new TextColumn({ records, index }, column.format) : column.take(rows),
  );
  return new Batch(layout.fields, kept);
}

/** One entry for each row at fault, in order, with the first reason. */
function badRows(
  odd: readonly OddRow[],
  misfits: readonly Misfit[],
  { bytes, line: firstLine }: RecordBlock,
  records: GridRows,
  layout: CsvLayout,
): BadRow[] {
  const rows = new Map<number, BadRow>();
  for (const row of odd) {
    rows.set(row.line, {
      line: row.line,
      reason: describe(row, layout),
      text: bytes.toString("utf8", row.start, row.end),
    });
  }
  const splitter = new RecordSplitter(layout.dialect);
  let [at, lineAt] = [0, firstLine];
  for (const { row, reason } of misfits) {
    const line = records.lineOf(row);
    if (rows.has(line)) continue;
    at = afterLine(bytes, at, line - lineAt);
    lineAt = line;
    splitter.split(bytes, at, true);
    rows.set(line, { line, reason, text: bytes.toString("utf8", at, splitter.end) });
  }
  return [...rows.values()].sort((a, b) => a.line - b.line);
}

function describe({ kind, fields }: OddRow, { width }: CsvLayout): string {
  if (kind === "unclosed quote") return `the quote that opens field ${fields + 1} is never closed`;
  if (kind === "text after quote") return `field ${fields + 1} has text after its closing quote`;
  return `this row has ${fields} fields, and the header has ${width}`;
}

const ADVICE: Readonly<Record<string, string>> = {
  long: `Quote the field that holds the delimiter, check ${advise("delim")} and ${advise("header")}, or use ${advise("onError", "skip")}.`,
  "unclosed quote": `Close it, or use ${advise("quote", "none")} or ${advise("onError", "skip")}.`,
  "text after quote": `Double the quotes inside it, or use ${advise("escape")}, ${advise("quote", "none")} or ${advise("onError", "skip")}.`,
};

export interface LastLine {
  /** The first 32 bytes of the line. */
  readonly text: string;
  readonly line: number;
}

/** The last line of a block that is not blank. */
function lastLineOf({ bytes, line, lines }: RecordBlock): LastLine | undefined {
  let end = bytes.length;
  while (end > 0 && isLineEnd(bytes, end - 1)) end--;
  let start = end;
  while (start > 0 && !isLineEnd(bytes, start - 1)) start--;
  if (start === end) return undefined;
  return {
    text: bytes.toString("latin1", start, Math.min(end, start + 32)),
    line: line + lines - countLineEnds(bytes, end, bytes.length),
  };
}
