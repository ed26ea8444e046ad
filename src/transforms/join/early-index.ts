import { rowRange } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { StableTypes } from "../../columns/batch/stable-types.js";
import { KeyTable } from "../../columns/hash/key-table.js";
import { isPlainInts } from "../../columns/text/plain-ints.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { copyMemory } from "../../kernels/arena.js";
import { Region } from "../../kernels/region.js";
import { presence } from "./key-checks.js";
import { RightIndex } from "./right-index.js";

/**
 * Indexes the right side as it arrives, while other threads read on. The left side has not been seen yet, so this
 * speculates that these columns are the keys, and that they are compared by value.
 */
export class EarlyIndex {
  private readonly types: StableTypes;
  private readonly table: KeyTable;
  /** Each row's key id, kept once a key repeats. Until then a row's id is its index. */
  private readonly ids = new Region(Int32Array);
  private readonly arePlainInts: boolean[];
  private hasGaps = false;
  private rows = 0;

  constructor(readonly names: readonly string[]) {
    this.types = new StableTypes(names);
    this.table = new KeyTable(names.length, "value");
    this.arePlainInts = names.map(() => true);
  }

  /** Returns false if the keys have changed type, which makes the index useless. */
  add(batch: Batch): boolean {
    if (!this.types.holdFor(batch)) return false;
    const { table, ids, rows: before } = this;
    const columns = this.names.map((name) => batch.column(name));
    const keys = columns.map(vectorOf);
    for (const [index, column] of columns.entries()) this.arePlainInts[index] &&= isPlainInts(column);
    this.hasGaps ||= keys.some((key) => presence(key) !== null);
    const own = table.encode(keys);
    this.rows += batch.length;
    if (table.size === this.rows) return true;
    if (ids.length < before) copyMemory(ids.reserve(before), rowRange(0, before));
    copyMemory(ids.reserve(this.rows).subarray(before), own);
    return true;
  }

  finish(): RightIndex {
    const { table, ids, arePlainInts, hasGaps } = this;
    const index = RightIndex.of(table, ids.reserve(), { arePlainInts, hasGaps });
    ids.free();
    return index;
  }

  free(): void {
    this.table.free();
    this.ids.free();
  }
}
