// The least or the greatest value of each group.
//
// A group has two floats: its best value times the sign, so that greater is better, and a tag. That is 0 while the group has
// had no value, and else `SEEN` plus the value's residual times the sign.
import { floatAt, intAt, isValid, setFloat, touchGroups } from "./memory";

const SEEN: f64 = 65536;

/** NaN wins either way. `history` may be absent, and gets what each row's group holds once it has had that row. */
export function keepExtremes(
  cells: usize,
  groups: usize,
  values: usize,
  residuals: usize,
  valid: usize,
  count: i32,
  sign: f64,
  history: usize,
): void {
  for (let row = 0; row < count; row++) {
    touchGroups(cells, 16, groups, row, count);
    const cell = cells + (usize(intAt(groups, row)) << 4);
    if (isValid(valid, row)) {
      const value = floatAt(values, row) * sign;
      const tag = residuals === 0 ? SEEN : SEEN + f64(load<i16>(residuals + (usize(row) << 1))) * sign;
      const best = load<f64>(cell);
      if (value > best || isNaN(value) || (tag > load<f64>(cell, 8) && (load<f64>(cell, 8) === 0 || value === best))) {
        store<f64>(cell, value);
        store<f64>(cell, tag, 8);
      }
    }
    if (history !== 0) {
      setFloat(history, row * 2, load<f64>(cell));
      setFloat(history, row * 2 + 1, load<f64>(cell, 8));
    }
  }
}

/** Turns cells into a column. `residuals` may be absent. */
export function readExtremes(cells: usize, count: i32, sign: f64, values: usize, valid: usize, residuals: usize): void {
  for (let row = 0; row < count; row++) {
    const tag = floatAt(cells, row * 2 + 1);
    setFloat(values, row, floatAt(cells, row * 2) * sign);
    store<u8>(valid + row, tag !== 0);
    if (residuals !== 0) store<i16>(residuals + (usize(row) << 1), tag === 0 ? 0 : i32((tag - SEEN) * sign));
  }
}
