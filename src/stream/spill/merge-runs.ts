import type { Batch } from "../../columns/batch/batch.js";
import { concatBatches } from "../../columns/batch/concat-batches.js";
import { compareBatchRows, type Ordering, orderOf } from "../../columns/batch/ordering.js";

/**
 * Merges sorted runs of batches that all have the same types. Ties go to the earlier run.
 *
 * It works many rows at a time, with no heap. Each run names a row a little way ahead, and the least of those sets a
 * frontier. No later row of any run can come before it, so all rows up to it are gathered and sorted together.
 */
export function* mergeRuns(runs: readonly Iterable<Batch>[], ordering: Ordering): Iterable<Batch> {
  const compare = (a: Place, b: Place) => compareBatchRows(a.batch, a.row, b.batch, b.row, ordering);
  let cursors = runs.map((run) => new Cursor(run[Symbol.iterator]())).filter((cursor) => cursor.load());
  for (; cursors.length > 0; cursors = cursors.filter((cursor) => cursor.load())) {
    const ahead = cursors.map((cursor) => cursor.ahead);
    const least = ahead.reduce((best, place, index) => (compare(place, ahead[best]) < 0 ? index : best), 0);
    const parts = cursors.flatMap((cursor, index) =>
      cursor.takeUntil((place) => index !== least && compare(place, ahead[least]) >= (index < least ? 1 : 0)),
    );
    const gathered = concatBatches(parts);
    yield parts.length === 1 ? gathered : gathered.take(orderOf(gathered, ordering));
  }
}

interface Place {
  readonly batch: Batch;
  readonly row: number;
}

/** The fraction of a batch that a run looks ahead, which bounds what is gathered at once. */
const STRIDE = 1 / 4;

/** The unmerged rows of a run. */
class Cursor {
  private readonly batches: Batch[] = [];
  /** The first unmerged row of the first batch. */
  private start = 0;
  /** The last row that the next round may take. It is in the last of the batches. */
  private last = 0;

  constructor(private readonly rest: Iterator<Batch>) {}

  get ahead(): Place {
    return { batch: this.batches[this.batches.length - 1], row: this.last };
  }

  /** Looks ahead, into the next batch if need be. False at the end of the run. */
  load(): boolean {
    const { batches } = this;
    if (batches.length === 0 && !this.pull()) return false;
    const [first] = batches;
    const beyond = (this.start + 1) / first.length + STRIDE - 1;
    if (beyond > 0 && (batches.length > 1 || this.pull()))
      this.last = Math.floor(Math.min(beyond, STRIDE) * batches[1].length);
    else this.last = Math.min(first.length - 1, this.start + Math.floor(first.length * STRIDE));
    return true;
  }

  /** Takes the rows up to `ahead`, or up to the first that `isPast`. */
  takeUntil(isPast: (place: Place) => boolean): Batch[] {
    const parts: Batch[] = [];
    for (const batch of [...this.batches]) {
      const limit = this.batches.length > 1 ? batch.length : this.last + 1;
      const end = firstWhere(this.start, limit, (row) => isPast({ batch, row }));
      if (end > this.start) parts.push(batch.slice(this.start, end));
      this.start = end;
      if (end < batch.length) break;
      this.batches.shift();
      this.start = 0;
    }
    return parts;
  }

  private pull(): boolean {
    for (let next = this.rest.next(); !next.done; next = this.rest.next()) {
      if (next.value.length > 0) return this.batches.push(next.value) > 0;
    }
    return false;
  }
}

/** Binary search: the first index in `from..to` that passes a monotonic test. */
function firstWhere(from: number, to: number, test: (index: number) => boolean): number {
  // Where runs hardly overlap, most contribute no rows to a round.
  if (from < to && test(from)) return from;
  let [low, high] = [from, to];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
