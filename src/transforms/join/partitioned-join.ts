import type { Batch } from "../../columns/batch/batch.js";
import type { Context } from "../../stream/context/context.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { type Partitioner, partCount, partitionByKey } from "../../stream/spill/partitions.js";
import { BY_POSITION, positioned } from "../../stream/spill/positions.js";
import { Sorter } from "../../stream/spill/sorter.js";
import type { JoinRules } from "./join-options.js";
import { matchable } from "./key-checks.js";
import { comparisonsOf, type KeyPair } from "./key-pairs.js";
import { MatchZipper } from "./match-zipper.js";
import { sideKeys } from "./matcher.js";
import { PartitionMatcher } from "./partition-matcher.js";
import type { RightSide } from "./right-side.js";

/** A join whose right side does not fit in memory. The left rows wait on disk, and both sides are partitioned there. */
export class PartitionedJoin {
  private readonly left: BatchStore;

  constructor(
    private readonly right: RightSide,
    private readonly pairs: readonly KeyPair[],
    private readonly rules: JoinRules,
    private readonly context: Context,
  ) {
    this.left = new BatchStore(context);
  }

  push(batch: Batch): Batch[] {
    const { pairs, rules, left } = this;
    const { empty } = this.right;
    // A wrong type, a missing key or a clash of names is reported now, and not after all of the input.
    matchable(sideKeys(batch, pairs, "left", comparisonsOf(pairs, batch, empty)), rules);
    if (left.rows === 0) new MatchZipper(empty, pairs, rules, 1).checkNames(batch);
    left.add(batch);
    return [];
  }

  finish(): Iterable<Batch> {
    const { left, right, rules, context } = this;
    left.spill();
    const { partitioned, keysOf, side, runs, merge } = joinPartitioner(left.empty, right, this.pairs, rules, context);
    const count = partCount(Math.max(right.store.byteLength, rules.unique.left ? left.rows * 32 : 0), context);
    const lefts = partitionByKey(partitioned(left.batches(), 0), keysOf, count, 0, context);
    const rights = partitionByKey(side.partitioned(left.rows), side.keysOf, count, 0, context);
    function* allRuns(): Iterable<Iterable<Batch>> {
      for (const [index, part] of lefts.entries()) yield* runs(part, rights[index]);
    }
    return merge(allRuns(), left.batches());
  }
}

/**
 * Of the left rows, only the keys are partitioned with the right rows. Each partition gives its matches by left
 * position; merged, they are zipped with the left rows as those are read again.
 */
export function joinPartitioner(
  leftTypes: Batch,
  right: RightSide,
  pairs: readonly KeyPair[],
  rules: JoinRules,
  context: Context,
): Required<Partitioner> {
  const matcher = new PartitionMatcher(leftTypes, right.empty, pairs, rules, context);
  return {
    partitioned: (rows, first) => positioned(matcher.leftKeysOf(rows), first),
    keysOf: matcher.keysOn("left"),
    side: { partitioned: (first) => positioned(right.batches(), first), keysOf: matcher.keysOn("right") },
    runs: (part, side) => matcher.runs(part, side),
    *merge(runs, rows) {
      const sorter = new Sorter(BY_POSITION, context);
      for (const run of runs) sorter.addRun(run);
      yield* new MatchZipper(right.empty, pairs, rules, context.batchSize).zip(rows, sorter.finish());
    },
  };
}
