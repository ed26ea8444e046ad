import { Batch } from "../../columns/batch.js";
import type { Column } from "../../columns/column.js";
import { concatColumns } from "../../columns/concat.js";
import type { Ordering } from "../../columns/ordering.js";
import { rowRange } from "../../columns/rows.js";
import type { Context } from "../../stream/context.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { BY_POSITION, POSITION, withPositions } from "../../stream/spill/positions.js";
import { Sorter } from "../../stream/spill/sorter.js";
import type { GroupedRows } from "../aggregates/accumulator.js";
import { groupColumn } from "../aggregates/lists.js";
import type { Arguments } from "../arguments.js";
import type { Lookahead, Running } from "./window.js";

/** How a window sees its rows. The batches have the columns `group`, `0`, `1` and so on for the operands, and `POSITION`. */
export interface Reordering {
  readonly ordering: Ordering;
  operands(args: Arguments): Column[];
  /** Gives each sorted row, or its `POSITION` at least, beside its result. */
  results(sorted: Iterable<Batch>, context: Context): Iterable<{ rows: Batch; values: Column }>;
}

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
