import { grown, rowRange } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { concatColumns } from "../../columns/unify/concat.js";
import type { Column } from "../../columns/vectors/column.js";
import { COLUMN_OVERHEAD } from "../../columns/vectors/column.js";
import { validityOf } from "../../columns/vectors/vector.js";
import type { KeyedScan } from "../keyed/keyed-stream.js";

/** Replaces missing values with the latest value of the same key. */
export class FillDown implements KeyedScan {
  private readonly latest = new Map<string, LatestValues>();

  constructor(private readonly namesIn: (batch: Batch) => readonly string[]) {}

  get byteLength(): number {
    return [...this.latest.values()].reduce((bytes, values) => bytes + values.byteLength, 0);
  }

  apply(batch: Batch, ids: Int32Array, size: number): Batch {
    for (const name of this.namesIn(batch)) if (!this.latest.has(name)) this.latest.set(name, new LatestValues());
    return batch.withColumns(
      batch.columns.map((column, i) => this.latest.get(batch.names[i])?.fill(column, ids, size) ?? column),
    );
  }

  history(keys: Batch): Batch[] {
    const ids = rowRange(0, keys.length);
    return [[...this.latest].reduce((rows, [name, values]) => rows.with(name, values.of(ids)), keys)];
  }
}

/**
 * The latest value of one column for each key. Each batch leaves a chunk with the values that it changed, so a batch
 * costs the same however many keys there are. The chunks are rewritten as one when most of what they hold is stale.
 */
class LatestValues {
  private chunks: Column[] = [];
  private chunkBytes = 0;
  private liveBytes = 0;
  /** For each key, the chunk that has its value, or -1. */
  private chunkOf = new Int32Array(0);
  /** For each key, the row of its value in that chunk. */
  private rowOf = new Int32Array(0);

  get byteLength(): number {
    return this.chunkBytes + this.chunkOf.byteLength * 2;
  }

  fill(column: Column, ids: Int32Array, size: number): Column {
    this.chunkOf = grown(this.chunkOf, size, -1);
    this.rowOf = grown(this.rowOf, size);
    const { chunkOf, rowOf } = this;
    const valid = validityOf(column);
    const here = this.chunks.length;
    const sources = new Int32Array(ids.length);
    const changed: number[] = [];
    const carried = { chunks: [] as number[], rows: [] as number[] };
    // Until the loop ends, `rowOf` points into `column` for the keys whose chunk is `here`.
    for (let row = 0; row < ids.length; row++) {
      const id = ids[row];
      if (valid === null || valid[row] === 1) {
        if (chunkOf[id] !== here) changed.push(id);
        chunkOf[id] = here;
        rowOf[id] = sources[row] = row;
      } else if (chunkOf[id] === here) sources[row] = rowOf[id];
      else if (chunkOf[id] < 0) sources[row] = row;
      else {
        sources[row] = ids.length + carried.rows.length;
        carried.chunks.push(chunkOf[id]);
        carried.rows.push(rowOf[id]);
      }
    }
    const pool =
      carried.rows.length === 0 ? column : concatColumns([column, this.gather(carried.chunks, carried.rows)]);
    this.keep(column.take(Int32Array.from(changed, (id) => rowOf[id])), changed, size);
    return valid === null ? column : pool.take(sources);
  }

  /** The latest values of some keys. */
  of(ids: Int32Array): Column {
    return this.gather(
      ids.map((id) => this.chunkOf[id] ?? -1),
      ids.map((id) => this.rowOf[id]),
    );
  }

  private keep(values: Column, ids: readonly number[], size: number): void {
    if (ids.length === 0) return;
    const chunk = values.compact();
    for (let row = 0; row < ids.length; row++) this.rowOf[ids[row]] = row;
    this.chunks.push(chunk);
    this.chunkBytes += chunk.byteLength + COLUMN_OVERHEAD;
    if (this.chunkBytes < this.liveBytes * 2 + size * 8 + COLUMN_OVERHEAD * 4) return;
    this.chunks = [this.of(rowRange(0, size)).compact()];
    this.chunkBytes = this.liveBytes = this.chunks[0].byteLength;
    for (let id = 0; id < size; id++) {
      this.chunkOf[id] = Math.min(this.chunkOf[id], 0);
      this.rowOf[id] = id;
    }
  }

  private gather(chunks: ArrayLike<number>, rows: ArrayLike<number>): Column {
    const wanted = new Map<number, number[]>();
    for (let i = 0; i < chunks.length; i++) {
      if (chunks[i] >= 0 && !wanted.get(chunks[i])?.push(i)) wanted.set(chunks[i], [i]);
    }
    const places = new Int32Array(chunks.length).fill(-1);
    let place = 0;
    const parts = Array.from(wanted, ([chunk, indexes]) => {
      for (const i of indexes) places[i] = place++;
      return this.chunks[chunk].take(Int32Array.from(indexes, (i) => rows[i]));
    });
    return concatColumns(parts).take(places);
  }
}
