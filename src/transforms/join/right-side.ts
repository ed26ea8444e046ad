import { type Batch, slices } from "../../columns/batch/batch.js";
import { BatchAccumulator } from "../../columns/batch/batch-accumulator.js";
import type { Context } from "../../stream/context/context.js";
import type { Lease } from "../../stream/context/memory.js";
import type { SharedSide, SideInput } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { RightIndex } from "./right-index.js";

/** The right side of a join: one batch in memory if it fits there with an index, and else a store on disk. */
export class RightSide implements SideInput {
  readonly store: BatchStore;
  table: Batch | undefined;
  /** The rows so far, for as long as they fit in memory. */
  private accumulator: BatchAccumulator | undefined;
  /** The indexes over the table, by how they compare keys. */
  readonly indexes = new Map<string, RightIndex>();
  private readonly lease: Lease;

  constructor(private readonly context: Context) {
    this.store = new BatchStore(context);
    this.lease = context.lease();
    const accumulator = new BatchAccumulator(context.budget.limit);
    this.accumulator = accumulator;
    context.onClose(() => {
      accumulator.release();
      for (const index of this.indexes.values()) index.free();
    });
  }

  /** No rows, with the final columns and types. */
  get empty(): Batch {
    return this.table?.slice(0, 0) ?? this.store.empty;
  }

  batches(): Iterable<Batch> {
    return this.table ? slices(this.table, this.context.batchSize) : this.store.batches();
  }

  push(batch: Batch): void {
    const { accumulator, store, lease } = this;
    if (accumulator === undefined) {
      store.add(batch);
      return;
    }
    accumulator.add(batch);
    const bytes = accumulator.peakBytes + accumulator.rows * INDEX_BYTES_PER_ROW;
    if (accumulator.rows === 0 || (lease.hold(bytes) && accumulator.peakBytes < MOST_BYTES)) return;
    this.accumulator = undefined;
    for (const part of slices(accumulator.take(), this.context.batchSize)) {
      store.add(part);
      store.spill();
    }
    accumulator.release();
    lease.hold(0);
  }

  finish(): void {
    this.table = this.accumulator?.take();
    this.store.spill();
  }

  share(): SharedSide {
    return {
      table: this.table ?? this.empty,
      indexes: [...this.indexes].map(([name, index]) => [name, index.share()]),
    };
  }

  adopt({ table, indexes = [] }: SharedSide): void {
    for (const [name, shared] of indexes) this.indexes.set(name, RightIndex.adopting(shared));
    this.table = table;
  }
}

const INDEX_BYTES_PER_ROW = 32;
/** One batch holds at most 2 GB of text. */
const MOST_BYTES = 2 ** 31;
