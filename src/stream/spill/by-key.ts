import type { Batch } from "../../columns/batch/batch.js";
import { columnOrMissing } from "../../columns/batch/concat-batches.js";
import { numbersFor } from "../../columns/text/type-errors.js";
import type { Column } from "../../columns/vectors/column.js";
import type { Context } from "../context/context.js";
import type { BatchStore } from "./batch-store.js";
import { partSize } from "./partitions.js";
import { byPartition, POSITION } from "./positions.js";

/**
 * Runs keyed work over stored rows: on all of them if they leave room for a table of their keys, and else on one
 * partition at a time. `work` yields rows in order of their `POSITION`, which the result no longer has.
 */
export function* byKey(
  store: BatchStore,
  keys: readonly string[],
  work: (part: BatchStore) => Iterable<Batch>,
  context: Context,
): Iterable<Batch> {
  if (keys.length > 0 && (store.hasSpilled || store.byteLength > partSize(context))) {
    yield* byPartition(store, (batch) => keyColumns(batch, keys), work, context);
  } else {
    for (const batch of work(store)) yield batch.omit([POSITION]);
  }
  store.clear();
}

export function keyColumns(batch: Batch, keys: readonly string[]): Column[] {
  return keys.map((name) => columnOrMissing(batch, name));
}

export function positionsOf(batch: Batch, name = POSITION): Float64Array {
  return numbersFor("order by", name, batch.column(name)).values;
}
