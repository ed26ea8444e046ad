import { rowsWhere } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import type { Context } from "../../stream/context/context.js";
import { type BatchStore, pieces } from "../../stream/spill/batch-store.js";
import { type KeysOf, MAX_DEPTH, partCount, partSize, splitByKey } from "../../stream/spill/partitions.js";
import { POSITION } from "../../stream/spill/positions.js";
import { type JoinRules, keepsUnmatched, type Side } from "./join-options.js";
import { matchable, requireUnique } from "./key-checks.js";
import { type Comparison, comparisonsOf, type KeyPair, keysOf } from "./key-pairs.js";
import { sideKeys } from "./matcher.js";
import { markRows, matchedRows, RightIndex } from "./right-index.js";

/**
 * Matches one hash partition of left keys with the same partition of right rows. Both have a `POSITION`, and those of
 * the right follow all those of the left. A match is a right row under the position of its left row; an unmatched
 * right row keeps its own.
 */
export class PartitionMatcher {
  private readonly comparisons: readonly Comparison[];

  constructor(
    leftTypes: Batch,
    rightTypes: Batch,
    private readonly pairs: readonly KeyPair[],
    private readonly rules: JoinRules,
    private readonly context: Context,
  ) {
    this.comparisons = comparisonsOf(pairs, leftTypes, rightTypes);
  }

  keysOn(side: Side): KeysOf {
    return (batch) => keysOf(batch, this.pairs, side, this.comparisons);
  }

  *leftKeysOf(batches: Iterable<Batch>): Iterable<Batch> {
    const names = [...new Set(this.pairs.map((pair) => pair.left))];
    for (const batch of batches) yield batch.pick(names);
  }

  /** Runs of matches, each in order of position. A left row's matches in one run precede those in the next. */
  *runs(left: BatchStore, right: BatchStore, depth = 1, parentRows = Infinity): Iterable<Iterable<Batch>> {
    const { context } = this;
    const limit = partSize(context) * 1.5;
    if (right.byteLength > limit && right.rows < parentRows && depth <= MAX_DEPTH) {
      const { rows } = right;
      const count = partCount(right.byteLength, context);
      const lefts = splitByKey(left, this.keysOn("left"), count, depth, context);
      const rights = splitByKey(right, this.keysOn("right"), count, depth, context);
      for (const [index, part] of lefts.entries()) yield* this.runs(part, rights[index], depth + 1, rows);
      return;
    }
    this.validate(left, "left");
    this.validate(right, "right");
    // What hashing cannot split is mostly one key. It is taken a chunk at a time, each against all the left keys.
    if (right.byteLength <= limit) yield this.matches(left, right.whole());
    else for (const chunk of pieces(right.stored(), limit)) yield this.matches(left, right.conform(chunk));
  }

  private validate(rows: BatchStore, side: Side): void {
    if (!this.rules.unique[side]) return;
    const known = new KeyTable(this.pairs.length, "value");
    for (const batch of rows.batches()) requireUnique(this.keysIn(batch, side), this.rules, known);
    known.free();
  }

  private *matches(left: BatchStore, right: Batch): Iterable<Batch> {
    const { rules, context } = this;
    const rightKeys = this.keysIn(right, "right");
    matchable(rightKeys, rules);
    const index = RightIndex.over(rightKeys.keys);
    const isMatched = new Uint8Array(right.length);
    for (const batch of left.batches()) {
      const keys = this.keysIn(batch, "left");
      const ids = index.find(keys.keys, matchable(keys, rules));
      const positions = batch.pick([POSITION]);
      if (rules.kind === "semi" || rules.kind === "anti") {
        yield positions.take(matchedRows(ids));
        continue;
      }
      for (const pairs of index.pairs(ids, false, context.batchSize)) {
        markRows(isMatched, pairs.right);
        const position = (pairs.left ? positions.take(pairs.left) : positions).column(POSITION);
        yield right.take(pairs.right).with(POSITION, position);
      }
    }
    index.free();
    if (keepsUnmatched(rules, "right")) yield right.take(rowsWhere(right.length, (row) => isMatched[row] === 0));
  }

  private keysIn(batch: Batch, side: Side) {
    return sideKeys(batch, this.pairs, side, this.comparisons);
  }
}
