// Windows that give each row a result from the rows of its group so far.
import { sumError } from "../common/exact";
import { floatAt, intAt, isValid, setFloat, setInt, touchRun } from "../common/memory";

export function runningCounts(counts: usize, groups: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    setFloat(counts, intAt(groups, row), floatAt(counts, intAt(groups, row)) + 1);
    setFloat(out, row, floatAt(counts, intAt(groups, row)));
  }
}

/** A group has two floats: its total, and what that has rounded away. For ints the two hold the exact sum. */
export function runningSums(
  cells: usize,
  groups: usize,
  values: usize,
  residuals: usize,
  valid: usize,
  count: i32,
  totals: usize,
  errors: usize,
): void {
  for (let row = 0; row < count; ) {
    for (const end = touchRun(cells, 16, groups, row, count); row < end; row++) {
      const cell = cells + (usize(intAt(groups, row)) << 4);
      if (isValid(valid, row)) {
        const total = load<f64>(cell) + floatAt(values, row);
        const residual = residuals === 0 ? 0 : f64(load<i16>(residuals + (usize(row) << 1)));
        store<f64>(cell, load<f64>(cell, 8) + sumError(load<f64>(cell), floatAt(values, row), total) + residual, 8);
        store<f64>(cell, total);
      }
      setFloat(totals, row, load<f64>(cell));
      setFloat(errors, row, load<f64>(cell, 8));
    }
  }
}

/** Adds their errors to totals, if all the sums lie within `limit`. Beside an infinite total the error is NaN, and means nothing. */
export function addErrors(totals: usize, errors: usize, count: i32, limit: f64): bool {
  for (let row = 0; row < count; row++) if (abs(floatAt(totals, row) + floatAt(errors, row)) > limit) return false;
  for (let row = 0; row < count; row++)
    if (abs(floatAt(totals, row)) < Infinity) setFloat(totals, row, floatAt(totals, row) + floatAt(errors, row));
  return true;
}

/** Puts the next row of the same group, or -1, in the place of each row's group. `latest` has -1 for each group. */
export function linkToNext(groups: usize, count: i32, latest: usize): void {
  for (let row = count - 1; row >= 0; row--) {
    const group = intAt(groups, row);
    setInt(groups, row, intAt(latest, group));
    setInt(latest, group, row);
  }
}

/** Lists the rows that are among the first `limit` of their group, and returns how many. `counts` stop at that limit. */
export function earlyRows(counts: usize, groups: usize, count: i32, limit: f64, out: usize): i32 {
  let kept = 0;
  for (let row = 0; row < count; ) {
    for (const end = touchRun(counts, 8, groups, row, count); row < end; row++) {
      const before = floatAt(counts, intAt(groups, row));
      setFloat(counts, intAt(groups, row), before + f64(before < limit));
      setInt(out, kept, row);
      kept += i32(before < limit);
    }
  }
  return kept;
}
