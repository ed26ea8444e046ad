import type { Batch } from "../columns/batch/batch.js";
import type { Context } from "./context/context.js";
import type { Operator } from "./operator.js";
import { BatchStore } from "./spill/batch-store.js";

/**
 * An operator that stores all of its input, and gives its results at the end. `check` sees the batches up to the first
 * that has rows, so that a wrong call fails before the rest is read.
 */
export function buffered<Out>(
  context: Context,
  finish: (store: BatchStore) => Iterable<Out>,
  check?: (batch: Batch) => void,
): Operator<Out> {
  const store = new BatchStore(context);
  return {
    borrows: true,
    push(batch) {
      if (store.rows === 0) check?.(batch);
      store.add(batch);
      return [];
    },
    finish: () => finish(store),
  };
}
