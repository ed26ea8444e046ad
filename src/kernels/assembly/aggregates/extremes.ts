// The least or the greatest value of each group.
//
// A group has two floats: its best value times the sign, so that greater is better, and a tag. That is 0 while the group has
// had no value, and else `SEEN` plus the value's residual times the sign.
import { floatAt, intAt, isValid, setFloat, setInt, touchRun } from "../common/memory";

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
  for (let row = 0; row < count; ) {
    for (const end = touchRun(cells, 16, groups, row, count); row < end; row++) {
      const cell = cells + (usize(intAt(groups, row)) << 4);
      const value = floatAt(values, row) * sign;
      // Most rows lose to the best so far, whether they are valid or not.
      const mayWin = i32(!(value < load<f64>(cell))) | i32(load<i64>(cell, 8) === 0);
      if (mayWin && isValid(valid, row))
        offer(cell, value, residuals === 0 ? SEEN : SEEN + f64(load<i16>(residuals + (usize(row) << 1))) * sign);
      if (history !== 0) {
        setFloat(history, row * 2, load<f64>(cell));
        setFloat(history, row * 2 + 1, load<f64>(cell, 8));
      }
    }
  }
}

function offer(cell: usize, value: f64, tag: f64): void {
  const best = load<f64>(cell);
  if (value > best || isNaN(value) || (tag > load<f64>(cell, 8) && (load<f64>(cell, 8) === 0 || value === best))) {
    store<f64>(cell, value);
    store<f64>(cell, tag, 8);
  }
}

/**
 * Keeps the least rank of each group in `best`, and lists the rows that have it. Going from the better end, that is the
 * first one of each group to beat what it had. The rank of a row is in `ranks`, or else is `sign` times its position.
 */
export function keepLeastRanks(
  best: usize,
  groups: usize,
  count: i32,
  ranks: usize,
  position: f64,
  offsets: usize,
  sign: i32,
  out: usize,
): i32 {
  let listed = 0;
  for (let i = 0; i < count; i++) {
    const row = select<i32>(i, count - 1 - i, sign > 0);
    const place = position + f64(offsets === 0 ? row : intAt(offsets, row));
    const rank = ranks === 0 ? place * f64(sign) : floatAt(ranks, row);
    const held = floatAt(best, intAt(groups, row));
    const wins = rank < held;
    store<i64>(best + (usize(intAt(groups, row)) << 3), select(reinterpret<i64>(rank), reinterpret<i64>(held), wins));
    setInt(out, listed, row);
    listed += i32(wins);
  }
  return listed;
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
