import { beside } from "../../kernels/arena.js";
import { call, inOut, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import { gatherInts } from "../arrays/rows.js";

/** For fewer rows, the calls cost more than the cache saves. */
const LEAST_ROWS = 2048;
/** Emptying the cache then costs less than a batch does, and a small budget, whose batches are short, has room for it. */
const MOST_FOR_EACH_ROW = 32;

/** A cache in front of `Tuples`, for keys whose values have few combinations: an array with the id of each. */
export class Combinations {
  private readonly cache = new Region(Int32Array, -1);
  /** How many values of each key it has room for. */
  private sizes: readonly number[] = [];

  get byteLength(): number {
    return this.cache.byteLength;
  }

  /**
   * Each row's id, where the items in `parts` lie below `sizes`. `lookUp` gives the ids of the rows that the cache lacks, in
   * their order, and is given all the rows unless the cache suits them.
   */
  ids(
    parts: readonly Int32Array[],
    sizes: readonly number[],
    lookUp: (parts: readonly Int32Array[]) => Int32Array,
  ): Int32Array {
    const [{ length }] = parts;
    if (length < LEAST_ROWS || !this.makeRoom(sizes, Math.min(length, 1 << 15) * MOST_FOR_EACH_ROW))
      return lookUp(parts);
    const [numbers, ids, listed] = [0, 1, 2].map(() => beside(Int32Array, length, parts[0]));
    for (const [index, part] of parts.entries())
      call("combineIds", part, length, this.sizes[index], index === 0, inOut(numbers));
    const rows = listed.subarray(0, call("recallTuples", this.cache.reserve(), numbers, length, out(ids), out(listed)));
    if (rows.length === 0) return ids;
    const found = lookUp(parts.map((part) => gatherInts(part, rows, -1)));
    call("rememberTuples", inOut(this.cache.reserve()), numbers, rows, found, rows.length, inOut(ids));
    return ids;
  }

  free(): void {
    this.cache.free();
    this.sizes = [];
  }

  /** It starts afresh when a key outgrows its room, and gives that one a half more. False if that would take more than `most` ids. */
  private makeRoom(sizes: readonly number[], most: number): boolean {
    const rooms = sizes.map((size, i) =>
      size <= this.sizes[i] ? this.sizes[i] : Math.ceil(size * (i in this.sizes ? 1.5 : 1)),
    );
    if (rooms.every((room, i) => room === this.sizes[i])) return true;
    const count = rooms.reduce((product, room) => product * room);
    this.free();
    if (count > most) return false;
    this.sizes = rooms;
    this.cache.reserve(count);
    return true;
  }
}
