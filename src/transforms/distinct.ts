import { grown, rowsWhere } from "../columns/arrays/rows.js";
import type { Batch } from "../columns/batch/batch.js";
import { namedIn, union } from "../columns/batch/needed-columns.js";
import type { Selector } from "../columns/batch/selector.js";
import { KeyTable } from "../columns/hash/key-table.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Operator } from "../stream/operator.js";
import { BatchStore } from "../stream/spill/batch-store.js";
import { byKey, keyColumns } from "../stream/spill/by-key.js";
import { withPositions } from "../stream/spill/positions.js";
import { checkCall } from "../verbs/check-call.js";
import { chooser } from "./chooser.js";
import { FirstRows } from "./keyed/first-rows.js";
import { KeyedStream } from "./keyed/keyed-stream.js";

export interface DistinctOptions {
  /** The columns that make two rows the same. By default, all. */
  readonly by?: Selector;
  /** Which of the rows that are the same to keep. The default is the first. */
  readonly keep?: "first" | "last" | "none";
}

/**
 * Removes repeated rows, and keeps all columns and the input order. Missing equals missing. When it keeps the first it
 * streams, and it spills past the memory budget.
 *
 * @example
 * distinct({ by: "customer", keep: "last" });
 */
export function distinct(options: DistinctOptions = {}): Stage {
  const { keep } = checkCall("distinct", options);
  return new Stage({
    verb: "distinct",
    args: [options],
    needs: (later) => (options.by === undefined ? "all" : union(later, namedIn(options.by))),
    create(context) {
      const keysIn = options.by === undefined ? (batch: Batch) => batch.names : chooser(options.by, context);
      if (keep === "first") return new KeyedStream(keysIn, () => new FirstRows(1), context);
      return afterAllRows(keysIn, keep, context);
    },
  });
}

function afterAllRows(keysIn: (batch: Batch) => readonly string[], keep: "last" | "none", context: Context): Operator {
  const store = new BatchStore(context);
  const keys = new Set<string>();
  return {
    borrows: true,
    push(batch) {
      for (const name of keysIn(batch)) keys.add(name);
      store.add(withPositions(batch, store.rows));
      return [];
    },
    finish: () => byKey(store, [...keys], (part) => survivors(part, [...keys], keep), context),
  };
}

/** Counts the rows of each key, then reads them again. */
function* survivors(part: BatchStore, keys: readonly string[], keep: "last" | "none"): Iterable<Batch> {
  const table = new KeyTable(keys.length, "value");
  let counts = new Float64Array(0);
  for (const batch of part.batches()) {
    const ids = table.encode(keyColumns(batch, keys), batch.length);
    counts = grown(counts, table.size);
    for (let row = 0; row < ids.length; row++) counts[ids[row]]++;
  }
  for (const batch of part.batches()) {
    const ids = table.find(keyColumns(batch, keys), batch.length);
    yield batch.take(rowsWhere(ids.length, (row) => (keep === "last" ? counts[ids[row]]-- : counts[ids[row]]) === 1));
  }
  table.free();
}
