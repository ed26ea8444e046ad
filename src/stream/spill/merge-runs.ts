import type { Batch } from "../../columns/batch.js";
import { concatBatches } from "../../columns/concat-batches.js";
import { compareBatchRows, type Ordering, orderOf } from "../../columns/ordering.js";

interface Cursor {
  readonly rest: Iterator<Batch>;
  batch: Batch;
  /** The first row of `batch` that has not been given yet. */
  start: number;
}

/**
 * Merges sorted runs of batches that all have the same types. Ties go to the earlier run.
 *
 * It works a batch at a time, with no heap of rows: the batch whose last row is least sets a frontier, no row still on
 * disk can come before it, and so all rows up to it are gathered and sorted together.
 */
export function* mergeRuns(runs: readonly Iterable<Batch>[], ordering: Ordering): Iterable<Batch> {
  let cursors = runs.flatMap((run) => advance(run[Symbol.iterator]()));
  const compare = (a: Cursor, row: number, b: Cursor) =>
    compareBatchRows(a.batch, row, b.batch, b.batch.length - 1, ordering);
  while (cursors.length > 0) {
    const least = cursors.reduce((best, next) => (compare(next, next.batch.length - 1, best) < 0 ? next : best));
    const leastIndex = cursors.indexOf(least);
    const parts = cursors.flatMap((cursor, index) => {
      const { batch, start } = cursor;
      const isPast = (row: number) => compare(cursor, row, least) >= (index <= leastIndex ? 1 : 0);
      cursor.start = firstWhere(start, batch.length, isPast);
      return cursor.start > start ? [batch.slice(start, cursor.start)] : [];
    });
    const gathered = concatBatches(parts);
    yield parts.length === 1 ? gathered : gathered.take(orderOf(gathered, ordering));
    cursors = cursors.flatMap((cursor) => (cursor.start < cursor.batch.length ? [cursor] : advance(cursor.rest)));
  }
}

function advance(rest: Iterator<Batch>): Cursor[] {
  for (let next = rest.next(); !next.done; next = rest.next()) {
    if (next.value.length > 0) return [{ rest, batch: next.value, start: 0 }];
  }
  return [];
}

/** The first index in `from..to` that passes a test which, once passed, stays passed. */
function firstWhere(from: number, to: number, test: (index: number) => boolean): number {
  let [low, high] = [from, to];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
