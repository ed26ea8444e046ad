import { absentRows, placesOf, rowsById } from "../arrays/rows.js";
import type { Column } from "../vectors/column.js";
import { COLUMN_OVERHEAD } from "../vectors/column.js";
import { concatColumns } from "./concat.js";

/** An append-only column of any type, indexed in order of arrival. Text stays as typed, so it can still widen. */
export class ChunkedColumn {
  length = 0;
  /** Each chunk is more than twice as long as the next, so there are few, and a value is copied only a few times. */
  private chunks: Column[] = [];

  /** Appends values, and returns the index of the first. */
  put(values: Column): number {
    const { chunks } = this;
    let [from, length] = [chunks.length, values.length];
    while (from > 0 && chunks[from - 1].length <= length * 2) length += chunks[--from].length;
    chunks.push(from === chunks.length ? values.compact() : concatColumns([...chunks.splice(from), values]));
    this.length += values.length;
    return this.length - values.length;
  }

  /** The values at the given indexes, in the type that holds all so far. -1 gives missing. */
  get(numbers: Int32Array): Column {
    const { chunks } = this;
    if (chunks.length === 1) return chunks[0].take(numbers);
    const chunkOf = absentRows(numbers.length);
    const within = numbers.slice();
    for (let i = 0; i < numbers.length; i++) {
      if (numbers[i] < 0) continue;
      for (chunkOf[i] = 0; within[i] >= chunks[chunkOf[i]].length; ) within[i] -= chunks[chunkOf[i]++].length;
    }
    const { offsets, rows } = rowsById(chunkOf, chunks.length);
    const parts = chunks.map((chunk, k) => chunk.take(rows.slice(offsets[k], offsets[k + 1]).map((i) => within[i])));
    return concatColumns(parts).take(placesOf(rows, numbers.length));
  }

  /** Whether so few values are still `needed` that compacting with `keep` is worth its cost. */
  isWasteful(needed: number): boolean {
    return this.length > needed * 2 + 1024;
  }

  /** Drops all but the given values, and renumbers those from 0. */
  keep(numbers: Int32Array): void {
    this.chunks = [this.get(numbers).compact()];
    this.length = numbers.length;
  }

  get byteLength(): number {
    return this.chunks.reduce((bytes, chunk) => bytes + chunk.byteLength + COLUMN_OVERHEAD, 0);
  }
}
