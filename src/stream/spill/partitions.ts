import { rowsById } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { compactBatch } from "../../columns/batch/concat-batches.js";
import { bucketsOf } from "../../columns/hash/hash-rows.js";
import type { Column } from "../../columns/vectors/column.js";
import type { Context } from "../context/context.js";
import { BatchStore, pieces } from "./batch-store.js";

/**
 * Splits stored rows into parts that each fit in memory, and gives them one at a time. Equal keys share a part, and
 * rows keep their order within it. A part that is still over `partSize` is mostly one key, and has to be streamed.
 *
 * Splitting waits until the input has ended, because only then is it known whether `1.0` and `1` are the same key.
 */
export function* partitions(store: BatchStore, keysOf: KeysOf, context: Context, depth = 0): Iterable<BatchStore> {
  const { rows } = store;
  for (const part of splitByKey(store, keysOf, partCount(store.byteLength, context), depth, context)) {
    if (part.rows === 0 && rows > 0) continue;
    const worthSplitting = part.byteLength > partSize(context) * 1.5 && part.rows < rows && depth < MAX_DEPTH;
    yield* worthSplitting ? partitions(part, keysOf, context, depth + 1) : [part];
    part.clear();
  }
}

export const MAX_DEPTH = 4;

/** The target size of a partition in memory, which leaves room for the hash tables built over it. */
export function partSize({ budget }: Context): number {
  return Math.max(budget.limit / 4, 1 << 16);
}

export function partCount(bytes: number, context: Context): number {
  return Math.max(2, Math.min(Math.ceil(bytes / partSize(context)), 128));
}

/** Empties a store into `count` stores on disk, by the hash of its keys. Stores split with the same salt correspond. */
export function splitByKey(
  store: BatchStore,
  keysOf: KeysOf,
  count: number,
  salt: number,
  context: Context,
): BatchStore[] {
  function* settled(): Iterable<Batch> {
    yield store.empty;
    for (const batch of store.stored()) yield store.conform(batch);
  }
  const parts = partitionByKey(settled(), keysOf, count, salt, context);
  store.clear();
  return parts;
}

/** Like `splitByKey`, for one batch at least, all in their final types. */
export function partitionByKey(
  batches: Iterable<Batch>,
  keysOf: KeysOf,
  count: number,
  salt: number,
  context: Context,
): BatchStore[] {
  const parts = Array.from({ length: count }, () => new BatchStore(context));
  let isFirst = true;
  // Rows are partitioned many at a time, so that each part's share is worth a write.
  for (const batch of pieces(compacted(batches), Math.max(partSize(context), 1 << 21))) {
    for (const [index, rows] of bucketRows(batch, keysOf, count, salt).entries()) {
      if (rows.length === 0 && !isFirst) continue;
      parts[index].add(batch.take(rows));
      parts[index].spill();
    }
    isFirst = false;
  }
  return parts;
}

/** The rows of each of `count` buckets. */
export function bucketRows(batch: Batch, keysOf: KeysOf, count: number, salt: number): Int32Array[] {
  const { offsets, rows } = rowsById(bucketsOf(keysOf(batch), batch.length, count, salt), count);
  return Array.from({ length: count }, (_, index) => rows.subarray(offsets[index], offsets[index + 1]));
}

export function* compacted(batches: Iterable<Batch>): Iterable<Batch> {
  for (const batch of batches) yield compactBatch(batch);
}

export type KeysOf = (batch: Batch) => readonly Column[];

/**
 * A keyed verb in three phases: rows are partitioned by key, each partition is processed, and the results are merged.
 */
export interface Partitioner {
  /** Maps rows before they are partitioned. `first` is the position of the first. By default they stay as they are. */
  partitioned?(rows: Iterable<Batch>, first: number): Iterable<Batch>;
  /** Without keys nothing is hashed, and the parts are stretches of the input in their order. */
  readonly keysOf?: KeysOf;
  /** The second input, whose positions start at `first`, and its keys. */
  readonly side?: { partitioned(first: number): Iterable<Batch>; readonly keysOf: KeysOf };
  /** The results for one part, as sorted runs. The part may be larger than the budget. */
  runs(part: BatchStore, side: BatchStore): Iterable<Iterable<Batch>>;
  /** The verb's result, from the runs of all parts. Each run is consumed before the next is asked for. */
  merge(runs: Iterable<Iterable<Batch>>, rows: Iterable<Batch>): Iterable<Batch>;
}
