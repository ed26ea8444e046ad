import { quoted, WeirError } from "../../errors.js";
import { PooledVector } from "../coded-column.js";
import type { Column } from "../column.js";
import { NumberVector } from "../number-vector.js";
import { vectorOf } from "../vector.js";
import { survivors, typeFor, VALUES, verdict } from "./evidence.js";
import { TextColumn } from "./text-column.js";

/**
 * The numbers of a column that a stage needs as numbers, as in `numbersFor("sum", name, column)`. Bools count as 0 and
 * 1. Any other type is an error that names the value which made the column text, and the flag that settles it.
 */
export function numbersFor(action: string, name: string, column: Column): NumberVector {
  if (textBehind(column)?.isBlank) return NumberVector.missing(column.length);
  const vector = column.type === "categorical" ? undefined : vectorOf(column);
  if (vector instanceof NumberVector && ["null", "bool", "int", "float"].includes(vector.type)) return vector;
  throw typeError(action, name, column, "a number");
}

/** The error for a column that is not what a stage needs, which is `wanted`: "a number", "a date" and so on. */
export function typeError(action: string, name: string, column: Column, wanted: string): WeirError {
  const text = textBehind(column);
  const lead = `cannot ${action} ${quoted(name)}`;
  const doubt = doubtAbout(column);
  if (doubt) return new WeirError("TYPE_MISMATCH", `${lead}: ${doubt}`, { file: text?.format.file, column: name });
  const misfit = text?.type === "string" ? text.evidence.misfit : undefined;
  if (text === undefined || misfit === undefined) {
    const reason = `${lead}: its type is ${column.type}, and ${wanted} is needed. Convert it first.`;
    return new WeirError("TYPE_MISMATCH", reason, { column: name });
  }
  const { readings, head, name: original } = text.format;
  const type = verdict(readings, head)?.type ?? (wanted === "a date" ? "date" : "float");
  const advice = `Use --missing ${shellWord(misfit.text)}, or --type ${shellWord(`${original}=${type}`)} --on-error missing.`;
  return new WeirError("BAD_VALUE", `${lead}: ${quoted(misfit.text)} is not ${wanted}. ${advice}`, {
    file: misfit.file,
    line: misfit.line,
    column: name,
  });
}

/** The text that a column still holds as it was typed, also through a pool. */
export function textBehind(column: Column): TextColumn | undefined {
  const inner = column instanceof PooledVector ? column.pool : column;
  return inner instanceof TextColumn ? inner : undefined;
}

/** Why a column stayed text although it has two readings, such as day-first and month-first; it names the flag. */
export function doubtAbout(column: Column): string | undefined {
  const text = textBehind(column);
  if (text?.type !== "string" || text.evidence.seen !== VALUES) return undefined;
  return survivors(text.format.readings, text.evidence)[0]?.doubt;
}

/** Whether a value after the head of the input gave the column its type, where the head had shown another. */
export function widenedLate(column: Column): boolean {
  const text = textBehind(column);
  if (text === undefined) return false;
  const { readings, head } = text.format;
  return head.seen === VALUES && text.type === "string" && typeFor(readings, head) !== "string";
}

/** Text as one word of a suggested command. */
export function shellWord(text: string): string {
  return /^[\w=./+-]{1,80}$/.test(text) ? text : quoted(text);
}
