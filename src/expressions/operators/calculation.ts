import { rowsWhere } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { isScanned } from "../../columns/batch/concat-batches.js";
import { inArenas, takenInArenas } from "../../columns/batch/in-arenas.js";
import { arenaOfBatch } from "../../columns/batch/in-place.js";
import type { Column } from "../../columns/vectors/column.js";
import type { Context } from "../../stream/context/context.js";
import type { Lease } from "../../stream/context/memory.js";
import type { Operator } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { HeldRows } from "../../stream/spill/held-rows.js";
import { partitions } from "../../stream/spill/partitions.js";
import { inPositionOrder, POSITION, withPositions } from "../../stream/spill/positions.js";
import { warnOfMissing } from "../aggregates/measure.js";
import type { Expression } from "../core/expression.js";
import { isImpure, partsInOrder } from "../core/expression.js";
import { isGroupCall } from "../core/function-kinds.js";
import { Scope } from "../core/scope.js";
import { GroupState } from "../windows/group-state.js";
import { EarlyPass } from "./early-pass.js";

/** Values to compute for each row, and what to make of them. */
export interface Projection {
  /** What aggregates and windows group by. */
  readonly keys: readonly Expression[];
  readonly values: readonly Expression[];
  /** The rows that take part, if not all do. */
  chosen?(batch: Batch): Int32Array;
  /** `values` has a row for each of the `chosen`. The result must keep the batch's columns. */
  combine(batch: Batch, values: Column[], chosen: Int32Array | undefined): Batch;
}

/**
 * Computes expressions for each row, in input order: the operator behind `derive` and `filter`. It streams unless
 * something looks ahead, or until its groups outgrow the budget or depend on a type that may yet widen. It then stores
 * the rows, and if they spill, works through them a partition of groups at a time.
 */
export class Calculation implements Operator {
  readonly rowWise: boolean;
  readonly borrows: boolean;
  private readonly state: GroupState;
  private readonly lease: Lease;
  private readonly missingOperands = new Set<string>();
  private isHolding: boolean;
  private held: HeldRows | undefined;
  private early: EarlyPass | undefined;

  constructor(
    private readonly projection: Projection,
    private readonly context: Context,
  ) {
    this.rowWise = !partsInOrder(projection.values).some(isGroupCall);
    // A user's function of a group gets the rows themselves.
    this.borrows = !partsInOrder(projection.values).some(isImpure);
    this.state = this.newState(context);
    this.lease = context.lease();
    this.isHolding = this.state.lookaheadPasses > 0;
  }

  push(batch: Batch): Batch[] {
    const rows = this.isHolding ? undefined : this.scopeOf(batch);
    if (rows === undefined || !this.state.isCertain(rows.scope)) {
      this.hold(batch);
      return [];
    }
    const result = this.results(this.state, batch, rows);
    const fits = this.rowWise || this.lease.hold(this.state.byteLength);
    this.isHolding = !fits && this.projection.keys.length > 0;
    return [result];
  }

  *finish(): Iterable<Batch> {
    const { held, state, context } = this;
    if (held === undefined) return;
    const { store } = held;
    const table = held.take();
    if ((table ?? store.empty).names.length === 0) return;
    const isPartitioned = store.hasSpilled && this.projection.keys.length > 0;
    const early = this.early?.state;
    early?.nextPass();
    const results = table
      ? this.passes(early ?? state, () => takenInArenas(table, table.length, context.batchSize))
      : isPartitioned
        ? inPositionOrder(this.runs(store), context)
        : this.passes(state, () => this.batchesOf(store));
    for (const batch of results) {
      // Warn at the first result: every aggregate is known by then, and a later stage may not wait for the last.
      warnOfMissing(this.missingOperands, context);
      yield batch.omit([POSITION]);
    }
    store.clear();
  }

  /** Scanned records are best kept as one table, from which each pass, and every thread after it, takes rows in place. */
  private hold(batch: Batch): void {
    const { context, projection } = this;
    if (this.held === undefined) {
      this.held = new HeldRows(context, { stored: withPositions });
      if (!this.borrows || !batch.columns.some(isScanned)) this.held.useStore();
      else if (this.state.lookaheadPasses > 0 && projection.chosen === undefined)
        this.early = new EarlyPass([...projection.keys, ...projection.values], (own) => this.newState(own), context);
    }
    this.isHolding = true;
    this.early?.add(batch);
    this.held.add(batch);
    if (this.held.usesStore) this.early?.giveUp();
  }

  private batchesOf(store: BatchStore): Iterable<Batch> {
    return this.borrows ? inArenas(store.batches()) : store.batches();
  }

  private *passes(state: GroupState, batches: () => Iterable<Batch>): Iterable<Batch> {
    while (state.pass < state.lookaheadPasses) {
      for (const batch of batches()) state.next(this.scopeOf(batch).scope, arenaOfBatch(batch));
      state.nextPass();
    }
    for (const batch of batches()) yield this.results(state, batch);
  }

  /** The results for each partition of the groups, each in input order. */
  private *runs(store: BatchStore): Iterable<Iterable<Batch>> {
    const { context, state } = this;
    const unseen = state.lookaheadPasses > 0 ? store : new BatchStore(context);
    if (unseen !== store) yield this.continued(store, unseen);
    for (const part of partitions(unseen, (batch) => state.keyColumns(Scope.of(batch)), context)) {
      const partContext = context.child();
      yield this.passes(this.newState(partContext), () => this.batchesOf(part));
      partContext.close();
    }
  }

  /** Continues the groups that were under way when streaming stopped, and adds all other rows to `unseen`. */
  private *continued(store: BatchStore, unseen: BatchStore): Iterable<Batch> {
    const { state } = this;
    yield this.results(state, store.empty);
    for (const batch of store.batches()) {
      const groups = state.find(Scope.of(batch));
      unseen.add(batch.take(rowsWhere(batch.length, (row) => groups[row] < 0)));
      yield this.results(state, batch.take(rowsWhere(batch.length, (row) => groups[row] >= 0)));
    }
    this.lease.hold(0);
  }

  private results(state: GroupState, batch: Batch, { scope, chosen } = this.scopeOf(batch)): Batch {
    state.next(scope, arenaOfBatch(batch));
    return this.projection.combine(
      batch,
      this.projection.values.map((value) => scope.evaluate(value)),
      chosen,
    );
  }

  private scopeOf(batch: Batch): { scope: Scope; chosen: Int32Array | undefined } {
    const chosen = this.projection.chosen?.(batch);
    return { scope: Scope.of(chosen ? batch.take(chosen) : batch), chosen };
  }

  private newState(context: Context): GroupState {
    return new GroupState(this.projection.keys, this.projection.values, context, this.missingOperands);
  }
}
