import { placesOf, rowRange } from "../../columns/arrays/rows.js";
import { Batch } from "../../columns/batch/batch.js";
import { concatBatches } from "../../columns/batch/concat-batches.js";
import { orderOf } from "../../columns/batch/ordering.js";
import { concatColumns } from "../../columns/unify/concat.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import type { Context } from "../../stream/context/context.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { positionsOf } from "../../stream/spill/by-key.js";
import { BY_POSITION, POSITION, positioned } from "../../stream/spill/positions.js";
import { Sorter } from "../../stream/spill/sorter.js";
import { groupColumn } from "../aggregates/lists.js";
import type { Arguments } from "../core/arguments.js";
import type { GroupedRows, Lookahead, Reordering, Running } from "../core/function-kinds.js";

/** A window that streams over the rows in another order: it sorts them, and puts the results back in input order. */
export class Reordered implements Lookahead {
  private readonly rows: BatchStore;
  private results: (() => Iterable<Batch>) | undefined;

  constructor(
    private readonly reordering: Reordering,
    private readonly context: Context,
  ) {
    this.rows = new BatchStore(context);
  }

  observe({ groups }: GroupedRows, args: Arguments): void {
    this.add(groups, this.reordering.operands(args));
  }

  add(groups: Int32Array, operands: readonly Column[]): void {
    const named = operands.map((column, i) => [String(i), column] as const);
    this.rows.add(Batch.from([["group", groupColumn(groups)], ...named]));
  }

  replay(): Running {
    const { rows, context } = this;
    // Sorting and both orders of the results take about eight times the rows.
    this.results ??= !rows.hasSpilled && rows.byteLength * 8 < context.budget.limit ? this.inMemory() : this.onDisk();
    const batches = this.results()[Symbol.iterator]();
    let rest: Column = batches.next().value.columns[0];
    let used = 0;
    return {
      byteLength: 0,
      next({ groups }) {
        const parts: Column[] = [];
        for (let needed = groups.length; needed > 0 || parts.length === 0; ) {
          if (needed > 0 && used === rest.length) [rest, used] = [batches.next().value.columns[0], 0];
          const count = Math.min(needed, rest.length - used);
          parts.push(rest.take(rowRange(used, used + count)));
          used += count;
          needed -= count;
        }
        return parts.length === 1 ? parts[0] : concatColumns(parts);
      },
    };
  }

  private inMemory(): () => Batch[] {
    const { reordering } = this;
    const all = this.rows.whole();
    this.rows.clear();
    const isByPosition = reordering.ordering.keys.some(({ name }) => name === POSITION);
    const [keyed] = isByPosition ? positioned([all], 0) : [all];
    const order = orderOf(keyed, reordering.ordering);
    const sorted = all.take(order).with(POSITION, new NumberVector("int", new Float64Array(order)));
    const parts = Array.from(reordering.results([sorted]), ({ rows, values }) =>
      rows.pick([POSITION]).with("value", values),
    );
    const unordered = concatBatches(parts);
    const results = unordered.pick(["value"]).take(placesOf(new Int32Array(positionsOf(unordered)), order.length));
    return () => [results];
  }

  private onDisk(): () => Iterable<Batch> {
    const { reordering, context } = this;
    const [sorter, restorer] = [new Sorter(reordering.ordering, context), new Sorter(BY_POSITION, context)];
    for (const batch of positioned(this.rows.batches(), 0)) sorter.add(batch);
    this.rows.clear();
    for (const { rows, values } of reordering.results(sorter.finish()))
      restorer.add(rows.pick([POSITION]).with("value", values));
    const results = new BatchStore(context);
    for (const batch of restorer.finish()) results.add(batch.pick(["value"]));
    return () => results.batches();
  }
}
