import { grown, rowsById } from "../../columns/arrays/rows.js";
import { KeyDictionary, type KeyMode } from "../../columns/hash/key-dictionary.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { copyMemory } from "../../kernels/arena.js";
import { numbersIn } from "./accumulator.js";
import { groupColumn } from "./lists.js";

/** Repeats are removed whenever the pairs have grown fourfold, and by this many at least. */
const LEAST_GROWTH = 1 << 16;

/**
 * Distinct pairs of group and value. With `isCounted`, it knows how often each occurred, and where it first did.
 * Values are numbered by a dictionary, so that repeats can be found by a counting sort, with no second hash table.
 */
export class Pairs {
  private readonly dictionary: KeyDictionary;
  private groupIds = new Int32Array(0);
  private valueIds = new Int32Array(0);
  private counts = new Float64Array(0);
  private firsts = new Float64Array(0);
  private length = 0;
  /** The length after repeats were last removed. */
  private distinct = 0;
  private groupCount = 0;

  constructor(
    private readonly isCounted: boolean,
    mode: KeyMode = "stored",
  ) {
    this.dictionary = new KeyDictionary(mode);
  }

  /** Groups lie below `size`. Without `counts`, each row counts once. */
  add(groups: Int32Array, size: number, values: Column, seen?: { counts?: Float64Array; firsts: Float64Array }): void {
    const [start, end] = [this.length, this.length + groups.length];
    [this.groupIds, this.valueIds] = [grown(this.groupIds, end), grown(this.valueIds, end)];
    copyMemory(this.groupIds.subarray(start), groups);
    copyMemory(this.valueIds.subarray(start), this.dictionary.encode(values));
    if (seen) {
      [this.counts, this.firsts] = [grown(this.counts, end), grown(this.firsts, end)];
      if (seen.counts) this.counts.set(seen.counts, start);
      else this.counts.fill(1, start, end);
      this.firsts.set(seen.firsts, start);
    }
    [this.length, this.groupCount] = [end, Math.max(this.groupCount, size)];
    if (end > Math.max(this.distinct * 4, this.groupCount) + LEAST_GROWTH) this.removeRepeats();
  }

  /** Takes what `columns` gave elsewhere, with the groups as they are numbered here. */
  merge(groups: Int32Array, [values, ...numbers]: readonly Column[]): void {
    const [counts, firsts] = numbers.map((column) => numbersIn(column).values);
    let size = 0;
    for (let row = 0; row < groups.length; row++) size = Math.max(size, groups[row] + 1);
    this.add(groups, size, values, this.isCounted ? { counts, firsts } : undefined);
  }

  /** The group of each distinct pair. */
  groups(): Int32Array {
    this.removeRepeats();
    return this.groupIds.subarray(0, this.length);
  }

  /** Group and value, and then count and first position if those are kept. */
  columns(): Column[] {
    const groups = groupColumn(this.groups());
    const values = this.dictionary.values().take(this.valueIds.slice(0, this.length));
    const numbers = this.isCounted ? [this.counts, this.firsts] : [];
    return [groups, values, ...numbers.map((cells) => new NumberVector("int", cells.slice(0, this.length)))];
  }

  /** The pairs once types are certain, and `1.0` may be the same value as `1`. */
  settled(): Pairs {
    if (!this.dictionary.hasEqualValues) return this;
    const byValue = new Pairs(this.isCounted, "value");
    byValue.merge(this.groups(), this.columns().slice(1));
    return byValue;
  }

  /** Removing repeats takes as much again for a while. */
  get byteLength(): number {
    return this.dictionary.byteLength + this.length * (this.isCounted ? 32 : 16);
  }

  free(): void {
    this.dictionary.free();
  }

  /** Goes through the pairs value by value, so that a repeat is a group that has met this very value before. */
  private removeRepeats(): void {
    const { groupIds, valueIds, counts, firsts, length, isCounted } = this;
    if (length === this.distinct) return;
    const { offsets, rows } = rowsById(valueIds.subarray(0, length), this.dictionary.size);
    const [latestValues, latestRows] = [new Int32Array(this.groupCount).fill(-1), new Int32Array(this.groupCount)];
    for (let value = 0; value + 1 < offsets.length; value++) {
      for (let place = offsets[value]; place < offsets[value + 1]; place++) {
        const row = rows[place];
        const group = groupIds[row];
        if (latestValues[group] !== value) {
          latestValues[group] = value;
          latestRows[group] = row;
          continue;
        }
        groupIds[row] = -1;
        if (!isCounted) continue;
        counts[latestRows[group]] += counts[row];
        firsts[latestRows[group]] = Math.min(firsts[latestRows[group]], firsts[row]);
      }
    }
    this.closeGaps();
  }

  private closeGaps(): void {
    const { groupIds, valueIds, counts, firsts, length, isCounted } = this;
    let kept = 0;
    for (let row = 0; row < length; row++) {
      if (groupIds[row] < 0) continue;
      if (isCounted) {
        counts[kept] = counts[row];
        firsts[kept] = firsts[row];
      }
      valueIds[kept] = valueIds[row];
      groupIds[kept++] = groupIds[row];
    }
    this.length = this.distinct = kept;
  }
}
