// Arithmetic and logic on whole columns. Bools are the floats 0 and 1. An operand's offsets are masked, so that
// with a mask of 0 two floats stand for a constant.
import { byteAt, floatAt, intAt, isValid, setFloat, setInt, touchRun } from "../common/memory";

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

/** The greatest magnitude among all values, missing ones too. NaN is passed over. */
export function greatestMagnitude(values: usize, count: i32): f64 {
  let row = 0;
  let greatest: f64 = 0;
  if (ASC_FEATURE_SIMD) {
    let pair = f64x2.splat(0);
    for (; row + 2 <= count; row += 2) pair = f64x2.pmax(pair, f64x2.abs(v128.load(values + (usize(row) << 3))));
    greatest = max(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
  }
  for (; row < count; row++) if (abs(floatAt(values, row)) > greatest) greatest = abs(floatAt(values, row));
  return greatest;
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

/** Three-valued and, or with a `decisive` of 1, or. Without `valid`, neither operand has a missing value. */
export function connect(
  a: usize,
  aValid: usize,
  b: usize,
  bValid: usize,
  count: i32,
  decisive: f64,
  out: usize,
  valid: usize,
): void {
  if (ASC_FEATURE_SIMD) {
    for (let at: usize = 0; valid === 0 && at < usize(count) << 3; at += 16) {
      const x = v128.load(a + at);
      v128.store(out + at, decisive === 0 ? v128.and(x, v128.load(b + at)) : v128.or(x, v128.load(b + at)));
    }
    if (valid === 0) return;
  }
  for (let row = 0; row < count; row++) {
    const hasA = i32(isValid(aValid, row));
    const hasB = i32(isValid(bValid, row));
    const isSettled = (hasA & i32(floatAt(a, row) === decisive)) | (hasB & i32(floatAt(b, row) === decisive));
    setFloat(out, row, f64(isSettled ^ i32(decisive === 0)));
    if (valid !== 0) store<u8>(valid + row, isSettled | (hasA & hasB));
  }
}

/** Where each row's value stands in two columns laid end to end: in the first if it is true, and -1 if it is missing. */
export function chooseRows(tests: usize, valid: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++)
    setInt(out, row, select<i32>(select<i32>(row, row + count, floatAt(tests, row) === 1), -1, isValid(valid, row)));
}

/** Counts how many bools of each group are false, true and missing, in three floats for each group. */
export function countTruths(cells: usize, groups: usize, values: usize, valid: usize, count: i32): void {
  for (let row = 0; row < count; ) {
    for (const end = touchRun(cells, 24, groups, row, count); row < end; row++) {
      const cell = intAt(groups, row) * 3 + select<i32>(i32(floatAt(values, row) === 1), 2, isValid(valid, row));
      setFloat(cells, cell, floatAt(cells, cell) + 1);
    }
  }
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
