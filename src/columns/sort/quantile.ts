import { callInParts, inOut, out } from "../../kernels/call.js";

/** The values whose groups one thread selects from at a time, if they are evenly spread. */
const VALUES_IN_PART = 1 << 16;

/**
 * The type 7 quantile of each group, whose values lie between its offset and the next. It reorders them, and gives NaN for
 * a group that has one, or has no values.
 */
export function quantilesOf(values: Float64Array, offsets: Int32Array, fraction: number): Float64Array {
  const count = offsets.length - 1;
  const [lows, highs] = [new Float64Array(count), new Float64Array(count)];
  const size = Math.max(Math.ceil((count * VALUES_IN_PART) / (values.length + 1)), 1);
  const secret = Math.random() * 2 ** 31;
  callInParts(
    "selectQuantiles",
    Math.ceil(count / size),
    Math.min(size, count),
    count,
    inOut(values),
    offsets,
    fraction,
    out(lows),
    out(highs),
    secret,
  );
  return lows.map((low, group) => {
    const share = ((offsets[group + 1] - offsets[group] - 1) * fraction) % 1;
    return share > 0 ? between(low, highs[group], share) : low;
  });
}

/** The same for one group. */
export function quantileOf(values: Float64Array, fraction: number): number {
  return quantilesOf(values, Int32Array.of(0, values.length), fraction)[0];
}

/** The number a `share` of the way from `low` to `high`. */
export function between(low: number, high: number, share: number): number {
  return Number.isFinite(high - low) ? low + share * (high - low) : (1 - share) * low + share * high;
}
