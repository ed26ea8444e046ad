// A numeric literal in an expression stands for a constant column. Batches share one array for it, and kernels that
// know about constants read only its start.

const MOST_ROWS = 1 << 15;
const MOST_KEPT = 16;
const LEAST_ROWS = 256;

const kept = new Map<number, Float64Array>();
const constantBuffers = new WeakSet<ArrayBufferLike>();

/** `length` copies of a value. The array may be shared, so it must not be changed. */
export function constantFloats(value: number, length: number): Float64Array {
  // A `Map` treats -0 and 0 as one key.
  if (length < LEAST_ROWS || length > MOST_ROWS || Object.is(value, -0)) return new Float64Array(length).fill(value);
  let floats = kept.get(value);
  if (floats === undefined || floats.length < length) {
    floats = new Float64Array(Math.min(length * 2, MOST_ROWS)).fill(value);
    if (kept.size === MOST_KEPT) kept.clear();
    kept.set(value, floats);
    constantBuffers.add(floats.buffer);
  }
  return floats.subarray(0, length);
}

/**
 * Two arguments for a kernel: floats, and a mask for offsets in them. A constant has a mask of 0 and just two items.
 */
export function withOffsetMask(floats: Float64Array): [Float64Array, number] {
  return floats.length >= LEAST_ROWS && constantBuffers.has(floats.buffer) ? [floats.subarray(0, 2), 0] : [floats, -1];
}
