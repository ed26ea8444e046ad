import type { Batch } from "../columns/batch.js";
import { type Order, resolveOrder } from "../columns/ordering.js";
import { checkOptions } from "../columns/suggest.js";
import { doubtAbout, typeError } from "../columns/text/late-values.js";
import type { Context } from "../stream/context.js";
import type { Operator } from "../stream/operator.js";
import { Sorter } from "../stream/spill/sorter.js";
import { Stage } from "../stream/stage.js";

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
  checkOptions("sort", options, ["missingFirst"]);
  return new Stage({ verb: "sort", args: [order, options], create: (context) => new Sort(order, options, context) });
}

class Sort implements Operator {
  private state: { sorter: Sorter; keys: readonly string[] } | undefined;

  constructor(
    private readonly order: Order,
    private readonly options: SortOptions,
    private readonly context: Context,
  ) {}

  push(batch: Batch): Batch[] {
    if (this.state === undefined) {
      const ordering = resolveOrder(this.order, batch, this.options.missingFirst);
      this.state = { sorter: new Sorter(ordering, this.context), keys: ordering.keys.map(({ name }) => name) };
    }
    this.state.sorter.add(batch);
    return [];
  }

  *finish(): Iterable<Batch> {
    for (const batch of this.state?.sorter.finish() ?? []) {
      const doubtful = this.state?.keys.find((name) => doubtAbout(batch.column(name)));
      if (doubtful !== undefined) throw typeError("sort by", doubtful, batch.column(doubtful), "one type");
      yield batch;
    }
  }
}
