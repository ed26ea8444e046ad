// Selections of rows, and the ids of their keys.
import { byteAt, firstBytes, intAt, setFloat, setInt, setWord, wordAt } from "./memory";

export function hasAbsent(rows: usize, count: i32): bool {
  let all = 0;
  for (let i = 0; i < count; i++) all |= intAt(rows, i);
  return all < 0;
}

export function countValid(valid: usize, count: i32): i32 {
  let sum = 0;
  for (let row = 0; row < count; row += 8) sum += i32(popcnt(firstBytes(wordAt(valid + row), count - row)));
  return sum;
}

export function bothValid(a: usize, b: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row += 8) setWord(out + row, wordAt(a + row) & wordAt(b + row));
}

/** Lists the rows whose byte is 1, and returns how many. Every row is written and only those are kept. */
export function markedRows(marks: usize, count: i32, out: usize): i32 {
  let kept = 0;
  for (let row = 0; row < count; row++) {
    setInt(out, kept, row);
    kept += byteAt(marks + row);
  }
  return kept;
}

/** The items of some rows, which have `size` bytes each: 1, 4 or 8. Row -1 gives `absent`. */
export function gather(source: usize, size: i32, rows: usize, count: i32, absent: i32, out: usize): void {
  if (size === 8) gatherAs<i64>(source, rows, count, absent, out);
  else if (size === 4) gatherAs<i32>(source, rows, count, absent, out);
  else gatherAs<u8>(source, rows, count, u8(absent), out);
}

function gatherAs<Item>(source: usize, rows: usize, count: i32, absent: Item, out: usize): void {
  for (let i = 0; i < count; i++) {
    const row = intAt(rows, i);
    store<Item>(
      out + usize(i) * sizeof<Item>(),
      select<Item>(load<Item>(source + usize(row) * sizeof<Item>()), absent, row >= 0),
    );
  }
}

/** The row in which each id from `from` up to `to` first occurs. New ids are handed out in row order. */
export function firstRows(ids: usize, from: i32, to: i32, out: usize): void {
  for (let row = 0, next = from; next < to; row++) {
    setInt(out, next - from, row);
    next += i32(intAt(ids, row) === next);
  }
}

/** Counts up from `first`, in floats. */
export function countUp(first: f64, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) setFloat(out, row, first + f64(row));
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
