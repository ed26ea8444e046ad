import type { Batch } from "../../columns/batch/batch.js";
import { beside } from "../../kernels/arena.js";
import { call, inOut, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import { DEFAULT_BATCH_SIZE } from "../../stream/context/context.js";
import type { KeyedScan } from "./keyed-stream.js";

/** Keeps the first `limit` rows of each key. */
export class FirstRows implements KeyedScan {
  private readonly counts = new Region(Float64Array);

  constructor(private readonly limit: number) {}

  get byteLength(): number {
    return this.counts.byteLength;
  }

  apply(batch: Batch, ids: Int32Array, size: number): Batch {
    const rows = beside(Int32Array, ids.length, ids);
    const kept = call("earlyRows", inOut(this.counts.reserve(size)), ids, ids.length, this.limit, out(rows));
    return kept === batch.length ? batch : batch.take(rows.subarray(0, kept));
  }

  /** Each key, as often as it was kept. */
  *history(keys: Batch): Iterable<Batch> {
    const counts = this.counts.copy(keys.length);
    this.counts.free();
    let rows: number[] = [];
    for (let id = 0; id < keys.length; id++) {
      for (let left = counts[id]; left > 0; left--) {
        if (rows.push(id) < DEFAULT_BATCH_SIZE) continue;
        yield keys.take(rows);
        rows = [];
      }
    }
    yield keys.take(rows);
  }
}
