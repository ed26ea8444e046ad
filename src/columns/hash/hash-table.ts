import { beside, type View } from "../../kernels/arena.js";
import type { Argument } from "../../kernels/call.js";
import { call, checkedSize, inOut, out, resultOf, withAddresses } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";

/** Hands out ids in order. Tables that share one never give the same id to two values. */
export class IdCounter {
  size = 0;
  /** The id of the missing value, or -1 while none was seen. */
  missing = -1;
}

/** A table as plain data, which another thread can look keys up in. */
export interface SharedTable {
  readonly slots: Int32Array;
  readonly longKeys: Uint8Array;
  readonly seed: number;
}

const WORDS_IN_SLOT = 4;
/** Long work is done in steps, as V8 swaps in its optimised code for a kernel only between calls. */
const STEP = 1 << 15;
/** Up to this many slots, a table for long batches is kept an eighth full, which makes most keys the first that their probe meets. */
const SPARSE_SLOTS = 1 << 10;

/** A hash table from keys to ids, with a kernel for each kind of key. kernels/assembly/hash/table.ts describes its memory. */
export class HashTable {
  private slots = new Region(Int32Array);
  /** Empty but for while the table grows. */
  private spare = new Region(Int32Array);
  private readonly longKeys = new Region(Uint8Array);
  private longSize = 0;
  private count = 0;
  private isBusy = false;
  /** It is secret, so that no input can be crafted to collide. */
  private readonly seed = 1 + Math.random();
  private shared: SharedTable | undefined;

  constructor(private readonly counter: IdCounter) {}

  get byteLength(): number {
    return this.slots.byteLength + this.longKeys.byteLength;
  }

  /**
   * The id of each of `length` keys. A new one takes the next id if `insert`, and gives -1 otherwise.
   * `keys` are the arguments of the kernel after its first three, and `near` is an array among them.
   */
  lookUp(kernel: string, length: number, near: View, insert: boolean, keys: readonly Argument[]): Int32Array {
    const ids = beside(Int32Array, length, near);
    if (this.capacity === 0) {
      this.isBusy = length >= SPARSE_SLOTS;
      this.grow(length);
    }
    withAddresses([out(ids), ...keys], (args) => {
      for (let row = 0; row < length; ) {
        const end = Math.min(row + STEP, length);
        row = this.whileOpen(insert, () => call(kernel, row, end, ...args));
        if (row === end) continue;
        if (this.room > 0)
          this.longKeys.reserve(
            checkedSize(this.longKeys.length + Math.max(Math.min(this.longKeys.length, 1 << 20), 1 << 10)),
          );
        else this.grow(length - row);
      }
    });
    return ids;
  }

  /** Calls a kernel on each stretch of slots, if there are any keys. */
  overSlots(kernel: string): void {
    for (let from = 0; from < this.capacity && this.count > 0; from += STEP)
      this.whileOpen(false, () => call(kernel, from, Math.min(from + STEP, this.capacity)));
  }

  share(): SharedTable {
    return { slots: this.slots.reserve(), longKeys: this.longKeys.reserve(), seed: this.seed };
  }

  /** Makes this a table to find keys in, and never to add any to. */
  adopt(shared: SharedTable): void {
    this.shared = shared.slots.length > 0 ? shared : undefined;
  }

  free(): void {
    this.slots.free();
    this.longKeys.free();
  }

  private get capacity(): number {
    return (this.shared?.slots ?? this.slots).length / WORDS_IN_SLOT;
  }

  private get room(): number {
    return Math.floor(this.capacity * (this.isBusy && this.capacity <= SPARSE_SLOTS ? 0.125 : 0.625)) - this.count;
  }

  /** Runs a kernel on this table, and takes back the counts that it changed. */
  private whileOpen(insert: boolean, work: () => number): number {
    const { slots, longKeys, seed } = this.shared ?? this.share();
    const { room, longSize, counter } = this;
    return withAddresses(insert ? [inOut(slots), inOut(longKeys)] : [slots, longKeys], ([table, text]) => {
      call(
        "openTable",
        table,
        Math.log2(this.capacity),
        insert ? room : -1,
        text,
        longSize,
        longKeys.length,
        counter.size,
        seed,
      );
      const result = work();
      if (!insert) return result;
      this.count += room - resultOf("room");
      [this.longSize, counter.size] = [resultOf("longSize"), resultOf("nextId")];

      return result;
    });
  }

  /** Where many rows are `waiting`, it grows fourfold, which saves touching the memory of the size between. */
  private grow(waiting: number): void {
    const { slots: old, spare, capacity } = this;
    const first = waiting > 64 ? 1 << 9 : 1 << 4;
    [this.slots, this.spare] = [spare, old];
    this.slots.reserve((capacity === 0 ? first : capacity * (waiting > capacity * 2 ? 4 : 2)) * WORDS_IN_SLOT);

    for (let from = 0; from < capacity; from += STEP) {
      this.whileOpen(true, () => call("rehash", old.reserve(), from, Math.min(from + STEP, capacity)));
    }
    old.free();
  }
}
