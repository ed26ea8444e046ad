// JavaScript has no prefetch instruction, but the loads of a tight loop do not wait for each other. So where rows lie
// scattered over more memory than the cache holds, a chunk of them is touched first, and the real work finds them
// cached.

/** Few enough rows that they are all still cached when their turn comes. */
export const PREFETCHED_ROWS = 256;

/** Stores what was read, so that the loads are not optimised away. */
const sink = new Int32Array(1);

/** Reads both ends of the spans of some rows, from row `from` on. */
export function prefetchSpans(bytes: Buffer, starts: Int32Array, ends: Int32Array, from: number): void {
  if (bytes.length < 1 << 22) return;
  const to = Math.min(from + PREFETCHED_ROWS, starts.length);
  const last = bytes.length - 1;
  let read = 0;
  for (let row = from; row < to; row++) read ^= bytes[Math.min(starts[row], last)] ^ bytes[Math.min(ends[row], last)];
  sink[0] = read;
}

/** Prefetches chosen records of a grid: their bounds, then their bytes. */
export function prefetchRecords(
  bytes: Buffer,
  bounds: Int32Array,
  width: number,
  rows: Int32Array,
  from: number,
): void {
  if (bytes.length < 1 << 22) return;
  const count = Math.min(PREFETCHED_ROWS, rows.length - from);
  for (let i = 0; i < count; i++) {
    const first = Math.max(rows[from + i], 0) * (width + 2);
    STARTS[i] = bounds[first] + 1;
    ENDS[i] = bounds[first + width];
  }
  prefetchSpans(bytes, STARTS.subarray(0, count), ENDS, 0);
}

const STARTS = new Int32Array(PREFETCHED_ROWS);
const ENDS = new Int32Array(PREFETCHED_ROWS);
