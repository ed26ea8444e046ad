import type { GridRows } from "../../columns/text/grid.js";
import { chosenParser } from "../../columns/text/inference-state.js";
import { TextColumn } from "../../columns/text/text-column.js";
import { isNumeric } from "../../columns/types/index.js";
import { advise } from "../../errors/advice.js";
import { warnAt } from "../../errors/warning.js";
import { quoted } from "../../errors/weir-error.js";
import type { DetectedMarks } from "../../inference/number-marks.js";
import type { ColumnPlan } from "../../inference/typing.js";
import type { CsvInput } from "./header.js";

/** Warns of the first column whose decimal or group mark was a guess. */
export function reportGuess(
  records: GridRows,
  plans: readonly ColumnPlan[],
  detected: readonly DetectedMarks[],
  input: CsvInput,
): void {
  for (const [index, { guessedRow: row }] of detected.entries()) {
    const { format } = plans[index];
    const parser = chosenParser(format.parsers, format.head);
    if (row === undefined || parser === undefined || !isNumeric(parser.type)) continue;
    const column = new TextColumn({ records: records.take(Int32Array.of(row)), index }, format);
    const text = column.cells.format(0).trim();
    const message = `${quoted(text)} in column ${quoted(format.name)} was read as ${column.get(0)}, but its mark could mean something else. Settle that with ${advise("decimal")} or ${advise("groupMark")}.`;
    warnAt(input.context, "AMBIGUOUS_NUMBER", message, {
      file: format.file,
      line: records.lineOf(row),
      column: format.name,
    });
    return;
  }
}

/** Some tools write the missing value of a single column as a blank line, which weir skips. */
export function reportBlankLines(records: GridRows, { options, context, cursor }: CsvInput): void {
  const { width, quotedFields } = records.grid;
  const hasOtherGaps = quotedFields.includes(1) || options.comment !== undefined;
  if (width !== 1 || hasOtherGaps || options.keepEmptyRows !== undefined) return;
  for (let row = 1; row < records.length; row++) {
    const line = records.lineOf(row - 1) + 1;
    if (records.lineOf(row) === line) continue;
    const message = `blank lines were skipped. If they are missing values of the one column, use ${advise("keepEmptyRows", true)}.`;
    warnAt(context, "BLANK_LINES", message, { file: cursor.reader.file, line });
    return;
  }
}

/**
 * Warns of a column that is text only because of numbers such as `(1.5)` and `2-`, which a declared type would accept.
 */
export function reportLedgerNumbers(plans: readonly ColumnPlan[], { context }: CsvInput): void {
  for (const { name, head } of plans.map(({ format }) => format)) {
    if (head.misfit === undefined || !/^\s*(\(\d[\d,.]*\)|\d[\d,.]*-|[０-９][０-９．，]*)\s*$/.test(head.misfit.text))
      continue;
    const { text, file, line } = head.misfit;
    const message = `column ${quoted(name)} was read as text because of ${quoted(text)}. If that is a number, use ${advise("types", { [name]: "float" })}.`;
    warnAt(context, "AMBIGUOUS_NUMBER", message, { file, line, column: name });
    return;
  }
}
