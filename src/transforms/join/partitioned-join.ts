import type { Batch } from "../../columns/batch.js";
import type { Context } from "../../stream/context.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { dealByKey, partCount } from "../../stream/spill/partitions.js";
import { BY_POSITION, positioned } from "../../stream/spill/positions.js";
import { Sorter } from "../../stream/spill/sorter.js";
import type { JoinRules } from "./join-options.js";
import { matchable } from "./key-checks.js";
import { comparisonsOf, type KeyPair } from "./key-pairs.js";
import { MatchZipper } from "./match-zipper.js";
import { sideKeys } from "./matcher.js";
import { PartitionMatcher } from "./partition-matcher.js";

/**
 * A join whose right side does not fit in memory. The left rows wait on disk in their order, and only their keys are
 * partitioned with the right rows. Each partition gives its matches by left position; merged, they are zipped with the
 * left rows as those are read back.
 */
export class PartitionedJoin {
  private readonly left: BatchStore;
  private readonly zipper: MatchZipper;

  constructor(
    private readonly right: BatchStore,
    private readonly pairs: readonly KeyPair[],
    private readonly rules: JoinRules,
    private readonly context: Context,
  ) {
    this.left = new BatchStore(context);
    this.zipper = new MatchZipper(right.empty, pairs, rules, context.batchSize);
  }

  push(batch: Batch): Batch[] {
    const { pairs, rules } = this;
    // A wrong type, a missing key or a clash of names is reported now, and not after all of the input.
    matchable(sideKeys(batch, pairs, "left", comparisonsOf(pairs, batch, this.right.empty)), rules);
    this.zipper.checkNames(batch);
    this.left.add(batch);
    return [];
  }

  *finish(): Iterable<Batch> {
    const { left, right, pairs, rules, context } = this;
    left.spill();
    const matcher = new PartitionMatcher(left.empty, right.empty, pairs, rules, context);
    const count = partCount(Math.max(right.byteLength, rules.unique.left ? left.rows * 32 : 0), context);
    const leftKeys = positioned(matcher.leftKeysOf(left.batches()), 0);
    const leftParts = dealByKey(leftKeys, matcher.keysOn("left"), count, 0, context);
    const rightParts = dealByKey(positioned(right.batches(), left.rows), matcher.keysOn("right"), count, 0, context);
    const sorter = new Sorter(BY_POSITION, context);
    for (const [index, part] of leftParts.entries()) {
      for (const run of matcher.runs(part, rightParts[index])) sorter.addRun(run);
    }
    yield* this.zipper.zip(left.batches(), sorter.finish());
  }
}
