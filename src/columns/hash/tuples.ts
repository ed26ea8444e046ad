import { beside } from "../../kernels/arena.js";
import { call, inOut, out, resultOf } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import { rowRange } from "../arrays/rows.js";

/** Where an item of a tuple lies: in which 32-bit word, from which bit on, and in how many. */
interface BitField {
  readonly word: number;
  readonly shift: number;
  readonly bits: number;
}

export interface SharedTuples {
  readonly fields: readonly BitField[];
  readonly slots: Int32Array;
  readonly kept: Int32Array;
  readonly size: number;
  readonly seed: number;
}

/** Long work is done in steps, as V8 swaps in its optimised code for a kernel only between calls. */
const STEP = 1 << 15;

/**
 * Numbers tuples of ids, in order of first appearance. The ids are packed into as few words as their sizes allow, and are
 * packed again when one outgrows its bits. kernels/assembly/hash/tuples.ts describes the hash table.
 */
export class Tuples {
  size = 0;
  private fields: readonly BitField[] = [];
  private readonly slots = new Region(Int32Array);
  private readonly kept = new Region(Int32Array);
  private readonly seed = 1 + Math.random();
  private shared: SharedTuples | undefined;

  get byteLength(): number {
    return this.slots.byteLength + this.kept.byteLength;
  }

  /** Each row's id as the tuple of its items in `parts`, which lie below `sizes`. A new one takes the next id. */
  encode(parts: readonly Int32Array[], sizes: readonly number[], length: number): Int32Array {
    if (parts.length === 0 && length > 0) this.size = 1;
    if (sizes.some((size, index) => size >= 2 ** (this.fields[index]?.bits ?? -1))) this.repack(sizes);
    return this.lookUp(parts, length, true);
  }

  /** Each row's id, or -1 for a tuple that was never encoded. An item may be -1 too. */
  find(parts: readonly Int32Array[], length: number): Int32Array {
    return this.lookUp(parts, length, false);
  }

  /** Item `index` of the tuples with the given ids. */
  itemsOf(ids: Int32Array, index: number): Int32Array {
    const items = beside(Int32Array, ids.length, ids);
    if (ids.length === 0) return items;
    const { word, shift, bits } = this.fields[index];
    call("unpackIds", this.kept.reserve().subarray(word), this.width, ids, ids.length, shift, bits, out(items));
    return items;
  }

  share(): SharedTuples {
    const { fields, size, seed } = this;
    return { fields, slots: this.slots.reserve(), kept: this.kept.reserve(), size, seed };
  }

  /** Makes this a table to find tuples in, and never to add any to. */
  adopt(shared: SharedTuples): void {
    [this.shared, this.fields, this.size] = [shared, shared.fields, shared.size];
  }

  free(): void {
    this.slots.free();
    this.kept.free();
  }

  private get width(): number {
    return (this.fields.at(-1)?.word ?? -1) + 1;
  }

  private lookUp(parts: readonly Int32Array[], length: number, insert: boolean): Int32Array {
    const { width } = this;
    if (width === 0 || (this.size === 0 && !insert)) return new Int32Array(length).fill(this.size - 1);
    const [tuples, ids] = [beside(Int32Array, length * width, parts[0]), beside(Int32Array, length, parts[0])];
    for (const [index, { word, shift }] of this.fields.entries())
      call("packIds", parts[index], length, shift, inOut(tuples.subarray(word)), width);
    for (let start = 0; start < length; ) {
      const count = Math.min(length - start, insert ? this.roomFor(length - start) : STEP);
      this.number(tuples.subarray(start * width, (start + count) * width), insert, ids.subarray(start, start + count));
      start += count;
    }
    return ids;
  }

  private number(tuples: Int32Array, insert: boolean, ids?: Int32Array): void {
    const { width } = this;
    const count = tuples.length / width;
    if (insert) this.kept.reserve((this.size + count) * width);
    const { slots, kept, seed } = this.shared ?? this.share();
    const table = [insert ? inOut(slots) : slots, Math.log2(slots.length), insert ? inOut(kept) : kept, this.size];
    call("tupleIds", tuples, width, count, ...table, insert, seed, ids ? out(ids) : null);
    this.size = resultOf("tupleCount");
  }

  /** Grows the table if it is too full, and says how many of the rows that are `waiting` it is sure to hold. */
  private roomFor(waiting: number): number {
    const { size, slots, width } = this;
    const capacity = slots.length;
    if (size + Math.min(waiting, 1 << 11) > capacity * (capacity > 1 << 18 ? 0.625 : 0.25)) {
      slots.free();
      slots.reserve(
        Math.max(capacity * (capacity > 1 << 20 ? 2 : 4), 2 ** (35 - Math.clz32(Math.min(waiting, 1 << 10)))),
      );
      for (this.size = 0; this.size < size; )
        this.number(this.kept.reserve().subarray(this.size * width, Math.min(this.size + STEP, size) * width), true);
    }
    return Math.min(slots.length * 0.75 - size, STEP);
  }

  /** Each item gets room to grow fourfold, and then what is left of its word, which keeps this rare. */
  private repack(sizes: readonly number[]): void {
    const { size } = this;
    const all = rowRange(0, size);
    const known = sizes.map((_, index) => this.itemsOf(all, index));
    const words: number[][] = [];
    for (const bits of sizes.map((count) => Math.min(34 - Math.clz32(count), 30))) {
      const last = words.at(-1);
      if (last && sum(last) + bits <= 32) last.push(bits);
      else words.push([bits]);
    }
    this.free();
    this.size = 0;
    this.fields = words.flatMap((widths, word) => {
      const wider = widths.map((bits) => Math.min(bits + Math.floor((32 - sum(widths)) / widths.length), 30));
      return wider.map((bits, i) => ({ word, shift: sum(wider.slice(0, i)), bits }));
    });
    this.lookUp(known, size, true);
  }
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
