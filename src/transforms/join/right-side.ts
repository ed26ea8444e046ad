import { type Batch, slices } from "../../columns/batch.js";
import type { Context } from "../../stream/context.js";
import type { SharedSide, SideInput } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";

/** The right side of a join: one batch in memory if it fits there with an index, and else a store on disk. */
export class RightSide implements SideInput {
  readonly store: BatchStore;
  table: Batch | undefined;
  /** For the copies of a join to tell each other what they have seen. */
  flags: Int32Array = new Int32Array(new SharedArrayBuffer(4));

  constructor(private readonly context: Context) {
    this.store = new BatchStore(context);
  }

  /** No rows, with the final columns and types. */
  get empty(): Batch {
    return this.table?.slice(0, 0) ?? this.store.empty;
  }

  batches(): Iterable<Batch> {
    return this.table ? slices(this.table, this.context.batchSize) : this.store.batches();
  }

  push(batch: Batch): void {
    this.store.add(batch);
  }

  finish(): void {
    const { store } = this;
    const lease = this.context.lease();
    const indexBytes = store.rows * INDEX_BYTES_PER_ROW;
    // While the rows are being copied into one batch, they are in memory twice.
    const fits = !store.hasSpilled && store.byteLength < MOST_BYTES && lease.hold(store.byteLength + indexBytes);
    if (fits || store.rows === 0) {
      this.table = store.whole();
      store.clear();
    } else {
      lease.hold(0);
      store.spill();
    }
  }

  share(): SharedSide {
    return { table: this.table ?? this.empty, flags: this.flags };
  }

  adopt({ table, flags }: SharedSide): void {
    this.table = table;
    this.flags = flags ?? this.flags;
  }
}

const INDEX_BYTES_PER_ROW = 32;
/** One batch holds at most 2 GB of text. */
const MOST_BYTES = 2 ** 31;
