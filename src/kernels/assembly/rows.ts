// Selections of rows, and the ids of their keys.
import { byteAt, intAt, setInt } from "./memory";

export function hasAbsent(rows: usize, count: i32): bool {
  let all = 0;
  for (let i = 0; i < count; i++) all |= intAt(rows, i);
  return all < 0;
}

export function countValid(valid: usize, count: i32): i32 {
  let sum = 0;
  for (let row = 0; row < count; row++) sum += byteAt(valid + row);
  return sum;
}

/** Puts one more than each id into its word, so that -1 has a place too. A `shift` of 0 starts the word. */
export function packIds(ids: usize, count: i32, shift: i32, words: usize): void {
  for (let row = 0; row < count; row++) {
    setInt(words, row, select<i32>(intAt(words, row), 0, shift > 0) | ((intAt(ids, row) + 1) << shift));
  }
}

export function unpackIds(words: usize, rows: usize, count: i32, shift: i32, bits: i32, out: usize): void {
  for (let i = 0; i < count; i++) setInt(out, i, ((intAt(words, intAt(rows, i)) >>> shift) & ((1 << bits) - 1)) - 1);
}

/** Stores each value under its row's id, if that is `firstNew` or more. */
export function keepNew(values: usize, ids: usize, count: i32, firstNew: i32, kept: usize): void {
  for (let row = 0; row < count; row++)
    if (intAt(ids, row) >= firstNew) setInt(kept, intAt(ids, row), intAt(values, row));
}

/** Has the system supply the `part`-th `size` bytes from `start` on, and changes none of them. */
export function touchPages(part: i32, start: usize, size: i32): void {
  if (ASC_FEATURE_THREADS) for (let at = 0; at < size; at += 4096) atomic.add<u8>(start + part * size + at, 0);
}
