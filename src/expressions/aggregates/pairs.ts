import { gatherInts } from "../../columns/arrays/rows.js";
import { KeyDictionary, type KeyMode } from "../../columns/hash/key-dictionary.js";
import { CodedColumn, codesOf, PooledVector } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { filled, owned, withScratch } from "../../kernels/arena.js";
import { call, inOut, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import { numbersIn } from "./accumulator.js";
import { GroupedItems } from "./grouped-items.js";
import { groupColumn, groupsIn, toLists } from "./lists.js";

/** Repeats are removed whenever the pairs have grown fourfold, and by this many at least. */
const LEAST_GROWTH = 1 << 16;
/** A bit for every possible pair may take this many for each group and each value, which is less than their keys do. */
const BITS_FOR_EACH = 256;

/** How often the pair in each row occurred, and where it first did. Without `counts`, each counts once. */
interface Occurrences {
  readonly counts?: Float64Array;
  readonly firsts: Float64Array;
}

/**
 * Distinct pairs of group and value. With `isCounted`, it knows how often each occurred, and where it first did.
 *
 * Values are numbered by a dictionary, so that no second hash table is needed. While the groups or the values are few, a bit
 * for each possible pair keeps repeats out. After that they are let in, and removed now and then by a counting sort.
 */
export class Pairs {
  private readonly dictionary: KeyDictionary;
  private readonly pairs = new GroupedItems<Int32Array>(Int32Array);
  private readonly counts = new Region(Float64Array);
  private readonly firsts = new Region(Float64Array);
  /** For each value, a row of 2^`shift` bits. */
  private seen: { readonly bits: Region<Uint8Array>; shift: number } | undefined;
  /** The length when there were last no repeats. */
  private distinct = 0;
  private groupCount = 0;

  constructor(
    private readonly isCounted: boolean,
    mode: KeyMode = "stored",
  ) {
    this.dictionary = new KeyDictionary(mode);
    this.seen = isCounted ? undefined : { bits: new Region(Uint8Array), shift: 3 };
  }

  /** Groups lie below `size`. */
  add(groups: Int32Array, size: number, values: Column, occurrences?: Occurrences): void {
    const { pairs } = this;
    const ids = this.idsOf(values);
    const [start, end] = [pairs.length, pairs.length + groups.length];
    this.groupCount = Math.max(this.groupCount, size);
    if (this.addUnseen(groups, ids)) return;
    pairs.add(groups, ids, null);
    if (occurrences) {
      if (occurrences.counts) this.counts.reserve(end).set(occurrences.counts, start);
      else this.counts.reserve(end).fill(1, start, end);
      this.firsts.reserve(end).set(occurrences.firsts, start);
    }
    if (end > Math.max(this.distinct * 4, this.groupCount) + LEAST_GROWTH) this.removeRepeats();
  }

  /** Takes what `columns` or `lists` gave elsewhere, with the groups as they are numbered here. */
  merge(groups: Int32Array, size: number, [values, ...numbers]: readonly Column[]): void {
    const [counts, firsts] = numbers.map((column) => numbersIn(column).values);
    this.add(groups, size, values, this.isCounted ? { counts, firsts } : undefined);
  }

  /** The group of each distinct pair. It is borrowed until the next change. */
  groups(): Int32Array {
    this.removeRepeats();
    return this.pairs.groups;
  }

  /** Group and value, and then count and first position if those are kept. */
  columns(): Column[] {
    const groups = groupColumn(this.groups());
    const values = this.dictionary.values().take(this.pairs.items.slice());
    const numbers = this.isCounted ? [this.counts, this.firsts] : [];
    return [groups, values, ...numbers.map((cells) => new NumberVector("int", cells.copy(groups.length)))];
  }

  /** The same without the groups, as a list for each. Values that are not counted go pooled, and so are looked up once. */
  lists(size: number): Column[] {
    const pool = this.dictionary.values();
    if (this.isCounted || pool instanceof CodedColumn) return toLists(this.groups(), size, this.columns().slice(1));
    this.removeRepeats();
    return withScratch((scratch) => {
      const { items, offsets } = this.pairs.byGroup(size, scratch);
      return [ListVector.fromOffsets(new PooledVector(codesOf(items, pool.length), pool), owned(offsets))];
    });
  }

  /** The pairs once types are certain, and `1.0` may be the same value as `1`. */
  settled(): Pairs {
    if (!this.dictionary.hasEqualValues) return this;
    const byValue = new Pairs(this.isCounted, "value");
    const [groups, ...others] = this.columns();
    byValue.merge(groupsIn(groups), this.groupCount, others);
    return byValue;
  }

  /** Removing repeats takes as much again for a while. */
  get byteLength(): number {
    return (
      this.dictionary.byteLength + (this.seen?.bits.byteLength ?? 0) + this.pairs.length * (this.isCounted ? 32 : 16)
    );
  }

  free(): void {
    for (const part of [this.dictionary, this.pairs, this.counts, this.firsts, this.seen?.bits]) part?.free();
  }

  private idsOf(values: Column): Int32Array {
    const isMostlyUsed = values instanceof PooledVector && values.pool.length <= values.length;
    if (!isMostlyUsed || this.isCounted) return this.dictionary.encode(values);
    return gatherInts(this.dictionary.encode(values.pool), values.entries(), -1);
  }

  /** False, from then on for good, once the bits would be too many. */
  private addUnseen(groups: Int32Array, ids: Int32Array): boolean {
    const { seen, pairs, groupCount } = this;
    if (seen === undefined) return false;
    const shift = Math.max(Math.ceil(Math.log2(groupCount)), seen.shift);
    const count = this.dictionary.size * 2 ** shift;
    if (count > Math.min((this.dictionary.size + groupCount + 2 ** 14) * BITS_FOR_EACH, 2 ** 31 - 1)) {
      seen.bits.free();
      this.seen = undefined;
      return false;
    }
    const append = (from: Int32Array, values: Int32Array, newGroups: Int32Array, newValues: Int32Array) =>
      call(
        "appendUnseen",
        from,
        values,
        from.length,
        inOut(seen.bits.reserve(count / 8)),
        shift,
        out(newGroups),
        out(newValues),
      );
    if (shift > seen.shift) {
      // The pairs are distinct, so each is written back to where it was.
      seen.bits.free();
      seen.shift = shift;
      append(pairs.groups, pairs.items, pairs.groups, pairs.items);
    }
    pairs.append(groups.length, (newGroups, newValues) => append(groups, ids, newGroups, newValues));
    this.distinct = pairs.length;
    return true;
  }

  private removeRepeats(): void {
    const { pairs, dictionary } = this;
    const { groups, items, length } = pairs;
    if (length === this.distinct) return;
    withScratch((scratch) => {
      const rows = scratch.array(Int32Array, length);
      call(
        "sortByGroup",
        items,
        null,
        4,
        length,
        dictionary.size,
        scratch.array(Int32Array, dictionary.size + 1),
        rows,
      );
      const latest = filled(scratch.array(Int32Array, this.groupCount), 0);
      const numbers = [this.counts, this.firsts].map((cells) => (this.isCounted ? inOut(cells.reserve()) : null));
      pairs.length = this.distinct = call(
        "removeRepeats",
        inOut(groups),
        inOut(items),
        rows,
        length,
        latest,
        ...numbers,
      );
    });
  }
}
