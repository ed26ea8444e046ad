import { beside } from "../../kernels/arena.js";
import { call, inOut, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import { rowRange } from "../arrays/rows.js";
import { HashTable, IdCounter, type SharedTable } from "./hash-table.js";

/** Where an item of a tuple lies: in which 32-bit word, from which bit on, and in how many. */
interface BitField {
  readonly word: number;
  readonly shift: number;
  readonly bits: number;
}

export interface SharedTuples {
  readonly fields: readonly BitField[];
  readonly steps: readonly SharedTable[];
}

/**
 * Numbers tuples of ids, in order of first appearance. The ids are packed into as few words as their sizes allow, and are
 * packed again when one outgrows its bits. A slot holds three words, so a longer tuple is numbered in steps: its first three
 * words, then that number with the next two, and so on.
 */
export class Tuples {
  private counter = new IdCounter();
  private fields: readonly BitField[] = [];
  private steps: HashTable[] = [];
  /** For each word, its value in each tuple. */
  private words: Region<Int32Array>[] = [];

  get size(): number {
    return this.counter.size;
  }

  get byteLength(): number {
    return [...this.steps, ...this.words].reduce((bytes, part) => bytes + part.byteLength, 0);
  }

  /** Each row's id as the tuple of its items in `parts`, which lie below `sizes`. A new one takes the next id. */
  encode(parts: readonly Int32Array[], sizes: readonly number[], length: number): Int32Array {
    if (parts.length === 0 && length > 0) this.counter.size = 1;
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
    call("unpackIds", this.words[word].reserve(), ids, ids.length, shift, bits, out(items));
    return items;
  }

  share(): SharedTuples {
    return { fields: this.fields, steps: this.steps.map((step) => step.share()) };
  }

  adopt({ fields, steps }: SharedTuples): void {
    if (fields.length > 0) this.lay(fields);
    for (const [i, step] of this.steps.entries()) step.adopt(steps[i]);
  }

  free(): void {
    for (const part of [...this.steps, ...this.words]) part.free();
  }

  private lookUp(parts: readonly Int32Array[], length: number, insert: boolean): Int32Array {
    const before = this.size;
    if (this.fields.length === 0) return new Int32Array(length).fill(before - 1);
    const words = this.words.map(() => beside(Int32Array, length, parts[0]));
    for (const [index, { word, shift }] of this.fields.entries())
      call("packIds", parts[index], length, shift, inOut(words[word]));
    const ids = this.steps.reduce<Int32Array>((known, step, i) => {
      const others = [words[i * 2 + 1] ?? null, words[i * 2 + 2] ?? null];
      return step.lookUp("tupleIds", length, known, insert, [known, ...others]);
    }, words[0]);
    for (const [index, kept] of this.size > before ? this.words.entries() : []) {
      call("keepNew", words[index], ids, length, before, inOut(kept.reserve(this.size)));
    }
    return ids;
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
    this.lay(
      words.flatMap((widths, word) => {
        const wider = widths.map((bits) => Math.min(bits + Math.floor((32 - sum(widths)) / widths.length), 30));
        return wider.map((bits, i) => ({ word, shift: sum(wider.slice(0, i)), bits }));
      }),
    );
    this.lookUp(known, size, true);
  }

  private lay(fields: readonly BitField[]): void {
    const width = (fields.at(-1)?.word ?? -1) + 1;
    const count = Math.max(Math.floor(width / 2), 1);
    [this.fields, this.counter] = [fields, new IdCounter()];
    this.words = Array.from({ length: width }, () => new Region(Int32Array));
    this.steps = Array.from({ length: count }, (_, i) => new HashTable(i + 1 < count ? new IdCounter() : this.counter));
  }
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
