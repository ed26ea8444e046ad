import { type Batch, slices } from "../../columns/batch/batch.js";
import { BatchAccumulator } from "../../columns/batch/batch-accumulator.js";
import { compactBatch } from "../../columns/batch/concat-batches.js";
import { takenInArenas } from "../../columns/batch/in-arenas.js";
import { type Ordering, orderOf } from "../../columns/batch/ordering.js";
import { SchemaWidener } from "../../columns/batch/schema-widener.js";
import { textOf } from "../../columns/vectors/vector.js";
import { MAX_BYTES } from "../../kernels/call.js";
import type { Context } from "../context/context.js";
import type { Lease } from "../context/memory.js";
import type { Extent } from "../context/scratch-file.js";
import { pieceSize, pieces } from "./batch-store.js";
import { mergeRuns } from "./merge-runs.js";

interface Run {
  readonly extents: readonly Extent[];
  /** The types of the keys when the run was sorted. If they have widened since, its order no longer holds. */
  readonly keyTypes: string;
}

/** A stable sort of any number of rows: in memory while the budget allows, and else by merging sorted runs on disk. */
export class Sorter {
  private readonly lease: Lease;
  private readonly types = new SchemaWidener();
  private readonly held: BatchAccumulator;
  private readonly runs: Run[] = [];
  private readonly pieceSize: number;

  constructor(
    private readonly ordering: Ordering,
    private readonly context: Context,
  ) {
    this.lease = context.lease();
    this.held = new BatchAccumulator(context.budget.limit);
    context.onClose(() => this.held.release());
    this.pieceSize = Math.max(1 << 16, pieceSize(context) / 4);
  }

  add(batch: Batch): void {
    this.held.add(batch);
    const { peakBytes, rows } = this.held;
    // Sorting needs some words for each row. However large the budget, the rows must fit in one batch.
    if (!this.lease.hold(peakBytes + rows * 32) || peakBytes > MAX_BYTES) this.spill();
  }

  /** Adds rows that are in order already, such as the result for one partition. They go straight to disk. */
  addRun(batches: Iterable<Batch>): void {
    this.spill();
    this.runs.push(this.write(batches));
  }

  /**
   * The rows in order: one batch at least, provided that one was added. They are borrowed until the context closes.
   * With `arenaPerBatch`, each batch and what is computed from it lie in an arena that lasts only until the next is asked
   * for.
   */
  *finish(arenaPerBatch = false): Iterable<Batch> {
    if (this.runs.length === 0) {
      yield* this.sorted(this.held.take(), this.context.batchSize, arenaPerBatch);
      this.lease.hold(0);
      return;
    }
    this.spill();
    const runs = this.runs.splice(0).flatMap((run) => (run.keyTypes === this.keyTypes() ? [run] : this.sortAgain(run)));
    // A run holds up to two pieces, and some of them is decoded or gathered too.
    const width = Math.max(4, Math.floor(this.context.budget.limit / (this.pieceSize * 2)));
    this.lease.hold(Math.min(width, runs.length) * this.pieceSize * 2);
    // Intermediate merges combine only as many runs as it takes for the final merge to fit.
    for (let at = 0; runs.length > width; at = at + 2 < runs.length ? at + 1 : 0) {
      const group = runs.slice(at, at + Math.min(width, runs.length - width + 1));
      runs.splice(at, group.length, this.write(this.merge(group)));
    }
    if (runs.every((run) => run.extents.length === 0)) yield this.types.empty;
    for (const batch of this.merge(runs)) yield* slices(batch, this.context.batchSize);
    this.lease.hold(0);
  }

  private *sorted(all: Batch, size: number, arenaPerBatch = true): Iterable<Batch> {
    const rows = orderOf(all, this.ordering);
    if (arenaPerBatch) return yield* takenInArenas(all, rows, size);
    for (let start = 0; start === 0 || start < rows.length; start += size)
      yield all.take(rows.subarray(start, start + size));
  }

  private spill(): void {
    if (this.held.isEmpty) return;
    const all = this.types.widen(this.held.take());
    const rowsInPiece = Math.max(1, Math.floor((all.length * this.pieceSize) / all.byteLength));
    this.runs.push(this.write(this.sorted(all, rowsInPiece)));
    this.held.release();
    this.lease.hold(0);
  }

  private write(batches: Iterable<Batch>): Run {
    const { context, types } = this;
    function* noted(): Iterable<Batch> {
      for (const batch of batches) {
        types.add(batch);
        if (batch.length > 0) yield compactBatch(batch);
      }
    }
    const extents = Array.from(pieces(noted(), this.pieceSize), (piece) => context.scratch.write(piece));
    return { extents, keyTypes: this.keyTypes() };
  }

  private *read({ extents }: Run): Iterable<Batch> {
    for (const extent of extents) yield this.types.conform(this.context.scratch.read(extent));
  }

  private merge(runs: readonly Run[]): Iterable<Batch> {
    return mergeRuns(
      runs.map((run) => this.read(run)),
      this.ordering,
    );
  }

  /** Rows that tie under the wider type tied before as well, so they are still in input order. */
  private sortAgain(run: Run): Run[] {
    for (const batch of this.read(run)) this.add(batch);
    this.spill();
    return this.runs.splice(0);
  }

  private keyTypes(): string {
    const { empty } = this.types;
    const keys = this.ordering.keys.filter(({ name }) => empty.has(name)).map(({ name }) => empty.column(name));
    return textOf(keys.map(({ type, levels }) => [type === "int" ? "float" : type, levels]));
  }
}
