// Exact sums for each group, which therefore do not depend on the order of the rows.
//
// A sum has four floats: three whose total is the exact sum, and the number of values. Three hold about 159 bits, which is
// enough for nearly all data. A value that would not fit, or is not finite, is left out and listed for the caller.

import { countValid } from "../columns/rows";
import { productError, sumError, sumErrors } from "../common/exact";
import { byteAt, floatAt, intAt, setFloat, setInt, touchRun, workspace } from "../common/memory";

const COUNT: usize = 24;

/**
 * Adds the rows that are valid to their groups, and `weight` for each to their counts. Without `groups`, there is one.
 * It returns how many rows it listed in `others`.
 */
export function addValues(
  sums: usize,
  groups: usize,
  values: usize,
  valid: usize,
  count: i32,
  weight: f64,
  others: usize,
): i32 {
  let left = 0;
  let row = 0;
  if (ASC_FEATURE_SIMD) if (groups === 0) row = addInLanes(sums, values, valid, count & ~1, weight);
  while (row < count) {
    const end = touchRun(sums, 32, groups, row, count);
    for (; row < end; row++) {
      const sum = groups === 0 ? sums : sumOf(sums, intAt(groups, row));
      const mask = maskOf(valid, row);
      store<f64>(sum, load<f64>(sum, COUNT) + masked(weight, mask), COUNT);
      if (!add(sum, masked(floatAt(values, row), mask))) setInt(others, left++, row);
    }
  }
  return left;
}

/** The same for whole numbers whose sums are known to stay below 2^53, and so never round. Each row counts once. */
export function addWholes(sums: usize, groups: usize, values: usize, valid: usize, count: i32): void {
  for (let row = 0; row < count; ) {
    const end = touchRun(sums, 32, groups, row, count);
    if (valid === 0) for (; row < end; row++) addWhole(sumOf(sums, intAt(groups, row)), floatAt(values, row), 1);
    for (; row < end; row++) {
      const mask = -i64(byteAt(valid + row));
      addWhole(sumOf(sums, intAt(groups, row)), masked(floatAt(values, row), mask), masked(1, mask));
    }
  }
}

function addWhole(sum: usize, value: f64, weight: f64): void {
  store<f64>(sum, load<f64>(sum) + value);
  store<f64>(sum, load<f64>(sum, COUNT) + weight, COUNT);
}

/** All bits for a row that is valid, and none for another. A branch on that would often be mispredicted. */
function maskOf(valid: usize, row: i32): i64 {
  return valid === 0 ? -1 : -i64(byteAt(valid + row));
}

function masked(value: f64, mask: i64): f64 {
  return reinterpret<f64>(reinterpret<i64>(value) & mask);
}

/** Sums an even number of rows in two floats for each lane. It returns `count`, or 0 with nothing changed if those were too few. */
function addInLanes(sum: usize, values: usize, valid: usize, count: i32, weight: f64): i32 {
  const zeros = f64x2.splat(0);
  let first = zeros;
  let second = zeros;
  let faults = zeros;
  for (let row = 0; row < count; row += 2) {
    let pair = v128.load(values + (usize(row) << 3));
    if (valid !== 0) {
      const flags = v128.and(v128.load16_splat(valid + row, 0, 1), i32x4(1, 1, 256, 256));
      pair = v128.andnot(pair, i32x4.eq(flags, zeros));
    }
    const lost = sumErrors(first, pair);
    faults = v128.or(faults, f64x2.ne(sumErrors(second, lost), zeros));
    first = f64x2.add(first, pair);
    second = f64x2.add(second, lost);
  }
  if (v128.any_true(faults)) return 0;
  memory.copy(workspace, sum, 32);
  v128.store(workspace, first, 32);
  v128.store(workspace, second, 48);
  for (let part = 4; part < 8; part++) if (!add(workspace, floatAt(workspace, part))) return 0;
  memory.copy(sum, workspace, 24);
  store<f64>(sum, load<f64>(sum, COUNT) + weight * f64(valid === 0 ? count : countValid(valid, count)), COUNT);
  return count;
}

/** The same for the products of two columns. */
export function addProducts(
  sums: usize,
  groups: usize,
  xs: usize,
  ys: usize,
  valid: usize,
  count: i32,
  others: usize,
): i32 {
  let left = 0;
  for (let row = 0; row < count; ) {
    for (const end = touchRun(sums, 32, groups, row, count); row < end; row++) {
      const x = masked(floatAt(xs, row), maskOf(valid, row));
      const y = masked(floatAt(ys, row), maskOf(valid, row));
      if (!addProduct(sumOf(sums, intAt(groups, row)), x, y)) setInt(others, left++, row);
    }
  }
  return left;
}

