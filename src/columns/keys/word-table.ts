import { grown } from "../rows.js";

// Secret odd multipliers, drawn for each process, so that no input can be crafted to collide.
const SEED = (Math.random() * 2 ** 32) | 0;
const FIRST = 0x85ebca6b ^ ((Math.random() * 2 ** 24) << 4);
const SECOND = 0xc2b2ae35 ^ ((Math.random() * 2 ** 24) << 4);

/**
 * An open-addressing hash table from runs of 32-bit words to ids. Text, numbers and tuples of ids are all looked up as
 * words: the caller writes the key into `key`, then calls `lookUp`.
 */
export class WordTable {
  key: Int32Array = new Int32Array(16);
  /** Pairs of hash and offset into `entries`. Offset 0 marks a free slot, and at least half of them are free. */
  private slots = new Int32Array(64);
  /** For each key: its id, its number of words, and the words. */
  private entries = new Int32Array(64);
  private entriesEnd = 1;
  private count = 0;

  /** The id of the first `words` of `key`. A new key is given `newId`, and is stored unless that is -1. */
  lookUp(words: number, newId: number): number {
    const { key, slots, entries } = this;
    let hash = SEED;
    for (let i = 0; i < words; i++) {
      hash = Math.imul(hash ^ key[i], FIRST);
      hash = Math.imul(hash ^ (hash >>> 15), SECOND);
      hash ^= hash >>> 13;
    }
    const mask = slots.length - 2;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      const entry = slots[slot + 1];
      if (entry === 0) return newId < 0 ? newId : this.insert(slot, hash, words, newId);
      if (slots[slot] !== hash || entries[entry + 1] !== words) continue;
      let same = 0;
      while (same < words && entries[entry + 2 + same] === key[same]) same++;
      if (same === words) return entries[entry];
    }
  }

  /** Makes room for keys of up to `words` words, and returns `key`. */
  keyOf(words: number): Int32Array {
    this.key = grown(this.key, words);
    return this.key;
  }

  get byteLength(): number {
    return this.slots.byteLength + this.entries.byteLength;
  }

  private insert(slot: number, hash: number, words: number, id: number): number {
    const entry = this.entriesEnd;
    this.entriesEnd += 2 + words;
    if (this.entriesEnd > this.entries.length) this.entries = grown(this.entries, this.entriesEnd);
    const { entries, key, slots } = this;
    entries[entry] = id;
    entries[entry + 1] = words;
    for (let i = 0; i < words; i++) entries[entry + 2 + i] = key[i];
    slots[slot] = hash;
    slots[slot + 1] = entry;
    if (++this.count * 4 > slots.length) this.rehash();
    return id;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
