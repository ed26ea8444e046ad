import { grown } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { DEFAULT_BATCH_SIZE } from "../../stream/context/context.js";
import type { KeyedScan } from "./keyed-stream.js";

/** Keeps the first `limit` rows of each key. */
export class FirstRows implements KeyedScan {
  private counts = new Float64Array(0);

  constructor(private readonly limit: number) {}

  get byteLength(): number {
    return this.counts.byteLength;
  }

  apply(batch: Batch, ids: Int32Array, size: number): Batch {
    this.counts = grown(this.counts, size);
    const { counts, limit } = this;
    const rows = new Int32Array(ids.length);
    let kept = 0;
    for (let row = 0; row < ids.length; row++) {
      if (counts[ids[row]] === limit) continue;
      counts[ids[row]]++;
      rows[kept++] = row;
    }
    return kept === batch.length ? batch : batch.take(rows.subarray(0, kept));
  }

  /** Each key, as often as it was kept. */
  *history(keys: Batch): Iterable<Batch> {
    let rows: number[] = [];
    for (let id = 0; id < keys.length; id++) {
      for (let left = this.counts[id]; left > 0; left--) {
        if (rows.push(id) < DEFAULT_BATCH_SIZE) continue;
        yield keys.take(rows);
        rows = [];
      }
    }
    yield keys.take(rows);
  }
}
