import { type Arena, beside, owned, withScratch } from "../../kernels/arena.js";
import type { Argument } from "../../kernels/call.js";
import { call, callInParts, out, withAddresses } from "../../kernels/call.js";
import { rowRange } from "../arrays/rows.js";
import { CategoricalVector } from "../vectors/coded-column.js";
import { type Column, compareValues } from "../vectors/column.js";
import { ListVector } from "../vectors/list-vector.js";
import { NumberVector } from "../vectors/number-vector.js";
import type { StringVector } from "../vectors/string-vector.js";
import { type Vector, vectorOf } from "../vectors/vector.js";

export interface SortKey {
  readonly column: Column;
  readonly descending?: boolean;
}

/**
 * The rows in sorted order: stable, text by code point, categoricals by level, NaN above every number, and missing
 * last in either direction unless `missingFirst`.
 */
export function sortedRows(keys: readonly SortKey[], length: number, missingFirst = false): Int32Array {
  if (keys.length === 0 || length <= 1) return rowRange(0, length);
  const args = keys.flatMap(({ column, descending }) => described(sortable(column), descending, missingFirst));
  return withScratch((scratch) => owned(sortIn(scratch, args, length).rows));
}

/** The rank of each row within its group, from 1 on. Missing values rank last. The result lies in `arena`. */
export function ranksWithin(
  { groups, size }: { groups: Int32Array; size: number },
  { column, descending }: SortKey,
  isDense: boolean,
  arena: Arena,
): Int32Array {
  const { length } = groups;
  const ranks = arena.array(Int32Array, length);
  if (length === 0) return ranks;
  withScratch((scratch) => {
    const keys = [IDS, groups, null, null, null, null, false, false, ...described(sortable(column), descending)];
    const { sort, cuts, parts } = sortIn(scratch, keys, length);
    const firsts = scratch.array(Int32Array, size + 2).fill(0, 0, 1);
    call("groupEnds", groups, length, size, firsts.subarray(1));
    if (isDense) cuts[1] = length;
    callInParts("rankSorted", isDense ? 1 : parts, sort, cuts, groups, firsts, isDense, ranks);
  });
  return ranks;
}

/** Sorts by keys that are `described`. It gives the rows in order, and the sort and its stretches for further kernels. */
function sortIn(scratch: Arena, keys: readonly Argument[], length: number) {
  return withAddresses(keys, (numbers) => {
    const rows = scratch.array(Int32Array, length);
    const [words, spareWords, spareRows] = [8, 8, 4].map((size) => scratch.reserve(length * size));
    const table = scratch.copy(Int32Array.from(numbers)).byteOffset;
    const sort = scratch.copy(
      Int32Array.of(table, keys.length / KEY_SIZE, words, rows.byteOffset, spareWords, spareRows),
    );
    const cuts = scratch.array(Int32Array, Math.ceil(length / ROWS_IN_PART) + 2);
    callInParts("startSort", cuts.length - 2, sort, ROWS_IN_PART, length);
    const parts = call("divideSort", sort, length, ROWS_IN_PART, cuts);
    callInParts("finishSort", parts, sort, cuts);
    return { rows, sort, cuts, parts };
  });
}

const [FLOATS, TEXT, IDS] = [0, 1, 2];
const KEY_SIZE = 8;

/** What one thread sorts at a time: few enough rows to stay in its cache. kernels/assembly/sort/radix.ts has the method. */
const ROWS_IN_PART = 1 << 15;

/** For each row, an unsigned word that never falls in sorted order, and is quick to find. Many rows may share one. */
export function leadingWords({ column, descending }: SortKey, missingFirst = false): Uint32Array {
  const vector = sortable(column);
  const words = beside(Uint32Array, vector.length, vector instanceof NumberVector ? vector.values : vector.starts);
  withAddresses(described(vector, descending, missingFirst), (key) =>
    call("leadingWords", Int32Array.from(key), words.length, out(words)),
  );
  return words;
}

/** Compares a row of one column with a row of another of the same type, as `sortedRows` orders them. */
export function compareRows(
  a: Column,
  i: number,
  b: Column,
  j: number,
  descending = false,
  missingFirst = false,
): number {
  const [x, y] = [a.get(i), b.get(j)];
  if (x === null || y === null) return missingFirst ? compareValues(y, x) : compareValues(x, y);
  const order =
    a instanceof CategoricalVector && b instanceof CategoricalVector
      ? a.codes[i] - b.codes[j]
      : a.dataType.isSpelled
        ? compareInstants(vectorOf(a), i, vectorOf(b), j)
        : compareValues(x, y);
  return descending ? -order : order;
}

/** Their text does not order as they do: `.5Z` sorts before `Z`, and year 10000 before 9999. */
function compareInstants(a: Vector, i: number, b: Vector, j: number): number {
  if (!(a instanceof NumberVector && b instanceof NumberVector)) return 0;
  return a.values[i] - b.values[j] || a.residualAt(i) - b.residualAt(j);
}

/** A key as the kernels take it. */
function described(vector: NumberVector | StringVector, descending = false, missingFirst = false): Argument[] {
  const order = [descending, missingFirst];
  if (vector instanceof NumberVector)
    return [FLOATS, vector.values, null, null, vector.valid, vector.residual, ...order];
  const { bytes, starts, ends, valid } = vector.forKernels();
  return [TEXT, bytes, starts, ends, valid, null, ...order];
}

function sortable(column: Column): NumberVector | StringVector {
  if (column instanceof CategoricalVector) {
    return new NumberVector("int", Float64Array.from(rowRange(0, column.pool.length))).take(column.entries());
  }
  const vector = vectorOf(column);
  return vector instanceof ListVector ? ranksOf(vector) : vector;
}

function ranksOf(vector: ListVector): NumberVector {
  const lists = vector.toArray();
  const order = Array.from(lists.keys()).sort((a, b) => compareValues(lists[a], lists[b]));
  const ranks = new Float64Array(lists.length);
  for (let i = 1; i < order.length; i++) {
    ranks[order[i]] = ranks[order[i - 1]] + Math.sign(compareValues(lists[order[i]], lists[order[i - 1]]));
  }
  return new NumberVector("int", ranks, vector.valid);
}
