// Arithmetic and logic on whole columns. Bools are the floats 0 and 1. An operand's offsets are masked, so that
// with a mask of 0 two floats stand for a constant.
import { byteAt, floatAt, intAt, isValid, setFloat, setInt } from "./memory";

/** `operator` is 0 to 3 for `+`, `-`, `*` and `/`. */
export function arithmetic(operator: i32, a: usize, aMask: i32, b: usize, bMask: i32, count: i32, out: usize): void {
  if (ASC_FEATURE_SIMD) {
    for (let at: usize = 0; at < usize(count) << 3; at += 16) {
      const x = v128.load(a + (at & aMask));
      const y = v128.load(b + (at & bMask));
      if (operator < 2) v128.store(out + at, operator === 0 ? f64x2.add(x, y) : f64x2.sub(x, y));
      else v128.store(out + at, operator === 2 ? f64x2.mul(x, y) : f64x2.div(x, y));
    }
  } else {
    for (let row = 0; row < count; row++) {
      const x = floatAt(a, row & aMask);
      const y = floatAt(b, row & bMask);
      setFloat(out, row, operator === 0 ? x + y : operator === 1 ? x - y : operator === 2 ? x * y : x / y);
    }
  }
}

/** Whether all values are whole and within a limit. It also turns -0, which no int is, into 0. */
export function areWhole(values: usize, count: i32, limit: f64): bool {
  for (let row = 0; row < count; row++) {
    const value = floatAt(values, row);
    if (!(abs(value) <= limit) || floor(value) !== value) return false;
    if (value === 0) setFloat(values, row, 0);
  }
  return true;
}

/** Bits 0 to 3 of `accepted` say whether less, equal, greater and unordered are true. */
export function compareNumbers(
  a: usize,
  aMask: i32,
  b: usize,
  bMask: i32,
  count: i32,
  accepted: i32,
  out: usize,
): void {
  if (ASC_FEATURE_SIMD) {
    for (let at: usize = 0; at < usize(count) << 3; at += 16) {
      const x = v128.load(a + (at & aMask));
      const y = v128.load(b + (at & bMask));
      let result = v128.bitselect(truthOf(accepted, 0), truthOf(accepted, 3), f64x2.lt(x, y));
      result = v128.bitselect(truthOf(accepted, 1), result, f64x2.eq(x, y));
      v128.store(out + at, v128.bitselect(truthOf(accepted, 2), result, f64x2.gt(x, y)));
    }
  } else {
    for (let row = 0; row < count; row++) {
      const x = floatAt(a, row & aMask);
      const y = floatAt(b, row & bMask);
      setFloat(out, row, f64((accepted >> (3 - 3 * i32(x < y) - 2 * i32(x === y) - i32(x > y))) & 1));
    }
  }
}

function truthOf(bits: i32, bit: i32): v128 {
  return f64x2.splat(f64((bits >> bit) & 1));
}

/** Lists the rows that are true and valid, and returns how many. Every row is written and only those are kept. */
export function trueRows(values: usize, valid: usize, count: i32, out: usize): i32 {
  let kept = 0;
  for (let row = 0; row < count; row++) {
    setInt(out, kept, row);
    kept += i32(floatAt(values, row) === 1) & (valid === 0 ? 1 : byteAt(valid + row));
  }
  return kept;
}

/** Marks the rows that are true or missing. Without `values`, none is true. */
export function markUnlessFalse(values: usize, valid: usize, count: i32, marks: usize): void {
  for (let row = 0; row < count; row++) {
    const isTrue = values !== 0 && floatAt(values, row) === 1;
    store<u8>(marks + row, byteAt(marks + row) | i32(isTrue) | i32(!isValid(valid, row)));
  }
}

/** Lists the rows that have an id, or with `wanted` 0 those that have -1, and returns how many. */
export function rowsWithId(ids: usize, count: i32, wanted: i32, out: usize): i32 {
  let kept = 0;
  for (let row = 0; row < count; row++) {
    setInt(out, kept, row);
    kept += i32(i32(intAt(ids, row) >= 0) === wanted);
  }
  return kept;
}

export function intsToFloats(ints: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) setFloat(out, row, f64(intAt(ints, row)));
}
