import type { Batch } from "../columns/batch/batch.js";
import { namedIn, union } from "../columns/batch/needed-columns.js";
import { type Order, type Ordering, resolveOrder } from "../columns/batch/ordering.js";
import { ambiguityOf, typeError } from "../columns/text/type-errors.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Operator } from "../stream/operator.js";
import type { Partitioner } from "../stream/spill/partitions.js";
import { Sorter } from "../stream/spill/sorter.js";
import { checkCall } from "../verbs/check-call.js";
import { choiceWatcher } from "./chooser.js";

export interface SortOptions {
  /** Puts missing values first. By default they come last, in either direction. */
  readonly missingFirst?: boolean;
}

/**
 * Sorts rows, stably: text by code point, and categoricals by level. It spills past the memory budget.
 *
 * @example
 * sort("year, rain desc");
 */
export function sort(order: Order, options: SortOptions = {}): Stage {
  checkCall("sort", order, options);
  return new Stage({
    verb: "sort",
    args: [order, options],
    create: (context) => new Sort(order, options, context),
    needs: (later) => union(later, namedIn(order)),
    pushDown(predicates, n = Infinity) {
      // An order by type or pattern may choose other columns once it has seen all the rows.
      const isTop = n <= MOST_TOP_ROWS && namedIn(order) !== "all";
      return {
        left: { predicates, keys: [], top: isTop ? { order, missingFirst: options.missingFirst, n } : undefined },
      };
    },
  });
}

/** For more rows than this, finding the top ones first saves little. */
const MOST_TOP_ROWS = 100_000;

class Sort implements Operator {
  readonly borrows = true;
  private state: { sorter: Sorter; ordering: Ordering } | undefined;
  private readonly watch: (batch: Batch) => void;

  constructor(
    private readonly order: Order,
    private readonly options: SortOptions,
    private readonly context: Context,
  ) {
    this.watch = orderWatcher(order, context);
  }

  push(batch: Batch): Batch[] {
    this.watch(batch);
    if (this.state === undefined) {
      const ordering = resolveOrder(this.order, batch, this.options.missingFirst);
      this.state = { sorter: new Sorter(ordering, this.context), ordering };
    }
    this.state.sorter.add(batch);
    return [];
  }

  *finish(): Iterable<Batch> {
    if (this.state === undefined) return;
    for (const batch of this.state.sorter.finish(true)) yield checkSortable(batch, this.state.ordering);
  }

  /** Each part of the input is sorted separately. Ties go to the earlier run, which keeps the merge stable. */
  partitioner(types: Batch): Partitioner {
    const { context } = this;
    const ordering = resolveOrder(this.order, types, this.options.missingFirst);
    const sorter = new Sorter(ordering, context);
    return {
      *runs(part) {
        for (const batch of part.batches()) sorter.add(batch);
        part.clear();
        yield sorter.finish();
      },
      *merge(runs) {
        for (const run of runs) sorter.addRun(run);
        for (const batch of sorter.finish()) yield checkSortable(batch, ordering);
      },
    };
  }
}

export function orderWatcher(order: Order, context: Context): (batch: Batch) => void {
  return choiceWatcher(order, (batch) => resolveOrder(order, batch).keys.map(({ name }) => name), context);
}

/** Refuses a key of dates that could be day-first or month-first, which would otherwise be sorted as text. */
export function checkSortable(batch: Batch, { keys }: Ordering): Batch {
  const doubtful = keys.find(({ name }) => ambiguityOf(batch.column(name)));
  if (doubtful === undefined) return batch;
  throw typeError("sort by", doubtful.name, batch.column(doubtful.name), "one type");
}
