import { resolve } from "node:path";
import { verdict } from "../../columns/text/evidence.js";
import type { GridRows } from "../../columns/text/grid.js";
import { shellWord } from "../../columns/text/late-values.js";
import type { DetectedMarks } from "../../columns/text/number-marks.js";
import { TextColumn } from "../../columns/text/text-column.js";
import { isNumeric } from "../../columns/types/index.js";
import { quoted, WeirError } from "../../errors.js";
import { warnAt } from "../../stream/warning.js";
import { badRowsOf } from "../bad-rows.js";
import { checkedColumn } from "../conversions.js";
import { countLineEnds, isLineEnd } from "../lines.js";
import type { RecordBlock } from "../record-blocks.js";
import { reportMended } from "../text-encoding.js";
import type { ColumnPlan } from "../typing.js";
import type { CsvInput } from "./header.js";
import type { CsvNotes } from "./parse-block.js";

/** Takes the notes of an input's blocks, in order, and reports them. */
export async function noteTaker({ cursor, options, context }: CsvInput): Promise<(notes: CsvNotes) => void> {
  const { file } = cursor.reader;
  if (file !== undefined && options.rejects !== undefined && resolve(file) === resolve(options.rejects)) {
    throw new WeirError("BAD_OPTION", "--rejects would overwrite this input. Name another file.", { file });
  }
  const register = await badRowsOf(options, context);
  let short: CsvNotes["shortRows"];
  context.onEnd(() => {
    if (short === undefined) return;
    const message =
      short.count === 1
        ? "1 short row was padded with missing values."
        : `${short.count} short rows were padded with missing values, the first here.`;
    warnAt(context, "SHORT_ROWS", message, { file, line: short.line });
  });
  return ({ shortRows, badRows, mendedLine }) => {
    if (mendedLine !== undefined) reportMended(context, options.encoding, { file, line: mendedLine });
    if (shortRows) short = { count: (short?.count ?? 0) + shortRows.count, line: (short ?? shortRows).line };
    register.add(file, badRows);
  };
}

export interface LastLine {
  /** How it starts. */
  readonly text: string;
  readonly line: number;
}

/** The last line of a block that is not blank. */
export function lastLineOf({ bytes, line, lines }: RecordBlock): LastLine | undefined {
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

/** A row of totals reads as data without any fault, and then doubles every sum. */
export function reportTotalRow({ cursor, context }: CsvInput, { text, line }: LastLine): void {
  if (line <= cursor.line + 1 || !/^"?(grand )?totals?:?"?[\t,;|]/i.test(text)) return;
  const message = "the last row looks like a total, and was read as data. Use --footer-skip 1 to leave it out.";
  warnAt(context, "TOTAL_ROW", message, { file: cursor.reader.file, line });
}

/** Tells of the first column whose marks were a guess. */
export function reportGuess(
  records: GridRows,
  plans: readonly ColumnPlan[],
  detected: readonly DetectedMarks[],
  input: CsvInput,
): void {
  for (const [index, { guessedRow: row }] of detected.entries()) {
    const { format } = plans[index];
    const reading = verdict(format.readings, format.head);
    if (row === undefined || reading === undefined || !isNumeric(reading.type)) continue;
    const column = new TextColumn({ records: records.take(Int32Array.of(row)), index }, format);
    const text = column.cells.format(0).trim();
    const message = `${quoted(text)} in column ${quoted(format.name)} was read as ${checkedColumn(column).column.get(0)}, but its mark could mean something else. Settle that with --decimal or --group-mark.`;
    warnAt(input.context, "AMBIGUOUS_NUMBER", message, {
      file: format.file,
      line: records.lineOf(row),
      column: format.name,
    });
    return;
  }
}

/** Some tools write the missing value of a single column as a blank line, which is no row to us. */
export function reportBlankLines(records: GridRows, { options, context, cursor }: CsvInput): void {
  const { width, quoting } = records.grid;
  const hasOtherGaps = quoting !== null || options.comment !== undefined;
  if (width !== 1 || hasOtherGaps || options.keepEmptyRows !== undefined) return;
  for (let row = 1; row < records.length; row++) {
    const line = records.lineOf(row - 1) + 1;
    if (records.lineOf(row) === line) continue;
    const message = "blank lines were skipped. If they are missing values of the one column, use --keep-empty-rows.";
    warnAt(context, "BLANK_LINES", message, { file: cursor.reader.file, line });
    return;
  }
}

/** Tells of a column that is text only because of numbers such as `(1.5)` and `2-`, which a declared type would take. */
export function reportLedgerNumbers(plans: readonly ColumnPlan[], { context }: CsvInput): void {
  for (const { name, head } of plans.map(({ format }) => format)) {
    if (head.misfit === undefined || !/^\s*(\(\d[\d,.]*\)|\d[\d,.]*-|[０-９][０-９．，]*)\s*$/.test(head.misfit.text))
      continue;
    const { text, file, line } = head.misfit;
    const message = `column ${quoted(name)} was read as text because of ${quoted(text)}. If that is a number, use --type ${shellWord(`${name}=float`)}.`;
    warnAt(context, "AMBIGUOUS_NUMBER", message, { file, line, column: name });
    return;
  }
}
