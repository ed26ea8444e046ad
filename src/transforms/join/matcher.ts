import type { Batch } from "../../columns/batch/batch.js";
import { isPlainInts } from "../../columns/text/plain-ints.js";
import { textBehind } from "../../columns/text/text-column.js";
import { isNumeric } from "../../columns/types/index.js";
import type { Column } from "../../columns/vectors/column.js";
import { mayYetWiden } from "../../expressions/core/late-types.js";
import type { Context } from "../../stream/context/context.js";
import type { JoinRules, Side } from "./join-options.js";
import { matchable, requireUnique, type SideKeys } from "./key-checks.js";
import { type Comparison, comparisonsOf, type KeyPair, keysOf } from "./key-pairs.js";
import { RightIndex } from "./right-index.js";
import type { RightSide } from "./right-side.js";

/** Finds the matches of streaming left batches in a right table, whichever types each batch turns out to have. */
export class Matcher {
  private readonly plain: boolean[] = [];

  constructor(
    private readonly right: Batch,
    /** Keeps an index for each way of comparing that has been needed, which is nearly always one. */
    private readonly side: RightSide,
    private readonly pairs: readonly KeyPair[],
    private readonly rules: JoinRules,
    private readonly context: Context,
  ) {}

  /** The index to use, and the id in it of each left row's key. */
  match(left: Batch): { index: RightIndex; ids: Int32Array } {
    const { pairs, right, rules } = this;
    for (const pair of pairs) this.context.commit(pair.left, left.column(pair.left));
    const comparisons = comparisonsOf(pairs, left, right);
    const index = this.indexFor(comparisons);
    const keys = sideKeys(left, pairs, "left", comparisons);
    const ids = index.find(keys.keys, matchable(keys, rules));
    // Keys that stream past as numbers may yet turn out to be text, and then `1.0` should not have matched `1`.
    const asText = keys.columns.map((column, i) =>
      this.couldMatchOtherwise(column, i, index) ? "text" : comparisons[i],
    );
    if (asText.join() !== comparisons.join() && !this.agrees(left, asText, index, ids)) {
      for (const [i, column] of keys.columns.entries())
        if (asText[i] !== comparisons[i]) this.context.commit(pairs[i].left, column, "matched");
    }
    return { index, ids };
  }

  /** Whether a left key is numbers so far, could still become text, and could then match differently. */
  private couldMatchOtherwise(left: Column, index: number, { facts }: RightIndex): boolean {
    const right = this.right.column(this.pairs[index].right);
    if (!mayYetWiden(left) || !isNumeric(left.type) || !textBehind(right) || !isNumeric(right.type)) return false;
    this.plain[index] ??= facts?.arePlainInts[index] ?? isPlainInts(right);
    return !(this.plain[index] && isPlainInts(left));
  }

  private indexFor(comparisons: readonly Comparison[]): RightIndex {
    const { side, pairs, rules } = this;
    const known = side.indexes.get(comparisons.join());
    if (known) return known;
    const keys = sideKeys(this.right, pairs, "right", comparisons);
    const early = comparisons.includes("text") ? undefined : side.takeEarlyIndex(pairs.map((pair) => pair.right));
    if (early?.facts?.hasGaps !== false) matchable(keys, rules);
    if (rules.unique.right) requireUnique(keys, rules);
    const index = early ?? RightIndex.over(keys.keys);
    side.indexes.set(comparisons.join(), index);
    return index;
  }

  /** Cells with equal text have equal values, so matching as text can only lose matches. */
  private agrees(left: Batch, comparisons: readonly Comparison[], index: RightIndex, ids: Int32Array): boolean {
    const keys = sideKeys(left, this.pairs, "left", comparisons);
    const asText = this.indexFor(comparisons);
    return asText.countPairs(asText.find(keys.keys, matchable(keys, this.rules))) === index.countPairs(ids);
  }
}

export function sideKeys(
  batch: Batch,
  pairs: readonly KeyPair[],
  side: Side,
  comparisons: readonly Comparison[],
): SideKeys {
  return { side, pairs, keys: keysOf(batch, pairs, side, comparisons), columns: keysOf(batch, pairs, side) };
}
