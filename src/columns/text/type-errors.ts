import { advise } from "../../errors/advice.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { STRING } from "../bytes/json/syntax.js";
import type { TypeName } from "../types/names.js";
import type { Column } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import { vectorOf } from "../vectors/vector.js";
import { fits } from "./candidate-parser.js";
import { remainingParsers, typeFor, VALUES } from "./inference-state.js";
import type { CandidateParser } from "./parser-spec.js";
import { textBehind } from "./text-column.js";

/**
 * The numbers of a column that a stage needs as numbers, as in `numbersFor("sum", name, column)`. Bools count as 0 and
 * 1. Any other type is an error that names the value which made the column text, and the flag that settles it.
 */
export function numbersFor(action: string, name: string, column: Column): NumberVector {
  if (textBehind(column)?.isBlank) return NumberVector.missing(column.length);
  const vector = column.type === "categorical" ? undefined : vectorOf(column);
  if (vector instanceof NumberVector && vector.dataType.isAddable) return vector;
  throw typeError(action, name, column, "a number");
}

/** The error for a column that is not what a stage needs, which is `wanted`: "a number", "a date" and so on. */
export function typeError(action: string, name: string, column: Column, wanted: string): WeirError {
  const text = textBehind(column);
  const prefix = `cannot ${action} ${quoted(name)}`;
  const doubt = ambiguityOf(column);
  if (doubt) return new WeirError("TYPE_MISMATCH", `${prefix}: ${doubt}`, { file: text?.format.file, column: name });
  const misfit = text?.type === "string" ? text.inference.misfit : undefined;
  if (text === undefined || misfit === undefined) {
    const reason = `${prefix}: its type is ${column.type}, and ${wanted} is needed. Convert it first.`;
    return new WeirError("TYPE_MISMATCH", reason, { column: name });
  }
  const { text: cell, among, file, line } = misfit;
  const declare = (type: TypeName) => advise("types", { [text.format.name]: type });
  const type = among ?? (/date|time/.test(wanted) ? "date" : "float");
  const taker = typeThatTakes(cell, type, text.format.parsers);
  if (taker === undefined && among === undefined) {
    const reason = `${prefix}: it holds text such as ${quoted(cell)}, and ${wanted} is needed. Convert it first.`;
    return new WeirError("TYPE_MISMATCH", reason, { column: name });
  }
  const cause = (text.inference.kinds ?? 0) & STRING ? "is a string in the JSON" : "made the column text";
  const reason =
    taker === undefined
      ? `is not ${wanted}. Use ${advise("missing", [cell])}, or ${declare(type)} ${advise("onError", "missing")}.`
      : `${cause}, and ${wanted} is needed. Use ${declare(taker)} to read it as one.`;
  return new WeirError("BAD_VALUE", `${prefix}: ${quoted(cell)} ${reason}`, { file, line, column: name });
}

/** `type` or a wider one that, once declared, takes a cell which inference left as text, such as `007` or JSON's `"4.5"`. */
function typeThatTakes(cell: string, type: TypeName, parsers: readonly CandidateParser[]): TypeName | undefined {
  const cells = StringVector.from([cell]);
  const types = type === "int" ? [type, "float"] : type === "date" ? [type, "timestamp"] : [type];
  const takes = (parser: CandidateParser) =>
    !parser.doubt && fits(cells, 0, { ...parser, lenient: true, cuts: parser.type === "timestamp" });
  return parsers.find((parser) => types.includes(parser.type) && takes(parser))?.type;
}

/** Why a column stayed text although two parsers fit, such as day-first and month-first. The message names the flag. */
export function ambiguityOf(column: Column): string | undefined {
  const text = textBehind(column);
  if (text?.type !== "string" || text.inference.seen !== VALUES) return undefined;
  return remainingParsers(text.format.parsers, text.inference)[0]?.doubt;
}

/** Whether a value after the head of the input gave the column its type, where the head had shown another. */
export function widenedLate(column: Column): boolean {
  const text = textBehind(column);
  if (text === undefined) return false;
  const { parsers, head } = text.format;
  return head.seen === VALUES && text.type === "string" && typeFor(parsers, head) !== "string";
}
