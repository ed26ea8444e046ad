import type { Batch } from "../../columns/batch/batch.js";
import { slices } from "../../columns/batch/batch.js";
import { compactBatch, concatBatches } from "../../columns/batch/concat-batches.js";
import { SchemaWidener } from "../../columns/batch/schema-widener.js";
import { COLUMN_OVERHEAD } from "../../columns/vectors/column.js";
import type { Context } from "../context/context.js";
import type { Lease } from "../context/memory.js";
import type { Extent } from "../context/scratch-file.js";

/**
 * Keeps batches in order, in memory while the budget allows and on disk after that. They can be replayed any number of
 * times, each conformed to the union of their columns and types.
 */
export class BatchStore {
  rows = 0;
  /** What all the rows would take in memory. */
  byteLength = 0;
  private readonly types = new SchemaWidener();
  private readonly lease: Lease;
  private spilled: Extent[] = [];
  private held: Batch[] = [];
  private heldBytes = 0;

  constructor(private readonly context: Context) {
    this.lease = context.lease();
  }

  /** No rows, with the final columns and types. */
  get empty(): Batch {
    return this.types.empty;
  }

  get hasSpilled(): boolean {
    return this.spilled.length > 0;
  }

  add(batch: Batch): void {
    this.types.add(batch);
    if (batch.length === 0) return;
    const kept = compactBatch(batch);
    this.held.push(kept);
    this.rows += kept.length;
    this.byteLength += kept.byteLength;
    this.heldBytes += kept.byteLength;
    // Once some rows are on disk, holding the rest would only crowd out the stages that still can stay in memory.
    if (!this.lease.hold(this.heldBytes) || (this.hasSpilled && this.heldBytes > pieceSize(this.context))) this.spill();
  }

  /** Moves what is held to disk. */
  spill(): void {
    for (const piece of pieces(this.held, pieceSize(this.context)))
      this.spilled.push(this.context.scratch.write(piece));
    this.held = [];
    this.heldBytes = 0;
    this.lease.hold(0);
  }

  /** The rows in order: one batch at least. */
  *batches(): Iterable<Batch> {
    if (this.rows === 0) yield this.empty;
    for (const batch of this.stored()) yield* slices(this.conform(batch), this.context.batchSize);
  }

  /** All rows as one batch in memory. */
  whole(): Batch {
    return this.rows === 0 ? this.empty : this.conform(concatBatches([...this.stored()]));
  }

  /** The rows as they are kept: compact, and not yet in the final types. */
  *stored(): Iterable<Batch> {
    for (const extent of this.spilled) yield this.context.scratch.read(extent);
    yield* this.held;
  }

  conform(stored: Batch): Batch {
    return this.types.conform(stored);
  }

  /** Drops the rows, and keeps the types. */
  clear(): void {
    this.spilled = [];
    this.held = [];
    this.rows = this.byteLength = this.heldBytes = 0;
    this.lease.hold(0);
  }
}

/** The bytes in a piece on disk. */
export function pieceSize({ budget }: Context): number {
  return Math.max(1 << 16, Math.min(budget.limit / 64, 1 << 21));
}

/** Cuts large compact batches and joins small ones, into pieces of about `size` bytes. */
export function* pieces(batches: Iterable<Batch>, size: number): Iterable<Batch> {
  let small: Batch[] = [];
  let smallBytes = 0;
  for (const batch of batches) {
    const { byteLength } = batch;
    if (small.length > 0 && smallBytes + byteLength > size) {
      yield concatBatches(small);
      small = [];
      smallBytes = 0;
    }
    const count = Math.round((byteLength - batch.columns.length * COLUMN_OVERHEAD) / size);
    if (count > 1) yield* slices(batch, Math.ceil(batch.length / count));
    else {
      small.push(batch);
      smallBytes += byteLength;
    }
  }
  if (small.length > 0) yield concatBatches(small);
}
