import { gatherInts, placesOf } from "../arrays/rows.js";
import type { Batch } from "../batch/batch.js";
import { KeyDictionary } from "../hash/key-dictionary.js";
import { sortedRows } from "../sort/sorted-rows.js";
import { textOf } from "../vectors/vector.js";

/** The values that occur in a column, numbered in order: by level for a categorical, else sorted. Missing comes last. */
export class UsedLevels {
  /** Each level as text, and `null` for missing. */
  readonly labels: readonly (string | null)[];
  private readonly dictionary = new KeyDictionary("value");
  private readonly ranks: Int32Array;

  /** The batches must be in their final types. `onGrow` may throw to refuse that many levels. */
  constructor(
    batches: Iterable<Batch>,
    readonly name: string,
    onGrow?: (levels: number, bytes: number) => void,
  ) {
    const { dictionary } = this;
    for (const batch of batches) {
      dictionary.encode(batch.column(name));
      onGrow?.(dictionary.size, dictionary.byteLength);
    }
    const column = dictionary.values();
    const order = sortedRows([{ column }], column.length);
    this.labels = column
      .take(order)
      .toArray()
      .map((value) => (value === null ? null : textOf(value)));
    this.ranks = placesOf(order, order.length);
  }

  /** Each row's 0-based level, or -1 for a value that did not occur. */
  codes(batch: Batch): Int32Array {
    return gatherInts(this.ranks, this.dictionary.find(batch.column(this.name)), -1);
  }
}
