import { type Batch, slices } from "../../columns/batch/batch.js";
import { BatchAccumulator } from "../../columns/batch/batch-accumulator.js";
import type { Context } from "../context/context.js";
import type { Lease } from "../context/memory.js";
import { BatchStore } from "./batch-store.js";

/** One batch holds at most 2 GB of text. */
const MOST_BYTES = 2 ** 31;

interface HoldOptions {
  /** The extra memory that the caller needs for each row of an in-memory table, as for an index. */
  readonly bytesPerRow?: number;
  /** Maps a batch on its way to the store. `rows` is the number of rows before it. */
  stored?(batch: Batch, rows: number): Batch;
}

/** All the rows of an input: one table in the heap while that fits the budget, and else a store on disk. */
export class HeldRows {
  readonly store: BatchStore;
  private accumulator: BatchAccumulator | undefined;
  private readonly lease: Lease;

  constructor(
    private readonly context: Context,
    private readonly how: HoldOptions,
  ) {
    this.store = new BatchStore(context);
    this.lease = context.lease();
    const accumulator = new BatchAccumulator(context.budget.limit);
    this.accumulator = accumulator;
    context.onClose(() => accumulator.release());
  }

  get usesStore(): boolean {
    return this.accumulator === undefined;
  }

  add(batch: Batch): void {
    const { accumulator } = this;
    if (accumulator === undefined) {
      this.store.add(this.how.stored?.(batch, this.store.rows) ?? batch);
      return;
    }
    accumulator.add(batch);
    const { peakBytes, rows } = accumulator;
    const fits = this.lease.hold(peakBytes + rows * (this.how.bytesPerRow ?? 0)) && peakBytes < MOST_BYTES;
    if (rows > 0 && !fits) this.useStore();
  }

  /** Moves the rows so far to disk, and has all later ones go to the store. */
  useStore(): void {
    const { accumulator, store, context } = this;
    this.accumulator = undefined;
    for (const part of accumulator?.isEmpty === false ? slices(accumulator.take(), context.batchSize) : []) {
      this.add(part);
      store.spill();
    }
    accumulator?.release();
    this.lease.hold(0);
  }

  /** The table, unless the rows are in the store. It is borrowed until the context closes. */
  take(): Batch | undefined {
    return this.accumulator?.take();
  }
}
