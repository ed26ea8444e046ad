import { countingFrom } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { arenaOfBatch } from "../../columns/batch/in-place.js";
import type { Ordering } from "../../columns/batch/ordering.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import type { Context } from "../context/context.js";
import type { BatchStore } from "./batch-store.js";
import { type KeysOf, partitions } from "./partitions.js";
import { Sorter } from "./sorter.js";

/** The column of each row's input position. Its name is not well-formed Unicode, so no file can clash with it. */
export const POSITION = "\ud800position";

export const BY_POSITION: Ordering = { keys: [{ name: POSITION }] };

/** The batch with a `POSITION` column that counts up from `first`. */
export function withPositions(batch: Batch, first: number): Batch {
  return batch.with(POSITION, new NumberVector("int", countingFrom(first, batch.length, arenaOfBatch(batch))));
}

/** Batches with positions that count up from `first` through them all. */
export function* positioned(batches: Iterable<Batch>, first: number): Iterable<Batch> {
  let next = first;
  for (const batch of batches) {
    yield withPositions(batch, next);
    next += batch.length;
  }
}

/**
 * How a keyed verb runs past the budget: `work` gets each partition of the stored rows, and yields results that are in
 * order of their `POSITION` column. The results of all partitions come back merged in that order, without that column.
 */
export function* byPartition(
  store: BatchStore,
  keysOf: KeysOf,
  work: (part: BatchStore) => Iterable<Batch>,
  context: Context,
): Iterable<Batch> {
  function* runs(): Iterable<Iterable<Batch>> {
    for (const part of partitions(store, keysOf, context)) yield work(part);
  }
  yield* inPositionOrder(runs(), context);
}

/** Merges runs that are each in order of their `POSITION` column, and drops that column. */
export function* inPositionOrder(runs: Iterable<Iterable<Batch>>, context: Context): Iterable<Batch> {
  const sorter = new Sorter(BY_POSITION, context);
  for (const run of runs) sorter.addRun(run);
  for (const batch of sorter.finish()) yield batch.omit([POSITION]);
}