/** What the product loses to rounding is far smaller than it, and so goes straight to the second float. */
function addProduct(sum: usize, x: f64, y: f64): bool {
  const product = x * y;
  if (!isModerate(x) || !isModerate(y)) return false;
  const error = productError(x, y, product);
  if (isZero(error)) return add(sum, product);
  const second = load<f64>(sum, 8);
  const third = load<f64>(sum, 16);
  if (addLost(sum, error) && add(sum, product)) return true;
  store<f64>(sum, second, 8);
  store<f64>(sum, third, 16);
  return false;
}

/** Adds each row's weight to its group: that in `weights`, or else 1 where it is valid. */
export function addCounts(counts: usize, stride: i32, groups: usize, weights: usize, valid: usize, count: i32): void {
  for (let row = 0; row < count; ) {
    for (const end = touchRun(counts, stride << 3, groups, row, count); row < end; row++) {
      const cell = intAt(groups, row) * stride;
      const weight = weights !== 0 ? floatAt(weights, row) : valid === 0 ? 1 : f64(byteAt(valid + row));
      setFloat(counts, cell, floatAt(counts, cell) + weight);
    }
  }
}

/** The float nearest to each sum. It returns whether all are finite. */
export function roundSums(sums: usize, count: i32, out: usize): bool {
  let areFinite = true;
  for (let group = 0; group < count; group++) {
    const sum = sumOf(sums, group);
    termCount = 0;
    // The sum of two floats is rounded correctly as it is.
    if (floatAt(sum, 2) === 0) setFloat(out, group, floatAt(sum, 0) + floatAt(sum, 1));
    else {
      for (let part = 0; part < 3; part++) addTerm(floatAt(sum, part));
      setFloat(out, group, roundedTotal());
    }
    if (!(abs(floatAt(out, group)) < Infinity)) areFinite = false;
  }
  return areFinite;
}

/** The float nearest to n Σxy − Σx Σy for each group, which is n(n − 1) times the covariance. */
export function roundComoments(xs: usize, ys: usize, products: usize, count: i32, out: usize): void {
  for (let group = 0; group < count; group++) {
    termCount = 0;
    for (let i = 0; i < 3; i++) {
      addProductTerms(floatAt(sumOf(xs, group), 3), floatAt(sumOf(products, group), i));
      for (let j = 0; j < 3; j++) addProductTerms(-floatAt(sumOf(xs, group), i), floatAt(sumOf(ys, group), j));
    }
    setFloat(out, group, roundedTotal());
  }
}

/** Each float passes what it cannot hold on to the next. False, with nothing changed, if the last has some left. */
function add(sum: usize, value: f64): bool {
  const first = load<f64>(sum) + value;
  if (!addLost(sum, sumError(load<f64>(sum), value, first))) return false;
  store<f64>(sum, first);
  return true;
}

/** The same from the second float on. */
function addLost(sum: usize, lost: f64): bool {
  const second = load<f64>(sum, 8) + lost;
  const lostAgain = sumError(load<f64>(sum, 8), lost, second);
  if (!isZero(lostAgain)) {
    const third = load<f64>(sum, 16) + lostAgain;
    if (sumError(load<f64>(sum, 16), lostAgain, third) !== 0) return false;
    store<f64>(sum, third, 16);
  }
  store<f64>(sum, second, 8);
  return true;
}

/** One branch, where `=== 0` takes a second for NaN. */
function isZero(value: f64): bool {
  return reinterpret<u64>(value) << 1 === 0;
}

/** Products of such numbers, and of their sums, neither overflow nor lose bits to underflow. */
function isModerate(value: f64): bool {
  return abs(value) < 1e100 && (abs(value) > 1e-60 || value === 0);
}

function sumOf(sums: usize, group: i32): usize {
  return sums + (usize(group) << 5);
}

/** The workspace holds this many floats, which rise in size and share no bit: Shewchuk's expansion of a total. */
let termCount = 0;

function addTerm(term: f64): void {
  if (term === 0) return;
  let carried = term;
  let kept = 0;
  for (let i = 0; i < termCount; i++) {
    const held = floatAt(workspace, i);
    const lost = sumError(carried, held, carried + held);
    carried += held;
    if (lost !== 0) setFloat(workspace, kept++, lost);
  }
  if (carried !== 0) setFloat(workspace, kept++, carried);
  termCount = kept;
}

function addProductTerms(a: f64, b: f64): void {
  if (a === 0 || b === 0) return;
  addTerm(a * b);
  addTerm(productError(a, b, a * b));
}

/** Adds terms from the largest until one is rounded. If that was a tie, the sign of the next one breaks it. */
function roundedTotal(): f64 {
  let total: f64 = 0;
  for (let i = termCount - 1; i >= 0; i--) {
    const lost = sumError(total, floatAt(workspace, i), total + floatAt(workspace, i));
    total += floatAt(workspace, i);
    if (lost === 0) continue;
    const leansOn = i > 0 && lost < 0 === floatAt(workspace, i - 1) < 0;
    return leansOn && total + lost * 2 - total === lost * 2 ? total + lost * 2 : total;
  }
  return total;
}
