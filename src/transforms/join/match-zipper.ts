import { absentRows, NO_ROWS, rowRange, rowsWhere } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { positionsOf } from "../../stream/spill/by-key.js";
import { POSITION } from "../../stream/spill/positions.js";
import { type JoinRules, keepsUnmatched } from "./join-options.js";
import { JoinedRows } from "./joined-rows.js";
import type { KeyPair } from "./key-pairs.js";

/** Puts left rows beside the matches that `PartitionMatcher` found. A position that no match has is an unmatched row. */
export class MatchZipper {
  private readonly result: JoinedRows;

  constructor(
    private readonly rightTypes: Batch,
    pairs: readonly KeyPair[],
    private readonly rules: JoinRules,
    private readonly batchSize: number,
  ) {
    this.result = new JoinedRows(rules, pairs);
  }

  /** Fails if the two sides' names clash. */
  checkNames(left: Batch): void {
    if (!this.filters) this.result.matched(left.take(NO_ROWS), this.rightTypes, NO_ROWS);
  }

  /** Both are in order of position, which counts the left rows from 0. There is one left batch at least. */
  *zip(lefts: Iterable<Batch>, matches: Iterable<Batch>): Iterable<Batch> {
    const queue = new MatchQueue(matches, this.batchSize);
    let first = 0;
    let last: Batch | undefined;
    for (const left of lefts) {
      const found = queue.before(first + left.length);
      yield* this.filters ? this.filtered(left, first, found) : this.joined(left, first, found);
      first += left.length;
      last = left;
    }
    for (const rest of queue.before(Infinity)) {
      if (last) yield this.result.rightOnly(last, rest.omit([POSITION]), rowRange(0, rest.length));
    }
  }

  private get filters(): boolean {
    return this.rules.kind === "semi" || this.rules.kind === "anti";
  }

  private *filtered(left: Batch, first: number, matches: Iterable<Batch>): Iterable<Batch> {
    const isMatched = new Uint8Array(left.length);
    for (const batch of matches) for (const position of positionsOf(batch)) isMatched[position - first] = 1;
    const wanted = Number(this.rules.kind === "semi");
    yield this.result.filtered(left.take(rowsWhere(left.length, (row) => isMatched[row] === wanted)));
  }

  private *joined(left: Batch, first: number, matches: Iterable<Batch>): Iterable<Batch> {
    const keepsLeft = keepsUnmatched(this.rules, "left");
    let next = 0;
    for (const batch of matches) {
      const positions = positionsOf(batch);
      const pairs = pairsWithGaps(positions, first, keepsLeft ? next : left.length);
      next = positions[positions.length - 1] - first + 1;
      yield this.result.matched(left.take(pairs.left), batch.omit([POSITION]), pairs.right);
    }
    const rest = keepsLeft ? rowRange(next, left.length) : NO_ROWS;
    if (rest.length > 0 || next === 0)
      yield this.result.matched(left.take(rest), this.rightTypes, absentRows(rest.length));
  }
}

/** The left row of each match. Left rows from `from` on that the positions skip are put in between, unmatched. */
function pairsWithGaps(positions: Float64Array, first: number, from: number): { left: Int32Array; right: Int32Array } {
  const most = positions.length + Math.max(0, positions[positions.length - 1] - first - from);
  const left = new Int32Array(most);
  const right = new Int32Array(most).fill(-1);
  let count = 0;
  for (let match = 0, next = from; match < positions.length; match++) {
    const row = positions[match] - first;
    while (next < row) left[count++] = next++;
    next = Math.max(next, row + 1);
    left[count] = row;
    right[count++] = match;
  }
  return { left: left.subarray(0, count), right: right.subarray(0, count) };
}

/** Yields matches in order, up to a given position. */
class MatchQueue {
  private readonly rest: Iterator<Batch>;
  private head: Batch | undefined;
  private start = 0;

  constructor(
    matches: Iterable<Batch>,
    private readonly size: number,
  ) {
    this.rest = matches[Symbol.iterator]();
  }

  /** The next matches whose position is less than `limit`, in batches that are not empty. */
  *before(limit: number): Iterable<Batch> {
    for (;;) {
      while (this.head === undefined || this.start === this.head.length) {
        const next = this.rest.next();
        if (next.done) return;
        [this.head, this.start] = [next.value, 0];
      }
      const { head, start } = this;
      const positions = positionsOf(head);
      const most = Math.min(head.length, start + this.size);
      while (this.start < most && positions[this.start] < limit) this.start++;
      if (this.start === start) return;
      yield head.slice(start, this.start);
    }
  }
}
