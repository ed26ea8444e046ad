import { FLOAT, FLOAT_WORDS } from "../arrays/float-bits.js";
import { grown } from "../arrays/rows.js";
import { viewOf } from "../bytes/byte-buffer.js";
import { listKey } from "../vectors/column.js";
import { ListVector } from "../vectors/list-vector.js";
import type { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import type { Vector } from "../vectors/vector.js";
import { IdCounter, LOT_SIZE, lot, WordTable } from "./word-table.js";

/** Numbers the distinct values of vectors of one kind. -0 equals 0, NaN equals itself, and 1 equals 1.0. */
export class ValueTable {
  private readonly table: WordTable;
  /** `id + 1` for the whole numbers below its length, which need no hashing. Sized once, by the first vector. */
  private small: Int32Array | undefined;

  constructor(private readonly counter = new IdCounter()) {
    this.table = new WordTable(counter);
  }

  /** Each row's id. A new value takes the next id if `insert`, and gives -1 otherwise. */
  ids(vector: Vector, insert: boolean): Int32Array {
    const ids = new Int32Array(vector.length);
    const fill = this.fillerFor(vector instanceof ListVector ? listKeys(vector) : vector, ids, insert);
    for (let row = 0; row < ids.length; this.table.lookUp(ids, insert)) row = fill(row);
    return ids;
  }

  get byteLength(): number {
    return this.table.byteLength + Math.min(this.small?.byteLength ?? 0, this.counter.size * 64);
  }

  /**
   * A filler puts the keys from a row on in the lot, and returns the row at which it stopped. Missing values and small
   * numbers get their ids at once, so a new one of those waits until the keys before it have theirs.
   */
  private fillerFor(vector: NumberVector | StringVector, ids: Int32Array, insert: boolean): (row: number) => number {
    if (vector instanceof StringVector) {
      const view = viewOf(vector.bytes);
      return (row) => this.fillWithText(vector, view, row, ids, insert);
    }
    // Batches of few rows are often those of thousands of columns, each with a table.
    const least = Math.min(1 << 16, vector.length * 256);
    this.small ??= new Int32Array(Math.max(least, Math.min(vector.length * 2, 1 << 26)));
    const { small } = this;
    return (row) => this.fillWithNumbers(vector, small, row, ids, insert);
  }

  private fillWithText(text: StringVector, view: DataView, from: number, ids: Int32Array, insert: boolean): number {
    const { bytes, starts, ends, valid } = text;
    const { words, offsets, rows } = lot;
    let row = from;
    let count = 0;
    for (let to = 0; row < ids.length && count < LOT_SIZE; row++) {
      if (valid !== null && valid[row] === 0) {
        if (insert && this.counter.missing < 0 && count > 0) break;
        ids[row] = this.missingId(insert);
        continue;
      }
      const end = ends[row];
      let at = starts[row];
      if (to + ((end - at) >> 2) >= words.length) {
        if (count === 0) lot.words = grown(words, ((end - at) >> 2) + 1);
        break;
      }
      for (; at + 4 <= end; at += 4) words[to++] = view.getInt32(at, true);
      // The last word holds the 0 to 3 bytes left over under a leading 1, which keeps "a" apart from "a\0".
      const top = 1 << ((end - at) << 3);
      words[to++] = top | ((top - 1) & (at + 4 <= bytes.length ? view.getInt32(at, true) : lastWord(bytes, at)));
      rows[count++] = row;
      offsets[count] = to;
    }
    lot.count = count;
    return row;
  }

  private fillWithNumbers(
    numbers: NumberVector,
    small: Int32Array,
    from: number,
    ids: Int32Array,
    insert: boolean,
  ): number {
    const { values, valid, residual } = numbers;
    const { counter } = this;
    const { words, offsets, rows } = lot;
    let row = from;
    let count = 0;
    for (let to = 0; row < ids.length && count < LOT_SIZE; row++) {
      const value = values[row];
      if (valid !== null && valid[row] === 0) {
        if (insert && counter.missing < 0 && count > 0) break;
        ids[row] = this.missingId(insert);
      } else if ((value | 0) === value && value >= 0 && value < small.length) {
        if (insert && small[value | 0] === 0) {
          if (count > 0) break;
          small[value | 0] = ++counter.size;
        }
        ids[row] = small[value | 0] - 1;
      } else {
        FLOAT[0] = value;
        words[to++] = Number.isNaN(value) ? -1 : FLOAT_WORDS[0];
        words[to++] = Number.isNaN(value) ? -1 : FLOAT_WORDS[1];
        if (residual !== null && residual[row] !== 0) words[to++] = residual[row];
        rows[count++] = row;
        offsets[count] = to;
      }
    }
    lot.count = count;
    return row;
  }

  private missingId(insert: boolean): number {
    const { counter } = this;
    if (insert && counter.missing < 0) counter.missing = counter.size++;
    return counter.missing;
  }
}

/** The up to three bytes from `at` to the end, as a little-endian word. */
function lastWord(bytes: Buffer, at: number): number {
  let word = 0;
  for (let i = bytes.length - 1; i >= at; i--) word = (word << 8) | bytes[i];
  return word;
}

export function listKeys(lists: ListVector): StringVector {
  return StringVector.from(lists.toArray().map((list) => (Array.isArray(list) ? listKey(list) : null)));
}

/** The row in which each id from `from` up to `to` first occurs. New ids are handed out in row order. */
export function firstRows(ids: Int32Array, from: number, to: number): Int32Array {
  const rows = new Int32Array(to - from);
  for (let row = 0, next = from; next < to; row++) if (ids[row] === next) rows[next++ - from] = row;
  return rows;
}
