import { FLOAT, FLOAT_WORDS } from "../arrays/float-bits.js";
import { rowRange } from "../arrays/rows.js";
import { CategoricalVector } from "../vectors/coded-column.js";
import { type Column, compareValues } from "../vectors/column.js";
import { ListVector } from "../vectors/list-vector.js";
import { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import { type Vector, vectorOf } from "../vectors/vector.js";
import { radixSort } from "./radix-sort.js";

export interface SortKey {
  readonly column: Column;
  readonly descending?: boolean;
}

/**
 * The rows in sorted order: stable, text by code point, categoricals by level, NaN above every number, and missing
 * last in either direction unless `missingFirst`.
 *
 * A row's keys are seen as one long run of unsigned 32-bit words. Rows are radix-sorted by the first word, then each
 * run of ties by the next, so that a later word is computed only where it matters.
 */
export function sortedRows(keys: readonly SortKey[], length: number, missingFirst = false): Int32Array {
  const levels = keys.flatMap((key) => levelsOf(key, missingFirst));
  const rows = rowRange(0, length);
  const words = new Int32Array(length);
  const spare = { rows: new Int32Array(length), words: new Int32Array(length) };
  // The sorted runs whose ties are still being settled, innermost last. Long equal strings would overflow recursion.
  const open: { next: number; end: number; index: number; depth: number }[] = [];
  function sortRun(from: number, to: number, index: number, depth: number): void {
    levels[index].fill(rows, from, to, depth, words);
    radixSort(words, rows, from, to, spare);
    open.push({ next: from, end: to, index, depth });
  }
  if (levels.length > 0 && length > 1) sortRun(0, length, 0, 0);
  while (open.length > 0) {
    const run = open[open.length - 1];
    const start = firstTie(words, run.next, run.end);
    if (start === run.end) {
      open.pop();
      continue;
    }
    const word = words[start];
    for (run.next = start + 2; run.next < run.end && words[run.next] === word; ) run.next++;
    if (levels[run.index].continues(word, run.depth)) sortRun(start, run.next, run.index, run.depth + 1);
    else if (run.index + 1 < levels.length) sortRun(start, run.next, run.index + 1, 0);
  }
  return rows;
}

/** The first place in `from..to` whose word equals the next one, or `to`. */
function firstTie(words: Int32Array, from: number, to: number): number {
  for (let at = from; at + 1 < to; at++) if (words[at] === words[at + 1]) return at;
  return to;
}

/** For each row, an unsigned word that never falls in sorted order, and is quick to find. Many rows may share one. */
export function leadingWords(key: SortKey, missingFirst = false): Uint32Array {
  const vector = sortable(key.column);
  const { length, valid } = vector;
  const words = new Int32Array(length);
  valueLevel(vector, key).fill(rowRange(0, length), 0, length, 0, words);
  if (valid !== null) for (let row = 0; row < length; row++) if (valid[row] === 0) words[row] = missingFirst ? 0 : -1;
  return new Uint32Array(words.buffer);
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

/** One stretch of the words of a key. */
interface Level {
  /** Writes word number `depth` of `rows[from..to)` to the same places in `words`. */
  fill(rows: Int32Array, from: number, to: number, depth: number, words: Int32Array): void;
  /** Whether rows that tie on this word have another. */
  continues(word: number, depth: number): boolean;
}

function valueLevel(vector: NumberVector | StringVector, { descending }: SortKey): Level {
  const flip = descending ? -1 : 0;
  return vector instanceof StringVector ? stringLevel(vector, flip) : numberLevel(vector, flip);
}

function levelsOf(key: SortKey, missingFirst: boolean): Level[] {
  const vector = sortable(key.column);
  const values = valueLevel(vector, key);
  const { valid } = vector;
  if (valid === null) return [values];
  const presence: Level = {
    fill(rows, from, to, _depth, words) {
      for (let i = from; i < to; i++) words[i] = missingFirst ? valid[rows[i]] : 1 - valid[rows[i]];
    },
    continues: () => false,
  };
  return [presence, values];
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

/** A float's bits order as unsigned words once a positive one has its sign set and a negative one is inverted. */
function numberLevel({ values, valid, residual }: NumberVector, flip: number): Level {
  return {
    fill(rows, from, to, depth, words) {
      for (let i = from; i < to; i++) {
        const row = rows[i];
        FLOAT[0] = values[row] + 0;
        const sign = FLOAT_WORDS[1] >> 31;
        if (valid !== null && valid[row] === 0) words[i] = 0;
        else if (Number.isNaN(FLOAT[0])) words[i] = ~flip;
        else if (depth === 0) words[i] = FLOAT_WORDS[1] ^ (sign | 0x80000000) ^ flip;
        else words[i] = (depth === 1 || residual === null ? FLOAT_WORDS[0] ^ sign : residual[row] + 0x8000) ^ flip;
      }
    },
    continues: (_word, depth) => depth < (residual === null ? 1 : 2),
  };
}

/** A word is three bytes of text, then how many were left, up to 4 for "more follow". UTF-8 sorts by code point. */
function stringLevel({ bytes, starts, ends }: StringVector, flip: number): Level {
  return {
    fill(rows, from, to, depth, words) {
      for (let i = from; i < to; i++) {
        const at = starts[rows[i]] + depth * 3;
        const left = Math.min(ends[rows[i]] - at, 4);
        const text =
          (left > 0 ? bytes[at] << 24 : 0) | (left > 1 ? bytes[at + 1] << 16 : 0) | (left > 2 ? bytes[at + 2] << 8 : 0);
        words[i] = (text | left) ^ flip;
      }
    },
    continues: (word) => ((word ^ flip) & 0xff) === 4,
  };
}
