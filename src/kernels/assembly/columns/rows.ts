// Selections of rows, and validity masks.
import { byteAt, firstBytes, floatAt, intAt, keepLoads, setFloat, setInt, setWord, wordAt } from "../common/memory";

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

/** Copies every `stride`-th float. */
export function everyNth(floats: usize, stride: i32, count: i32, out: usize): void {
  for (let i = 0; i < count; i++) setFloat(out, i, floatAt(floats, i * stride));
}

/** Repeats the first word of some memory over all of it. */
export function repeatWord(address: usize, size: usize): void {
  const word = wordAt(address);
  if (word === rotl(word, 8)) memory.fill(address, u8(word), size);
  else for (let at: usize = 8; at < size; at += 8) setWord(address + at, word);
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

/**
 * Has the system supply the `part`-th `size` bytes from `start` on, and changes none of them. It must write without reading
 * first: a page that was only read is a shared one of zeros, and replacing that interrupts every core.
 */
export function touchPages(part: i32, start: usize, size: i32): void {
  if (ASC_FEATURE_THREADS) for (let at = 0; at < size; at += 4096) atomic.cmpxchg<u8>(start + part * size + at, 0, 0);
}

/** Brings memory into the cache in order, which is far quicker than the scattered reads that follow would. */
export function warmUp(address: usize, size: i32): void {
  let sum = 0;
  for (let at = 0; at < size; at += 64) sum += byteAt(address + at);
  keepLoads(sum);
}
