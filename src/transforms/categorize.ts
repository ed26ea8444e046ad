import type { Batch } from "../columns/batch/batch.js";
import { namedIn, union } from "../columns/batch/needed-columns.js";
import { type Selector, unticked } from "../columns/batch/selector.js";
import type { Categorizing } from "../columns/dictionary/categorize.js";
import type { Value } from "../columns/types/names.js";
import { inferred } from "../columns/unify/substitute.js";
import { CategoricalVector } from "../columns/vectors/coded-column.js";
import type { Column } from "../columns/vectors/column.js";
import { StringVector } from "../columns/vectors/string-vector.js";
import { vectorFrom } from "../columns/vectors/vector.js";
import { buffered } from "../stream/buffered.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Operator } from "../stream/operator.js";
import type { BatchStore } from "../stream/spill/batch-store.js";
import { categorizeBatch, withStoredLevels } from "../stream/spill/stored-levels.js";
import { checkCall } from "../verbs/check-call.js";
import { chooser, chosenNames } from "./chooser.js";
import { inspecting } from "./inspecting.js";
import { checkSortable } from "./sort.js";

export interface CategorizeOptions {
  /** The levels in order, as an array or a comma list. By default, the sorted values of each column. */
  readonly levels?: string | readonly Value[];
  /** Whether that order means something, which allows `<`, `min` and `max`. */
  readonly ordered?: boolean;
  /** What becomes of a value that is not among the levels. By default it is an error. */
  readonly unknown?: "error" | "missing";
}

/**
 * Makes columns categorical. Given the levels it streams; to find them it holds its input, and spills past the budget.
 *
 * @example
 * categorize("size", { levels: ["S", "M", "L"], ordered: true });
 */
export function categorize(columns: Selector, options: CategorizeOptions = {}): Stage {
  const { levels: given, ...how } = checkCall("categorize", columns, options);
  const levels = given === undefined ? undefined : vectorFrom(listOf(given));
  return new Stage({
    verb: "categorize",
    args: [columns, options],
    needs: (later) => union(later, namedIn(columns)),
    create: (context) =>
      levels
        ? inspecting(columns, "rowWise", (own) => withLevels(columns, levels, how, own), context)
        : findingLevels(columns, how, context),
  });
}

function listOf(levels: string | readonly Value[]): readonly Value[] {
  if (typeof levels !== "string") return [...levels];
  return Array.from(levels.matchAll(/(?:`[^`]*`|[^,])+/g), ([level]) => unticked(level.trim()));
}

function withLevels(selector: Selector, levels: Column, how: Categorizing, context: Context): Operator {
  const namesIn = chooser(selector, context);
  // A command line gives `1,2,3` as text, and means numbers unless the column is text.
  const typed = levels instanceof StringVector && levels.length > 0 ? inferred(levels) : levels;
  const pools = new Map<string, Column>();
  return {
    rowWise: true,
    push(batch) {
      for (const name of namesIn(batch)) {
        const column = batch.column(name);
        const { type } = column instanceof CategoricalVector ? column.pool : column;
        if (!pools.has(name)) pools.set(name, type === "string" ? levels : typed);
      }
      return [categorizeBatch(batch, pools, how)];
    },
  };
}

function findingLevels(selector: Selector, how: Categorizing, context: Context): Operator {
  const namesIn = (batch: Batch) => chosenNames(selector, batch);
  function* categorized(store: BatchStore): Iterable<Batch> {
    const names = namesIn(store.empty);
    if (how.ordered) checkSortable(store.empty, { keys: names.map((name) => ({ name })) });
    yield* withStoredLevels(store, names, how, context);
  }
  return buffered(context, categorized, namesIn);
}
