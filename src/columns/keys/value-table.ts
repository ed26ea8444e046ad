import { viewOf } from "../byte-buffer.js";
import { listKey } from "../column.js";
import { ListVector } from "../list-vector.js";
import { NumberVector } from "../number-vector.js";
import { StringVector } from "../string-vector.js";
import type { Vector } from "../vector.js";
import { WordTable } from "./word-table.js";

/** Hands out ids in order. Tables that share one never give the same id to two values. */
export class IdCounter {
  size = 0;
  /** The id of the missing value, or -1 while none was seen. */
  missing = -1;
}

/** Numbers the distinct values of vectors of one kind. -0 equals 0, NaN equals itself, and 1 equals 1.0. */
export class ValueTable {
  private readonly table = new WordTable();
  /** `id + 1` for the whole numbers below its length, which need no hashing. Sized once, by the first vector. */
  private small: Int32Array | undefined;

  constructor(private readonly counter = new IdCounter()) {}

  /** Each row's id. A new value takes the next id if `insert`, and gives -1 otherwise. */
  ids(vector: Vector, insert: boolean): Int32Array {
    const ids = new Int32Array(vector.length);
    if (vector instanceof NumberVector) this.numberIds(vector, ids, insert);
    else this.stringIds(vector instanceof ListVector ? listKeys(vector) : vector, ids, insert);
    return ids;
  }

  get byteLength(): number {
    return this.table.byteLength + Math.min(this.small?.byteLength ?? 0, this.counter.size * 64);
  }

  private stringIds({ bytes, starts, ends, valid }: StringVector, ids: Int32Array, insert: boolean): void {
    const { table, counter } = this;
    const view = viewOf(bytes);
    let { key } = table;
    for (let row = 0; row < ids.length; row++) {
      if (valid !== null && valid[row] === 0) {
        ids[row] = this.missingId(insert);
        continue;
      }
      const end = ends[row];
      let at = starts[row];
      if (end - at >= key.length * 4) key = table.keyOf(((end - at) >> 2) + 1);
      let words = 0;
      for (; at + 4 <= end; at += 4) key[words++] = view.getInt32(at, true);
      // The last word holds the 0 to 3 bytes left over behind a leading 1, which keeps "a" apart from "a\0".
      let last = 1;
      for (; at < end; at++) last = (last << 8) | bytes[at];
      key[words++] = last;
      const id = table.lookUp(words, insert ? counter.size : -1);
      if (id === counter.size) counter.size++;
      ids[row] = id;
    }
  }

  private numberIds({ values, valid, rest }: NumberVector, ids: Int32Array, insert: boolean): void {
    // Batches of few rows are often those of thousands of columns, each with a table.
    const least = Math.min(1 << 16, values.length * 256);
    this.small ??= new Int32Array(Math.max(least, Math.min(values.length * 2, 1 << 26)));
    const { table, counter, small } = this;
    const { key } = table;
    for (let row = 0; row < ids.length; row++) {
      const value = values[row];
      if (valid !== null && valid[row] === 0) ids[row] = this.missingId(insert);
      else if ((value | 0) === value && value >= 0 && value < small.length) {
        if (insert && small[value | 0] === 0) small[value | 0] = ++counter.size;
        ids[row] = small[value | 0] - 1;
      } else {
        FLOAT[0] = value;
        key[0] = Number.isNaN(value) ? -1 : FLOAT_WORDS[0];
        key[1] = Number.isNaN(value) ? -1 : FLOAT_WORDS[1];
        key[2] = rest === null ? 0 : rest[row];
        ids[row] = table.lookUp(key[2] === 0 ? 2 : 3, insert ? counter.size : -1);
        if (ids[row] === counter.size) counter.size++;
      }
    }
  }

  private missingId(insert: boolean): number {
    const { counter } = this;
    if (insert && counter.missing < 0) counter.missing = counter.size++;
    return counter.missing;
  }
}

/** The two words of a float, low one first. */
export const FLOAT = new Float64Array(1);
export const FLOAT_WORDS = new Int32Array(FLOAT.buffer);

export function listKeys(lists: ListVector): StringVector {
  return StringVector.from(lists.toArray().map((list) => (Array.isArray(list) ? listKey(list) : null)));
}

/** The row in which each id from `from` up to `to` first occurs. New ids are handed out in row order. */
export function firstRows(ids: Int32Array, from: number, to: number): Int32Array {
  const rows = new Int32Array(to - from);
  for (let row = 0, next = from; next < to; row++) if (ids[row] === next) rows[next++ - from] = row;
  return rows;
}
