import { grown, rowRange } from "../../columns/arrays/rows.js";
import { KeyDictionary, type KeyMode } from "../../columns/hash/key-dictionary.js";
import { Tuples } from "../../columns/hash/tuples.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { numbersIn } from "./accumulator.js";
import { groupColumn } from "./lists.js";

/** Distinct pairs of group and value. With `isCounted`, it knows how often each occurred, and where it first did. */
export class Pairs {
  private readonly values: KeyDictionary;
  private readonly tuples = new Tuples();
  private groupCount = 0;
  private counts = new Float64Array(0);
  private firsts = new Float64Array(0);

  constructor(
    private readonly isCounted: boolean,
    mode: KeyMode = "stored",
  ) {
    this.values = new KeyDictionary(mode);
  }

  /** Without `counts`, each row counts once. */
  add(groups: Int32Array, values: Column, seen?: { counts?: Float64Array; firsts: Float64Array }): void {
    for (let row = 0; row < groups.length; row++) if (groups[row] >= this.groupCount) this.groupCount = groups[row] + 1;
    const parts = [groups, this.values.encode(values)];
    const ids = this.tuples.encode(parts, [this.groupCount, this.values.size], groups.length);
    if (seen === undefined) return;
    this.counts = grown(this.counts, this.tuples.size);
    this.firsts = grown(this.firsts, this.tuples.size, Infinity);
    const { counts, firsts } = this;
    for (let row = 0; row < ids.length; row++) {
      counts[ids[row]] += seen.counts ? seen.counts[row] : 1;
      if (seen.firsts[row] < firsts[ids[row]]) firsts[ids[row]] = seen.firsts[row];
    }
  }

  /** Takes what `columns` gave elsewhere, with the groups as they are numbered here. */
  merge(groups: Int32Array, [values, ...numbers]: readonly Column[]): void {
    const [counts, firsts] = numbers.map((column) => numbersIn(column).values);
    this.add(groups, values, this.isCounted ? { counts, firsts } : undefined);
  }

  get groups(): Int32Array {
    return this.tuples.itemsOf(rowRange(0, this.tuples.size), 0);
  }

  /** Group and value, and then count and first position if those are kept. */
  columns(): Column[] {
    const { size } = this.tuples;
    const values = this.values.values().take(this.tuples.itemsOf(rowRange(0, size), 1));
    const numbers = this.isCounted ? [this.counts, this.firsts] : [];
    return [groupColumn(this.groups), values, ...numbers.map((cells) => new NumberVector("int", cells.slice(0, size)))];
  }

  /** The pairs once types are certain, and `1.0` may be the same value as `1`. */
  settled(): Pairs {
    if (!this.values.hasEqualValues) return this;
    const byValue = new Pairs(this.isCounted, "value");
    byValue.merge(this.groups, this.columns().slice(1));
    return byValue;
  }

  get byteLength(): number {
    return this.values.byteLength + this.tuples.byteLength + this.counts.byteLength * 2;
  }

  free(): void {
    this.values.free();
    this.tuples.free();
  }
}
