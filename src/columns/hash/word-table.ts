import { grown } from "../arrays/rows.js";

/** Hands out ids in order. Tables that share one never give the same id to two values. */
export class IdCounter {
  size = 0;
  /** The id of the missing value, or -1 while none was seen. */
  missing = -1;
}

/** Keys are looked up this many at a time, so that the processor can wait for all of their memory at once. */
export const LOT_SIZE = 256;

/** Keys on their way to a table. Key i is `words[offsets[i]..offsets[i + 1])`, and belongs to row `rows[i]`. */
export class Lot {
  words: Int32Array = new Int32Array(LOT_SIZE * 8);
  readonly offsets = new Int32Array(LOT_SIZE + 1);
  readonly rows = new Int32Array(LOT_SIZE);
  readonly hashes = new Int32Array(LOT_SIZE);
  count = 0;
}

/** Nothing else runs between filling a lot and looking it up, so one serves every table. */
export const lot = new Lot();

// Secret odd multipliers, drawn for each process, so that no input can be crafted to collide.
const SEED = (Math.random() * 2 ** 32) | 0;
const FIRST = 0x85ebca6b ^ ((Math.random() * 2 ** 24) << 4);
const SECOND = 0xc2b2ae35 ^ ((Math.random() * 2 ** 24) << 4);

/** The slots of a table that stays in the processor's cache. */
const CACHED_SLOTS = 1 << 14;

/**
 * An open-addressing hash table from runs of 32-bit words to ids. Text, numbers and tuples of ids are all looked up as
 * words: the caller fills `lot`, then calls `lookUp`.
 */
export class WordTable {
  /** Pairs of hash and offset into `entries`. Offset 0 marks a free slot, and at least a third of them are free. */
  private slots = new Int32Array(64);
  /** For each key: its id, its number of words, and the words. */
  private entries = new Int32Array(64);
  private entriesEnd = 1;
  private count = 0;

  constructor(private readonly counter: IdCounter) {}

  /** Empties the lot into `ids`, each key at its row. A new key takes the next id if `insert`, and gives -1 otherwise. */
  lookUp(ids: Int32Array, insert: boolean): void {
    if (insert) this.makeRoom();
    hashKeys(lot);
    if (this.slots.length > CACHED_SLOTS) this.prefetch(lot, ids);
    this.probe(lot, ids, insert);
    lot.count = 0;
  }

  /** For a table whose keys all have `width` words and ids from 0 up: word `index` of the keys with the given ids. */
  wordsOf(ids: Int32Array, index: number, width: number): Int32Array {
    const { entries } = this;
    const words = new Int32Array(ids.length);
    for (let i = 0; i < ids.length; i++) words[i] = entries[1 + ids[i] * (2 + width) + 2 + index];
    return words;
  }

  get byteLength(): number {
    return this.slots.byteLength + this.entries.byteLength;
  }

  /** Reads each key's first slot and its entry in loops whose loads do not wait for each other. `probe` overwrites it. */
  private prefetch({ hashes, rows, count }: Lot, ids: Int32Array): void {
    const { slots, entries } = this;
    const mask = slots.length - 2;
    for (let i = 0; i < count; i++) ids[rows[i]] = slots[(hashes[i] & mask) + 1];
    for (let i = 0; i < count; i++) ids[rows[i]] = entries[ids[rows[i]]];
  }

  private probe({ words, offsets, hashes, rows, count }: Lot, ids: Int32Array, insert: boolean): void {
    const { slots, entries } = this;
    const mask = slots.length - 2;
    for (let i = 0; i < count; i++) {
      const hash = hashes[i];
      const first = offsets[i];
      const size = offsets[i + 1] - first;
      let slot = hash & mask;
      let entry = slots[slot + 1];
      for (; entry !== 0; slot = (slot + 2) & mask, entry = slots[slot + 1]) {
        if (slots[slot] !== hash || entries[entry + 1] !== size) continue;
        let difference = 0;
        for (let k = 0; k < size; k++) difference |= entries[entry + 2 + k] ^ words[first + k];
        if (difference === 0) break;
      }
      ids[rows[i]] = entry !== 0 ? entries[entry] : insert ? this.insert(slot, hash, words, first, size) : -1;
    }
  }

  private insert(slot: number, hash: number, words: Int32Array, first: number, size: number): number {
    const { entries, slots, entriesEnd: entry } = this;
    entries[entry] = this.counter.size;
    entries[entry + 1] = size;
    for (let k = 0; k < size; k++) entries[entry + 2 + k] = words[first + k];
    slots[slot] = hash;
    slots[slot + 1] = entry;
    this.entriesEnd += 2 + size;
    this.count++;
    return this.counter.size++;
  }

  /** Grows as if every key of the lot were new, so that `probe` need not. */
  private makeRoom(): void {
    this.entries = grown(this.entries, this.entriesEnd + lot.count * 2 + lot.offsets[lot.count]);
    let size = this.slots.length;
    while ((this.count + lot.count) * (size > CACHED_SLOTS ? 3 : 4) > size) size *= 2;
    if (size > this.slots.length) this.slots = rehashed(this.slots, size);
  }
}

function hashKeys({ words, offsets, hashes, count }: Lot): void {
  for (let i = 0, at = 0; i < count; i++) {
    let hash = SEED;
    for (const end = offsets[i + 1]; at < end; at++) {
      hash = Math.imul(hash ^ words[at], FIRST);
      hash = Math.imul(hash ^ (hash >>> 15), SECOND);
    }
    hashes[i] = hash ^ (hash >>> 15);
  }
}

function rehashed(old: Int32Array, size: number): Int32Array<ArrayBuffer> {
  // Filling takes each new page once, where a read and then a write would take it twice.
  const slots = new Int32Array(size).fill(0);
  const mask = size - 2;
  for (let from = 0; from < old.length; from += 2) {
    if (old[from + 1] === 0) continue;
    let slot = old[from] & mask;
    while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    slots[slot] = old[from];
    slots[slot + 1] = old[from + 1];
  }
  return slots;
}

/** Each row's id as the tuple of its items in `parts`. */
export function tupleIds(table: WordTable, parts: readonly Int32Array[], insert: boolean): Int32Array {
  const width = parts.length;
  const ids = new Int32Array(parts[0].length);
  lot.words = grown(lot.words, LOT_SIZE * width);
  const { words, offsets, rows } = lot;
  for (let from = 0; from < ids.length; from += LOT_SIZE) {
    const count = Math.min(LOT_SIZE, ids.length - from);
    for (let index = 0; index < width; index++) {
      const part = parts[index];
      for (let i = 0; i < count; i++) words[i * width + index] = part[from + i];
    }
    for (let i = 0; i < count; i++) {
      offsets[i + 1] = (i + 1) * width;
      rows[i] = from + i;
    }
    lot.count = count;
    table.lookUp(ids, insert);
  }
  return ids;
}
