import { constantFloats, withOffsetMask } from "../../columns/arrays/constants.js";
import { bothValid, rowRange, rowsWhere, tidyValidity } from "../../columns/arrays/rows.js";
import { levelCodes } from "../../columns/dictionary/recode.js";
import { ValueTable } from "../../columns/hash/value-table.js";
import type { Value } from "../../columns/types/names.js";
import { CategoricalVector } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { compareValues } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { textOf, type Vector, vectorFrom, vectorOf } from "../../columns/vectors/vector.js";
import { quoted } from "../../errors/weir-error.js";
import { beside } from "../../kernels/arena.js";
import { call, out } from "../../kernels/call.js";
import type { Arguments } from "../core/arguments.js";
import type { ScalarFunction } from "../core/function-kinds.js";
import { alike } from "./common-type.js";

/** The outcomes of comparing two values, as bits. NaN is `UNORDERED` against every number, itself included. */
const [LESS, EQUAL, GREATER, UNORDERED] = [1, 2, 4, 8];

export const comparisonOperators: readonly ScalarFunction[] = [
  equality(
    "a == b",
    "Equal. It never coerces, but a text literal beside a date, time or categorical is read as one.",
    EQUAL,
  ),
  equality("a != b", "Not equal.", LESS | GREATER | UNORDERED),
  ordering("a < b", "Less. Text goes by code point, and an ordered categorical by level.", LESS),
  ordering("a <= b", "Less or equal.", LESS | EQUAL),
  ordering("a > b", "Greater.", GREATER),
  ordering("a >= b", "Greater or equal.", GREATER | EQUAL),
  { signature: "x in list", description: "Whether x equals an item, as in x in [1, 2].", apply: isIn },
];

function equality(signature: string, description: string, accepted: number): ScalarFunction {
  return {
    signature,
    description,
    apply(args) {
      const [a, b] = alike(args, [args.column(0), args.column(1)]);
      return compared(vectorOf(a), vectorOf(b), accepted);
    },
  };
}

function ordering(signature: string, description: string, accepted: number): ScalarFunction {
  return {
    signature,
    description,
    apply(args) {
      const columns = args.all((index) => args.ordered(index));
      const categorical = columns.find((column) => column instanceof CategoricalVector);
      const [a, b] = categorical
        ? columns.map((column, index) => levelsOf(args, index, column, categorical))
        : alike(args, columns).map(vectorOf);
      return compared(a, b, accepted);
    },
  };
}

/** Each value's place among the levels of the categorical beside it. */
function levelsOf(args: Arguments, index: number, column: Column, { pool }: CategoricalVector): NumberVector {
  if (column.type === "null") return NumberVector.missing(column.length);
  const levels = pool.toArray().map(textOf);
  if (column instanceof CategoricalVector) {
    if (column.pool !== pool && textOf(column.levels.map(textOf)) !== textOf(levels))
      throw args.error(index, "TYPE_MISMATCH", "the two have different levels. Give both the same with categorize.");
    return levelCodes(column);
  }
  if (!args.isConstant(index))
    throw args.wrongType(index, "a categorical with the same levels", column, "Use categorize on it.");
  const level = levels.indexOf(textOf(args.constant(index)));
  if (level >= 0) return new NumberVector("int", constantFloats(level + 1, column.length));
  throw args.error(
    index,
    "TYPE_MISMATCH",
    `it is not a level. The levels are ${levels.slice(0, 12).map(quoted).join(", ")}.`,
  );
}

function compared(a: Vector, b: Vector, accepted: number): NumberVector {
  const results = beside(
    Float64Array,
    a.length,
    ...[a, b].map((one) => (one instanceof NumberVector ? one.values : one.starts)),
  );
  if (a instanceof NumberVector && b instanceof NumberVector) compareNumbers(a, b, accepted, results);
  else if (a instanceof StringVector && b instanceof StringVector) {
    const spans = [a.forKernels(), b.forKernels()].flatMap(({ bytes, starts, ends }) => [bytes, starts, ends]);
    call("compareText", ...spans, results.length, accepted, out(results));
  } else if (a instanceof ListVector && b instanceof ListVector) {
    for (let row = 0; row < results.length; row++)
      results[row] = Number((accepted & (compareValues(a.get(row), b.get(row)) === 0 ? EQUAL : UNORDERED)) !== 0);
  } else results.fill(0);
  return new NumberVector("bool", results, bothValid(a.valid, b.valid));
}

/** Residuals break ties between equal floats. */
function compareNumbers(a: NumberVector, b: NumberVector, accepted: number, results: Float64Array): void {
  const [x, y] = [a.values, b.values];
  call("compareNumbers", ...withOffsetMask(x), ...withOffsetMask(y), results.length, accepted, out(results));
  if (a.residual === null && b.residual === null) return;
  for (let row = 0; row < results.length; row++) {
    if (x[row] === y[row]) results[row] = (accepted >> (1 + Math.sign(a.residualAt(row) - b.residualAt(row)))) & 1;
  }
}

function isIn(args: Arguments): Column {
  const list = args.isConstant(1) ? args.constant(1) : undefined;
  if (!Array.isArray(list)) return isInLists(args);
  const [x, items] = alike(args, [args.column(0), itemsOf(args, list)]).map(vectorOf);
  const table = tables.get(list)?.get(x.type) ?? tableOf(list, x.type, items);
  const ids = table.ids(x, false);
  const found = beside(Float64Array, ids.length, ids);
  for (let row = 0; row < ids.length; row++) found[row] = +(ids[row] >= 0);
  // As with a chain of ==, a missing item leaves every row unknown that no other item matches.
  const known = items.valid?.includes(0) ? tidyValidity(new Uint8Array(found)) : null;
  return new NumberVector("bool", found, bothValid(x.valid, known));
}

function itemsOf(args: Arguments, list: readonly unknown[]): Column {
  const items = itemColumns.get(list) ?? vectorFrom(list);
  itemColumns.set(list, items);
  if (items.type !== "string" || list.every((item) => item === null || typeof item === "string")) return items;
  throw args.error(1, "TYPE_MISMATCH", "its items must have one type.");
}

/** A list may be long, so what is made of it is kept from batch to batch. */
const itemColumns = new WeakMap<readonly unknown[], Column>();
const tables = new WeakMap<readonly unknown[], Map<string, ValueTable>>();

function tableOf(list: readonly unknown[], type: string, items: Vector): ValueTable {
  const table = new ValueTable();
  table.ids(items.take(rowsWhere(items.length, (row) => items.has(row) && !Number.isNaN(items.get(row)))), true);
  tables.set(list, (tables.get(list) ?? new Map()).set(type, table));
  return table;
}

function isInLists(args: Arguments): Column {
  const [x, lists] = [args.column(0), vectorOf(args.column(1))];
  if (lists.type === "null") return NumberVector.missing(args.rows, "bool");
  if (!(lists instanceof ListVector)) throw args.wrongType(1, "a list", lists, "Write one as [1, 2].");
  const matches = (value: Value) => (item: Value) => typeof item === typeof value && compareValues(item, value) === 0;
  const found = Float64Array.from(rowRange(0, args.rows), (row) => +(lists.get(row)?.some(matches(x.get(row))) ?? 0));
  return new NumberVector("bool", found, bothValid(vectorOf(x).valid, lists.valid));
}
