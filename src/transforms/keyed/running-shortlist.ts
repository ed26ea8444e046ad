import { markedRows } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { columnOrMissing } from "../../columns/batch/concat-batches.js";
import type { Ordering } from "../../columns/batch/ordering.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { leadingWords } from "../../columns/sort/sorted-rows.js";
import { spellingOf } from "../../columns/text/inference-state.js";
import { textBehind } from "../../columns/text/text-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { beside, filled } from "../../kernels/arena.js";
import { call, inOut } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import { keyColumns } from "../../stream/spill/by-key.js";
import { POSITION } from "../../stream/spill/positions.js";
import { markEarliest, NO_WORD, rankedValues } from "./top-k-candidates.js";

/**
 * Drops the rows of a batch that `n` rows of their group, from this batch or earlier ones, are sure to beat. That is most
 * rows of a large input, and it costs far less than holding and pruning them. The first row of each group always stays.
 */
export class RunningShortlist {
  private readonly table: KeyTable;
  private readonly firsts = new Region(Float64Array, Infinity);
  /** For each way of reading the first key of the order, each group's least words so far. */
  private readonly least = new Map<string, Region<Uint32Array>>();

  constructor(
    private readonly keys: readonly string[],
    private readonly ordering: Ordering,
    private readonly n: number,
    /** A key in each type that rows have to be ranked by. */
    private readonly readingsOf = rankedValues,
  ) {
    this.table = new KeyTable(keys.length, "stored");
  }

  get byteLength(): number {
    return [...this.least.values()].reduce(
      (bytes, words) => bytes + words.byteLength,
      this.table.byteLength + this.firsts.byteLength,
    );
  }

  /** How many rows it would leave if none were tied, and every group had enough. */
  get leastRows(): number {
    return this.table.size * (this.n + 1);
  }

  /** Long lists for many groups would take more than their rows do. */
  private get isTooLong(): boolean {
    return this.n > 16 && Math.max(this.table.size, 1) * this.n > 1 << 20;
  }

  /** Rows that have been here before are not `fresh`, and are only held against those that came since. */
  survivors(batch: Batch, rows: "fresh" | "again"): Batch {
    const { table, n } = this;
    const [{ name, descending }] = this.ordering.keys;
    const key = columnOrMissing(batch, name);
    const scale = scaleOf(key);
    // The last rows of a batch beat all those before it, so for `tail` earlier batches have nothing to tell.
    if (scale === undefined || name === POSITION || n === 0 || this.isTooLong) return batch;
    const ids = table.encode(keyColumns(batch, this.keys), batch.length);
    const readings = this.readingsOf(key);
    if (this.isTooLong || readings.some(({ type }) => type === "list")) return batch;
    const isKept = filled(beside(Uint8Array, batch.length, ids), 0);
    if (batch.has(POSITION)) markEarliest(batch, ids, this.firsts.reserve(table.size), isKept);
    for (const [index, column] of readings.entries()) {
      const reading = `${index} ${readings.length} ${scale}`;
      const least = this.least.get(reading) ?? new Region(Uint32Array, NO_WORD);
      this.least.set(reading, least);
      const words = leadingWords({ column, descending }, this.ordering.missingFirst);
      const lists = least.reserve(table.size * n);
      if (rows === "fresh") call("keepLeast", words, ids, ids.length, inOut(lists), n);
      call("markLeast", words, ids, ids.length, lists, n, inOut(isKept));
    }
    return batch.take(markedRows(isKept));
  }

  free(): void {
    for (const part of [this.table, this.firsts, ...this.least.values()]) part.free();
  }
}

/** Equal for two columns only if their words can be compared. Those of levels cannot, as a later level may go anywhere. */
function scaleOf(column: Column): string | undefined {
  const text = textBehind(column);
  if (text) return `${text.inference.seen} ${text.inference.ruledOut} ${spellingOf(text.format)}`;
  return column instanceof NumberVector || column instanceof StringVector ? column.dataType.kind : undefined;
}
