import { type Batch, slices } from "../../columns/batch/batch.js";
import { warnOfMissing } from "../../expressions/aggregates/measure.js";
import type { Context } from "../../stream/context/context.js";
import type { Lease } from "../../stream/context/memory.js";
import type { Mergeable, Operator } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { type Partitioner, partitions } from "../../stream/spill/partitions.js";
import { inPositionOrder, POSITION } from "../../stream/spill/positions.js";
import { Sorter } from "../../stream/spill/sorter.js";
import { checkSortable } from "../sort.js";
import { type Grouped, Groups, type Totals } from "./groups.js";

export interface GroupingPlan extends Grouped {
  /** The columns to sort the result by. Without any, groups come in order of first appearance. */
  readonly sortBy: readonly string[];
  /** Whether a user's function gives results, whose type is known only from all of them together. */
  readonly callsFunction: boolean;
  /** The rows to give for some groups, with the `POSITION` of each row's group. */
  present(totals: Totals): Batch;
}

/**
 * The operator of `groupBy`. When its groups outgrow the budget, it moves their state to disk and starts afresh. At the
 * end it merges that state, a partition of keys at a time.
 */
export class Grouping implements Operator, Mergeable {
  readonly partial = this;
  readonly borrows = true;
  hasMostlyDistinctKeys = false;
  private groups: Groups;
  private spilled: BatchStore | undefined;
  private readonly lease: Lease;
  private readonly missingOperands = new Set<string>();
  private position = 0;

  constructor(
    private readonly plan: GroupingPlan,
    private readonly context: Context,
  ) {
    this.groups = new Groups(plan);
    this.lease = context.lease();
  }

  push(batch: Batch): Batch[] {
    this.groups.add(batch, this.position);
    this.position += batch.length;
    // With k equally likely keys, about n² / 2k of the first n rows repeat one. So this says that there are over a million.
    const rows = this.position;
    if (rows < 5e5 && this.spilled === undefined)
      this.hasMostlyDistinctKeys = rows >= 1000 && (rows - this.groups.size) * 2e6 < rows * rows;

    this.keepToBudget();
    return [];
  }

  seek(position: number): void {
    this.position = position;
  }

  *drain(): Iterable<Batch> {
    const [spilled, state] = [this.spilled, this.takeState()];
    this.spilled = undefined;
    yield* spilled?.batches() ?? [];
    spilled?.clear();
    yield* slices(state, this.context.batchSize);
  }

  absorb(state: Batch): void {
    // Once state is on disk, merging more of it here would only be done again at the end.
    if (this.spilled) this.spilled.add(state);
    else this.groups.absorb(state);
    this.keepToBudget();
  }

  *finish(): Iterable<Batch> {
    const { context, plan, spilled } = this;
    if (spilled === undefined) {
      yield* this.ordered(this.results());
    } else {
      spilled.add(this.takeState());
      const { keysOf, runs, merge } = this.byKey;
      const allRuns = function* () {
        for (const part of plan.keys.length > 0 ? partitions(spilled, keysOf, context) : [spilled]) yield* runs(part);
      };
      yield* merge(allRuns());
    }
    this.lease.hold(0);
  }

  partitioner(): Partitioner | undefined {
    if (this.plan.keys.length === 0) return undefined;
    // Parts are finished on other machines, and so must warn for themselves.
    const runs = (part: BatchStore) => {
      const results = this.byKey.runs(part);
      warnOfMissing(this.missingOperands, this.context);
      return results;
    };
    return { ...this.byKey, runs };
  }

  private readonly byKey = {
    keysOf: (state: Batch) => state.columns.slice(0, this.plan.keys.length),
    runs: (part: BatchStore) => [[this.merged(part)]],
    merge: (runs: Iterable<Iterable<Batch>>) => this.ordered(inPositionOrder(runs, this.context)),
  };

  private *results(): Iterable<Batch> {
    const { plan, groups, context } = this;
    this.groups = new Groups(plan);
    for (const totals of groups.finish(this.missingOperands, plan.callsFunction ? Infinity : context.batchSize)) {
      yield* slices(plan.present(totals).omit([POSITION]), context.batchSize);
    }
  }

  private *ordered(results: Iterable<Batch>): Iterable<Batch> {
    for (const batch of this.plan.sortBy.length > 0 ? this.sorted(results) : results) {
      // Every group is finished by the first result, and a later stage may not wait for the last.
      warnOfMissing(this.missingOperands, this.context);
      yield batch;
    }
  }

  /** A part that is over the budget is mostly one key, whose aggregates then spill their own values. */
  private merged(part: BatchStore): Batch {
    const context = this.context.child();
    const groups = new Groups(this.plan, "value");
    for (const state of part.batches()) {
      groups.absorb(state);
      if (!this.lease.hold(groups.byteLength)) groups.spill(context);
    }
    const [totals] = groups.finish(this.missingOperands);
    const result = this.plan.present(totals);
    groups.free();
    this.lease.hold(0);
    context.close();
    return result;
  }

  private *sorted(results: Iterable<Batch>): Iterable<Batch> {
    const ordering = { keys: this.plan.sortBy.map((name) => ({ name })) };
    const sorter = new Sorter(ordering, this.context);
    for (const batch of results) sorter.add(checkSortable(batch, ordering));
    yield* sorter.finish();
  }

  private keepToBudget(): void {
    if (this.lease.hold(this.groups.byteLength)) return;
    this.hasMostlyDistinctKeys = false;
    this.spilled ??= new BatchStore(this.context);
    this.spilled.add(this.takeState());
    this.spilled.spill();
  }

  private takeState(): Batch {
    const state = this.groups.state();
    this.groups.free();
    this.groups = new Groups(this.plan);
    this.lease.hold(0);
    return state;
  }
}
