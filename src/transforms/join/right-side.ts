import { type Batch, slices } from "../../columns/batch/batch.js";
import { BatchAccumulator } from "../../columns/batch/batch-accumulator.js";
import { isScanned } from "../../columns/batch/concat-batches.js";
import type { Context } from "../../stream/context/context.js";
import type { Lease } from "../../stream/context/memory.js";
import type { SharedSide, SideInput } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";

/** The right side of a join: one batch in memory if it fits there with an index, and else a store on disk. */
export class RightSide implements SideInput {
  readonly store: BatchStore;
  table: Batch | undefined;
  /** The rows so far, for as long as they fit in memory. */
  private accumulator: BatchAccumulator | undefined = new BatchAccumulator(SharedArrayBuffer);
  private readonly lease: Lease;

  constructor(private readonly context: Context) {
    this.store = new BatchStore(context);
    this.lease = context.lease();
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
    lease.hold(0);
  }

  finish(): void {
    this.table = this.accumulator?.take();
    this.store.spill();
  }

  share(): SharedSide {
    const table = this.table ?? this.empty;
    const copied = table.columns.filter(
      (column) => !isScanned(column) || column.source.records.grid.bytes.buffer instanceof ArrayBuffer,
    );
    const ownBytes = copied.reduce((bytes, column) => bytes + column.byteLength, table.length * INDEX_BYTES_PER_ROW);
    return { table, ownBytes };
  }

  adopt({ table }: SharedSide): void {
    this.table = table;
  }
}

const INDEX_BYTES_PER_ROW = 32;
/** One batch holds at most 2 GB of text. */
const MOST_BYTES = 2 ** 31;
