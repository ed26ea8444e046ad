import type { Batch } from "../../columns/batch/batch.js";
import { isPlainInts } from "../../columns/text/plain-ints.js";
import type { JoinRules, Side } from "./join-options.js";
import { matchable, requireUnique, type SideKeys } from "./key-checks.js";
import { type Comparison, comparisonsOf, type KeyPair, keysOf } from "./key-pairs.js";
import { couldMatchOtherwise, noteLateKeys } from "./late-keys.js";
import { RightIndex } from "./right-index.js";

/** Finds the matches of streaming left batches in a right table, whichever types each batch turns out to have. */
export class Matcher {
  /** One for each way of comparing that has been needed, which is nearly always one. */
  private readonly indexes = new Map<string, RightIndex>();
  private readonly plain: boolean[] = [];

  constructor(
    private readonly right: Batch,
    private readonly pairs: readonly KeyPair[],
    private readonly rules: JoinRules,
    private readonly flags: Int32Array,
  ) {}

  /** The index to use, and the id in it of each left row's key. */
  match(left: Batch): { index: RightIndex; ids: Int32Array } {
    const { pairs, right, rules } = this;
    const comparisons = comparisonsOf(pairs, left, right);
    const index = this.indexFor(comparisons);
    const keys = sideKeys(left, pairs, "left", comparisons);
    const ids = index.find(keys.keys, matchable(keys, rules));
    const otherwise = keys.columns.map((column, i): Comparison => {
      const other = right.column(pairs[i].right);
      const isRightPlain = () => {
        this.plain[i] ??= isPlainInts(other);
        return this.plain[i];
      };
      return couldMatchOtherwise(column, other, isRightPlain) ? "text" : comparisons[i];
    });
    const disagreed = otherwise.join() !== comparisons.join() && !this.agrees(left, otherwise, index, ids);
    const names = pairs.map((pair) => pair.left);
    noteLateKeys(this.flags, names, keys.columns, disagreed);
    return { index, ids };
  }

  /** Copies on other machines report what they saw only at their end. */
  checkCopies(): void {
    noteLateKeys(this.flags, [this.pairs[0].left], [], false);
  }

  private indexFor(comparisons: readonly Comparison[]): RightIndex {
    let index = this.indexes.get(comparisons.join());
    if (index === undefined) {
      const keys = sideKeys(this.right, this.pairs, "right", comparisons);
      matchable(keys, this.rules);
      if (this.rules.unique.right) requireUnique(keys, this.rules);
      index = new RightIndex(keys.keys);
      this.indexes.set(comparisons.join(), index);
    }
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
