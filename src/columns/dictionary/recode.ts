import { checkOptions } from "../../errors/options.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { firstRows, gatherInts, rowRange } from "../arrays/rows.js";
import { IdCounter } from "../hash/hash-table.js";
import { ValueTable } from "../hash/value-table.js";
import { isScalar } from "../types/index.js";
import type { Value } from "../types/names.js";
import { concatColumns } from "../unify/concat.js";
import { CategoricalVector, codesOf } from "../vectors/coded-column.js";
import type { Column } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { textOf, vectorFrom, vectorOf } from "../vectors/vector.js";

/** A value, or a list of values, and what replaces it. `null` on either side is missing. */
export type RecodePair = readonly [from: Value | readonly Value[], to: Value];

export interface RecodeOptions {
  /** Replaces every value that no pair matches, but never missing. */
  readonly default?: unknown;
}

/**
 * Replaces values by the first pair that matches. A categorical stays one: its levels follow the pairs and then the
 * default, and without a default its untouched levels come first.
 */
export function recodeColumn(column: Column, pairs: readonly RecodePair[], options: RecodeOptions = {}): Column {
  checkOptions("recode", options, ["default"]);
  const targets: unknown[] = pairs.map(([, to]) => to);
  const fallback = options.default === undefined ? -1 : targets.push(options.default) - 1;
  const matches = new Map<string | null, number>();
  for (const [index, [from]] of pairs.entries()) {
    for (const value of Array.isArray(from) ? from : [from]) {
      checkComparable(value, column);
      if (!matches.has(keyOf(value))) matches.set(keyOf(value), index);
    }
  }
  /** The target that replaces a value, or -1 if it stays. */
  const targetOf = (value: Value) => matches.get(keyOf(value)) ?? (value === null ? -1 : fallback);
  if (column instanceof CategoricalVector) return recodeLevels(column, targets, targetOf);

  const counter = new IdCounter();
  const ids = new ValueTable(counter).ids(vectorOf(column), true);
  const chosen = gatherInts(
    firstRows(ids, 0, counter.size).map((row) => targetOf(column.get(row))),
    ids,
    -1,
  );
  if (fallback >= 0) return vectorFrom(targets).take(chosen);
  const rows = chosen.map((target, row) => (target < 0 ? row : column.length + target));
  return concatColumns([column, targetsBeside(column, targets)]).take(rows);
}

/** Each value's place among the levels, counting from 1. */
export function levelCodes(column: CategoricalVector): NumberVector {
  return new NumberVector("int", new Float64Array(rowRange(1, column.pool.length + 1))).take(column.entries());
}

function keyOf(value: unknown): string | null {
  return value === null ? null : textOf(value);
}

/** Values are matched by their spelling, which must not make the text "1" match the number 1. */
function checkComparable(value: unknown, column: Column): void {
  if (value === null || column.type === "null" || column.type === "categorical") return;
  const { name: type, kind } = vectorFrom([value]).dataType;
  const isSpelled = type === "string" && column.dataType.isSpelled;
  if (type === column.type || kind === column.dataType.kind || isSpelled) return;
  const reason = `cannot recode ${quoted(textOf(value))} (${type}) in a column of type ${column.type}. Convert the column first.`;
  throw new WeirError("TYPE_MISMATCH", reason);
}

/** Dates are written as text in a pair, and must not turn the column into text. */
function targetsBeside({ dataType: type }: Column, targets: readonly unknown[]): Column {
  const areSpelled = targets.every((target) => target === null || /^-?\d{2,}:\d|^\d{4}-\d/.test(String(target)));
  return vectorFrom(targets, isScalar(type) && type.isSpelled && areSpelled ? type.name : undefined);
}

function recodeLevels(
  column: CategoricalVector,
  targets: readonly unknown[],
  targetOf: (value: Value) => number,
): Column {
  const before = column.levels;
  const untouched = before.filter((level) => targetOf(level) < 0);
  const levels = new Map(
    [...untouched, ...targets].filter((level) => level !== null).map((level) => [textOf(level), level]),
  );
  const places = new Map([...levels.keys()].map((key, place): [string | null, number] => [key, place]));
  const placeOf = (value: Value) => places.get(keyOf(targetOf(value) < 0 ? value : targets[targetOf(value)])) ?? -1;
  const entries = gatherInts(Int32Array.from(before, placeOf), column.entries(), placeOf(null));
  return new CategoricalVector(codesOf(entries, levels.size), vectorFrom([...levels.values()]), column.isOrdered);
}
