// Exact sums for each group, which therefore do not depend on the order of the rows.
//
// A sum has four floats: three whose total is the exact sum, and the number of values. Three hold about 159 bits, which is
// enough for nearly all data. A value that would not fit, or is not finite, is left out and listed for the caller.
import { productError, sumError } from "./exact";
import { byteAt, floatAt, intAt, isValid, setFloat, setInt, workspace } from "./memory";

/** Adds the rows that are valid to their groups, and counts them if `weight` is 1. It returns how many it listed in `others`. */
export function addValues(
  sums: usize,
  groups: usize,
  values: usize,
  valid: usize,
  count: i32,
  weight: i32,
  others: usize,
): i32 {
  let left = 0;
  for (let row = 0; row < count; row++) {
    const sum = sumOf(sums, intAt(groups, row));
    const isPresent = valid === 0 ? 1 : byteAt(valid + row);
    store<f64>(sum, load<f64>(sum, 24) + f64(weight & isPresent), 24);
    // A missing row adds 0, which takes no branch.
    const value = reinterpret<f64>(load<i64>(values + (usize(row) << 3)) & -i64(isPresent));
    if (!add(sum, value)) setInt(others, left++, row);
  }
  return left;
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
  for (let row = 0; row < count; row++) {
    if (!isValid(valid, row)) continue;
    const sum = sumOf(sums, intAt(groups, row));
    const x = floatAt(xs, row);
    const y = floatAt(ys, row);
    const first = load<f64>(sum);
    const second = load<f64>(sum, 8);
    const third = load<f64>(sum, 16);
    if (isModerate(x) && isModerate(y) && add(sum, x * y) && add(sum, productError(x, y, x * y))) continue;
    store<f64>(sum, first);
    store<f64>(sum, second, 8);
    store<f64>(sum, third, 16);
    setInt(others, left++, row);
  }
  return left;
}

/** Adds each row's weight to its group: that in `weights`, or else 1 where it is valid. */
export function addCounts(counts: usize, stride: i32, groups: usize, weights: usize, valid: usize, count: i32): void {
  for (let row = 0; row < count; row++) {
    const cell = intAt(groups, row) * stride;
    const weight = weights !== 0 ? floatAt(weights, row) : valid === 0 ? 1 : f64(byteAt(valid + row));
    setFloat(counts, cell, floatAt(counts, cell) + weight);
  }
}

/** The float nearest to each sum. */
export function roundSums(sums: usize, count: i32, out: usize): void {
  for (let group = 0; group < count; group++) {
    termCount = 0;
    for (let part = 0; part < 3; part++) addTerm(floatAt(sumOf(sums, group), part));
    setFloat(out, group, roundedTotal());
  }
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
  const lost = sumError(load<f64>(sum), value, first);
  if (lost !== 0) {
    const second = load<f64>(sum, 8) + lost;
    const lostAgain = sumError(load<f64>(sum, 8), lost, second);
    const third = load<f64>(sum, 16) + lostAgain;
    if (sumError(load<f64>(sum, 16), lostAgain, third) !== 0) return false;
    store<f64>(sum, second, 8);
    store<f64>(sum, third, 16);
  }
  store<f64>(sum, first);
  return true;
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
