import { quoted, WeirError } from "../../errors.js";
import { PooledVector } from "../coded-column.js";
import type { Column, TypeName } from "../column.js";
import { STRING } from "../json/syntax.js";
import { NumberVector } from "../number-vector.js";
import { StringVector } from "../string-vector.js";
import { vectorOf } from "../vector.js";
import { survivors, typeFor, VALUES } from "./evidence.js";
import { fits, type Reading } from "./reading.js";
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
  const { text: cell, among, file, line } = misfit;
  const declare = (type: TypeName) => `--type ${shellWord(`${text.format.name}=${type}`)}`;
  const type = among ?? (/date|time/.test(wanted) ? "date" : "float");
  const taker = typeThatTakes(cell, type, text.format.readings);
  if (taker === undefined && among === undefined) {
    const reason = `${lead}: it holds text such as ${quoted(cell)}, and ${wanted} is needed. Convert it first.`;
    return new WeirError("TYPE_MISMATCH", reason, { column: name });
  }
  const cause = (text.evidence.kinds ?? 0) & STRING ? "is a string in the JSON" : "made the column text";
  const reason =
    taker === undefined
      ? `is not ${wanted}. Use --missing ${shellWord(cell)}, or ${declare(type)} --on-error missing.`
      : `${cause}, and ${wanted} is needed. Use ${declare(taker)} to read it as one.`;
  return new WeirError("BAD_VALUE", `${lead}: ${quoted(cell)} ${reason}`, { file, line, column: name });
}

/** `type` or a wider one that, once declared, takes a cell which inference left as text, such as `007` or JSON's `"4.5"`. */
function typeThatTakes(cell: string, type: TypeName, readings: readonly Reading[]): TypeName | undefined {
  const cells = StringVector.from([cell]);
  const types = type === "int" ? [type, "float"] : type === "date" ? [type, "timestamp"] : [type];
  const takes = (reading: Reading) =>
    !reading.doubt && fits(cells, 0, { ...reading, lenient: true, cuts: reading.type === "timestamp" });
  return readings.find((reading) => types.includes(reading.type) && takes(reading))?.type;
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
