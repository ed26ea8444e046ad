import { rowRange } from "../../columns/arrays/rows.js";
import { Batch } from "../../columns/batch/batch.js";
import { concatColumns } from "../../columns/unify/concat.js";
import type { Column } from "../../columns/vectors/column.js";
import type { Context } from "../../stream/context/context.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { BY_POSITION, POSITION, withPositions } from "../../stream/spill/positions.js";
import { Sorter } from "../../stream/spill/sorter.js";
import { groupColumn } from "../aggregates/lists.js";
import type { Arguments } from "../core/arguments.js";
import type { GroupedRows, Reordering, Running } from "../core/function-kinds.js";

/** A window that streams over the rows in another order: it sorts them, and sorts the results back. Both sorts spill. */
export class Reordered implements Lookahead {
  private readonly sorter: Sorter;
  private results: BatchStore | undefined;

  constructor(
    private readonly reordering: Reordering,
    private readonly context: Context,
  ) {
    this.sorter = new Sorter(reordering.ordering, context);
  }

  observe({ groups, position }: GroupedRows, args: Arguments): void {
    const operands = this.reordering.operands(args).map((column, i) => [String(i), column] as const);
    this.sorter.add(withPositions(Batch.from([["group", groupColumn(groups)], ...operands]), position));
  }

  replay(): Running {
    this.results ??= this.compute();
    const batches = this.results.batches()[Symbol.iterator]();
    let rest = this.results.empty.columns[0];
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

  private compute(): BatchStore {
    const { context } = this;
    const restorer = new Sorter(BY_POSITION, context);
    for (const { rows, values } of this.reordering.results(this.sorter.finish(), context))
      restorer.add(rows.pick([POSITION]).with("value", values));
    const results = new BatchStore(context);
    for (const batch of restorer.finish()) results.add(batch.pick(["value"]));
    return results;
  }
}

/** A window that must see every row first. The same rows then go through `replay()`, as often as needed. */
export interface Lookahead {
  observe(rows: GroupedRows, args: Arguments): void;
  replay(): Running;
}
