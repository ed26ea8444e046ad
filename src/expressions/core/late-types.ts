import { countMissing } from "../../columns/arrays/rows.js";
import { chosenParser, remainingParsers, VALUES } from "../../columns/text/inference-state.js";
import { textBehind } from "../../columns/text/text-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { validityOf } from "../../columns/vectors/vector.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";

/** A type error that a late value may yet settle, as in `ref == "K9"` while every `ref` so far was a number. */
export class NeedsText extends WeirError {}

/** Blames one cell for a column being text. Unlike other bad values, it is a fault of the whole column. */
export class StrayCell extends WeirError {
  constructor({ code, template, file, line, column }: WeirError) {
    super(code, template, { file, line, column });
  }
}

/** Whether a column is text from an input that has more to come, and whose type a later cell could change. */
export function mayYetWiden(column: Column): boolean {
  const format = textBehind(column)?.format;
  return format !== undefined && !format.final && !format.isDeclared;
}

/** Whether to hold rows back in case a later cell widens the column. Not on an idle pipe, where rows must flow. */
export function isWorthWaitingFor(column: Column): boolean {
  return mayYetWiden(column) && !textBehind(column)?.format.isLive;
}

/** Whether some cell such as `NA` is missing only for as long as its column is not text. */
export function hasMissingMarkers(column: Column): boolean {
  const text = column.type === "string" ? undefined : textBehind(column);
  const valid = text === undefined || text.isPlain ? null : validityOf(text);
  return text !== undefined && valid !== null && countMissing(valid) > countMissing(text.cells.valid);
}

/**
 * Commits to a key of ambiguous dates. They are compared as text, but `1/2/2024` may turn out to equal `01/02/2024`.
 */
export function commitIfInDoubt(name: string, key: Column, context: Context): void {
  const format = mayYetWiden(key) ? textBehind(key)?.format : undefined;
  if (format?.head.seen !== VALUES || chosenParser(format.parsers, format.head)) return;
  if (remainingParsers(format.parsers, format.head).length > 0) context.commit(name, key);
}

/** Commits to a column that was mixed with other values, which turns its `NA` into missing if the mix is text. */
export function commitMixed(name: string, column: Column, mixed: Column, context: Context): void {
  if (!mayYetWiden(column)) return;
  const hasMarkers = textBehind(column)?.isBlank || hasMissingMarkers(column);
  const fate = mixed.type === "string" && column.type !== "string" ? "emptied" : "kept";
  context.commit(name, column, column.type === "null" ? "type" : fate, hasMarkers ? "NA" : undefined);
}
