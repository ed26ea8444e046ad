import type { Batch } from "../columns/batch.js";
import { type Categorizing, categorizeColumn, sortedLevels } from "../columns/categorize.js";
import { CategoricalVector } from "../columns/coded-column.js";
import type { Column, Value } from "../columns/column.js";
import { KeyDictionary } from "../columns/keys/key-dictionary.js";
import { type Selector, unticked } from "../columns/selector.js";
import { StringVector } from "../columns/string-vector.js";
import { inferred } from "../columns/substitute.js";
import { checkOptions, oneOf } from "../columns/suggest.js";
import { vectorFrom } from "../columns/vector.js";
import { quoted } from "../errors.js";
import type { Context } from "../stream/context.js";
import type { Operator } from "../stream/operator.js";
import { BatchStore } from "../stream/spill/batch-store.js";
import { Stage } from "../stream/stage.js";
import { checkSelector, chooser, chosenNames } from "./chooser.js";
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
  checkSelector("categorize", columns);
  checkOptions("categorize", options, ["levels", "ordered", "unknown"]);
  const how = { ordered: options.ordered, unknown: oneOf("unknown", options.unknown ?? "error", ["error", "missing"]) };
  const levels = options.levels === undefined ? undefined : vectorFrom(listOf(options.levels));
  return new Stage({
    verb: "categorize",
    args: [columns, options],
    create: (context) =>
      levels
        ? inspecting(columns, "rowWise", () => withLevels(columns, levels, how), context)
        : findingLevels(columns, how, context),
  });
}

function listOf(levels: string | readonly Value[]): readonly Value[] {
  if (typeof levels !== "string") return [...levels];
  return Array.from(levels.matchAll(/(?:`[^`]*`|[^,])+/g), ([level]) => unticked(level.trim()));
}

function withLevels(selector: Selector, levels: Column, how: Categorizing): Operator {
  const namesIn = chooser(selector);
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
      return [categorized(batch, pools, how)];
    },
  };
}

function findingLevels(selector: Selector, how: Categorizing, context: Context): Operator {
  const store = new BatchStore(context);
  return {
    push(batch) {
      if (store.rows === 0) chosenNames(selector, batch);
      store.add(batch);
      return [];
    },
    *finish() {
      const names = chosenNames(selector, store.empty);
      if (how.ordered) checkSortable(store.empty, { keys: names.map((name) => ({ name })) });
      const pools = levelsIn(store, names, context);
      for (const batch of store.batches()) yield categorized(batch, pools, how);
      store.clear();
    },
  };
}

/** A column that is categorical already keeps its levels. */
function levelsIn(store: BatchStore, names: readonly string[], context: Context): Map<string, Column | undefined> {
  const plain = names.filter((name) => store.empty.column(name).type !== "categorical");
  const seen = new Map(plain.map((name) => [name, new KeyDictionary("stored")]));
  const lease = context.lease();
  for (const batch of store.batches()) {
    let bytes = 0;
    for (const [name, dictionary] of seen) {
      dictionary.encode(batch.column(name));
      bytes += dictionary.byteLength;
      lease.require(bytes, `the levels of ${quoted(name)}`);
    }
  }
  return new Map(
    names.map((name) => {
      const values = seen.get(name)?.values();
      return [name, values && sortedLevels(values)];
    }),
  );
}

function categorized(batch: Batch, pools: ReadonlyMap<string, Column | undefined>, how: Categorizing): Batch {
  return batch.withColumns(
    batch.names.map((name, i) =>
      pools.has(name)
        ? categorizeColumn(batch.columns[i], { ...how, name, levels: pools.get(name) })
        : batch.columns[i],
    ),
  );
}
