import { type Batch, sameNames, slices } from "../../columns/batch/batch.js";
import type { Context } from "../../stream/context/context.js";
import type { SharedSide, SideInput } from "../../stream/operator.js";
import type { BatchStore } from "../../stream/spill/batch-store.js";
import { HeldRows } from "../../stream/spill/held-rows.js";
import { EarlyIndex } from "./early-index.js";
import { RightIndex } from "./right-index.js";

/** The right side of a join: one batch in memory if it fits there with an index, and else a store on disk. */
export class RightSide implements SideInput {
  readonly store: BatchStore;
  table: Batch | undefined;
  private readonly rows: HeldRows;
  /** The indexes over the table, by how they compare keys. */
  readonly indexes = new Map<string, RightIndex>();
  private early: EarlyIndex | undefined;

  /** `likelyKeys` are indexed as the rows arrive. */
  constructor(
    private readonly context: Context,
    likelyKeys?: readonly string[],
  ) {
    this.early = likelyKeys && new EarlyIndex(likelyKeys);
    this.rows = new HeldRows(context, { bytesPerRow: INDEX_BYTES_PER_ROW });
    this.store = this.rows.store;
    context.onClose(() => {
      this.dropEarly();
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
    if (this.early?.add(batch) === false) this.dropEarly();
    this.rows.add(batch);
    if (this.rows.usesStore) this.dropEarly();
  }

  finish(): void {
    this.table = this.rows.take();
    this.store.spill();
  }

  /** The index by value over some columns, if that was built already and has not been taken. */
  takeEarlyIndex(names: readonly string[]): RightIndex | undefined {
    if (this.early && !sameNames(this.early.names, names)) this.dropEarly();
    const index = this.early?.finish();
    this.early = undefined;
    return index;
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
    this.dropEarly();
  }

  private dropEarly(): void {
    this.early?.free();
    this.early = undefined;
  }
}

const INDEX_BYTES_PER_ROW = 32;
