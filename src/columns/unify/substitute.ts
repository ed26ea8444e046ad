import { advise } from "../../errors/advice.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { readCells, STANDARD_PARSERS } from "../text/candidate-parser.js";
import type { CandidateParser } from "../text/parser-spec.js";
import { TextColumn, textBehind } from "../text/text-column.js";
import { scalarType } from "../types/index.js";
import type { TypeName } from "../types/names.js";
import { CategoricalVector } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { StringVector } from "../vectors/string-vector.js";
import { textOf, vectorFrom } from "../vectors/vector.js";
import { mixColumns } from "./mix.js";
import { widen } from "./widen.js";

/**
 * A column with a user's value as one more row, ready for `take` to put that value where it is wanted. Text is read in
 * the column's type if it can be, as a command line has only text to give; otherwise the type widens.
 */
export function withSubstitute(column: Column, value: unknown, name: string): Column {
  const result = mixColumns([column, cellFor(column, value)]);
  if (!column.isOrdered || result.isOrdered) return result;
  const reason = `${quoted(textOf(value))} is not a level of ${quoted(name)}, which is ordered. Give it a place with categorize ${advise("levels")}.`;
  throw new WeirError("BAD_VALUE", reason, { column: name });
}

/**
 * Texts in the first standard type that reads them all, or else as they are. A type that is never inferred is tried
 * only if it is `expected`.
 */
export function inferred(texts: StringVector, expected?: TypeName): Column {
  const isInferred = ({ type }: CandidateParser) => scalarType(type).inference !== undefined;
  const asked = STANDARD_PARSERS.filter((parser) => parser.type === expected && !isInferred(parser));
  for (const parser of [...asked, ...STANDARD_PARSERS.filter(isInferred)]) {
    const vector = readCells(texts, parser, false);
    if (typeof vector !== "number" && vector.valid === null) return vector;
  }
  return texts;
}

function cellFor(column: Column, value: unknown): Column {
  const { type } = column instanceof CategoricalVector ? column.pool : column;
  const cells = StringVector.from([textOf(value)]);
  const typed = typeof value !== "string" ? vectorFrom([value]) : type === "string" ? cells : inferred(cells, type);
  const wanted = widen(column, typed).type;
  const text = textBehind(column);
  if (text === undefined || text.isRespelled) return wanted === "string" ? cells : typed;
  // Adding the value as a text cell keeps the others as they were typed, unless the column's spelling would misread it.
  const asTyped = new TextColumn(cells, text.format, { ...text.inference, origin: undefined });
  if (asTyped.type === wanted && (wanted === "string" || asTyped.get(0) === typed.get(0))) return asTyped;
  return wanted === "string" ? cells : typed;
}
