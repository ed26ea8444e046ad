// Error-free transformations: what one floating-point operation lost is itself a float, and these find it exactly.

/** The powers of ten that a float holds exactly. */
// biome-ignore format: a table
const POWERS_OF_TEN = memory.data<f64>([1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22]);

/** The least whole number whose successor a float cannot hold: 2^53. */
export const UNSAFE: f64 = 9007199254740992;

export function powerOfTen(exponent: i32): f64 {
  return load<f64>(POWERS_OF_TEN + (usize(exponent) << 3));
}

/** What `a + b` lost when it was rounded to `sum`, by Knuth's two-sum. It is NaN if the sum is not finite. */
export function sumError(a: f64, b: f64, sum: f64): f64 {
  const taken = sum - a;
  return a - (sum - taken) + (b - taken);
}

/** The same in two lanes. */
export function sumErrors(a: v128, b: v128): v128 {
  const sum = f64x2.add(a, b);
  const taken = f64x2.sub(sum, a);
  return f64x2.add(f64x2.sub(a, f64x2.sub(sum, taken)), f64x2.sub(b, taken));
}

/** What `a * b` lost when it was rounded to `product`. Dekker's split makes each partial product exact. */
export function productError(a: f64, b: f64, product: f64): f64 {
  const aHigh = highHalf(a);
  const bHigh = highHalf(b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

function highHalf(value: f64): f64 {
  const spread = value * 134217729;
  return spread - (spread - value);
}
