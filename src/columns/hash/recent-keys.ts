import { beside } from "../../kernels/arena.js";
import { call, inOut, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import type { StringVector } from "../vectors/string-vector.js";

const BYTES = 32 << 12;
/** UTF-8 never has this byte, and so no text equals an unused entry. */
const UNUSED = 0xfe;
/** For fewer rows, a second call costs more than the cache saves. */
const LEAST_ROWS = 2048;
/** With more keys than this, too many would share an entry. */
const MOST_KEYS = 1024;

/** A cache in front of the table of a key that has few values. kernels/assembly/hash/recent-keys.ts describes it. */
export class RecentKeys {
  private readonly entries = new Region(Uint8Array, UNUSED);
  private misses = 0;
  private areShort = true;

  get byteLength(): number {
    return this.entries.byteLength;
  }

  /** Whether to use it for a table of `size` keys. It is given up after some batches in which most rows missed it. */
  suits(rows: number, size: number): boolean {
    return rows >= LEAST_ROWS && size > 0 && size <= MOST_KEYS && this.misses < 4;
  }

  /** Each row's id. `lookUp` gives those of the rows that the cache lacks, in their order. */
  ids(text: StringVector, lookUp: (others: StringVector) => Int32Array): Int32Array {
    const { bytes, starts, ends, length } = text;
    const entries = () => this.entries.reserve(BYTES);
    const [ids, listed] = [beside(Int32Array, length, starts), beside(Int32Array, length, starts)];
    const count = call("recallKeys", entries(), bytes, starts, ends, length, out(ids), out(listed), this.areShort);
    this.misses = count * 2 > length ? this.misses + 1 : 0;
    if (count === 0) return ids;
    const rows = listed.subarray(0, count);
    const others = text.take(rows);
    const found = lookUp(others);
    const texts = [bytes, others.starts, others.ends];
    // The entries from before a first long text stay true, and are merely not found again.
    if (!call("rememberKeys", inOut(entries()), ...texts, rows, found, count, inOut(ids), this.areShort))
      this.areShort = false;
    return ids;
  }

  free(): void {
    this.entries.free();
  }
}
