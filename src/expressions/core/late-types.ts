import { countMissing } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { chosenParser } from "../../columns/text/inference-state.js";
import { TextColumn, textBehind } from "../../columns/text/text-column.js";
import { typeError } from "../../columns/text/type-errors.js";
import { isNumeric } from "../../columns/types/index.js";
import { conform, widen } from "../../columns/unify/widen.js";
import type { Column } from "../../columns/vectors/column.js";
import { validityOf } from "../../columns/vectors/vector.js";
import { quoted, WeirError } from "../../errors/weir-error.js";

/** A type error that a late value may yet settle, as in `ref == "K9"` while every `ref` so far was a number. */
export class NeedsText extends WeirError {
  constructor(column: string, { code, reason }: WeirError) {
    super(code, reason, { column });
  }
}

/** Blames one cell for a column being text. Unlike other bad values, it is a fault of the whole column. */
export class StrayCell extends WeirError {
  constructor({ code, reason, file, line, column }: WeirError) {
    super(code, reason, { file, line, column });
  }
}

/** Whether a column is text from an input that has more to come, and whose type a later cell could change. */
export function mayYetWiden(column: Column): boolean {
  const format = textBehind(column)?.format;
  return format !== undefined && !format.final && !format.isDeclared;
}

/** Whether to hold rows until such a cell comes. On a pipe that has fallen silent, rows must flow. */
export function isWorthWaitingFor(column: Column): boolean {
  return mayYetWiden(column) && !textBehind(column)?.format.isLive;
}

/**
 * Keeps the type of some text columns from narrowing again once it has widened, and fails where widening changes what
 * rows that were passed on have meant: `NA` is missing among numbers, but is text once the column is.
 */
export class LateTypes {
  private readonly columns: { name: string; type?: Column; tookNaAsMissing?: boolean }[];

  constructor(names: readonly string[]) {
    this.columns = names.map((name) => ({ name }));
  }

  settle(batch: Batch): Batch {
    let settled = batch;
    for (const seen of this.columns) {
      const given = batch.has(seen.name) ? batch.column(seen.name) : undefined;
      if (given === undefined || !mayYetWiden(given)) continue;
      const column = withoutLateBlanks(given);
      const widest =
        seen.type?.type === column.type && seen.type.type !== "string" ? seen.type : widen(seen.type, column);
      const typed = widest.type === column.type ? column : conform(column, widest);
      const text = textBehind(typed);
      if (typed.type === "string" && !text?.isBlank && seen.tookNaAsMissing) throw naBecameText(seen.name, typed);
      seen.type = widest;
      seen.tookNaAsMissing ||= hasMissingMarkers(typed);
      if (typed !== given) settled = settled.with(seen.name, typed);
    }
    return settled;
  }
}

/** Whether some cell such as `NA` is missing only for as long as its column is not text. */
export function hasMissingMarkers(column: Column): boolean {
  const text = column.type === "string" ? undefined : textBehind(column);
  return text !== undefined && countMissing(validityOf(text)) > countMissing(text.cells.valid);
}

/** After an empty head, rows are already flowing and cannot wait to see what `NA` means, so it is taken as missing. */
function withoutLateBlanks(column: Column): Column {
  const isLate = column instanceof TextColumn && column.format.head.seen === 0 && column.isBlank;
  return isLate ? column.settled(column.format.head) : column;
}

/** What a column was before a late value made it text, as "a number" or "a date". */
export function typeSoFar(column: Column): string {
  const format = textBehind(column)?.format;
  const type = format && chosenParser(format.parsers, format.head)?.type;
  return type === undefined ? "of the type so far" : `a ${isNumeric(type) ? "number" : type}`;
}

function naBecameText(name: string, column: Column): WeirError {
  const { reason, ...place } = typeError("go on with", name, column, typeSoFar(column));
  const note = `Earlier cells of ${quoted(name)} such as NA were taken as missing, and would now be text.`;
  return new WeirError("BAD_VALUE", `${reason} ${note}`, { file: place.file, line: place.line, column: name });
}
