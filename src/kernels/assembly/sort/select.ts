// Choosing among the values of each group.
import { byteAt, floatAt, intAt, setFloat, setInt } from "../common/memory";

/**
 * For the `part`-th stretch of `size` groups: the two values between which a type 7 quantile lies, or NaN if a value is.
 * A group's values lie between its offset and the next, and are reordered.
 */
export function selectQuantiles(
  part: i32,
  size: i32,
  count: i32,
  values: usize,
  offsets: usize,
  fraction: f64,
  lows: usize,
  highs: usize,
  secret: i32,
): void {
  randomState = secret | 1;
  for (let group = part * size; group < min(part * size + size, count); group++) {
    const start = intAt(offsets, group);
    const end = intAt(offsets, group + 1);
    let low: f64 = NaN;
    let high: f64 = Infinity;
    if (end > start && !hasNaN(values, start, end)) {
      const place = start + i32(f64(end - start - 1) * fraction);
      selectPlace(values, start, end, place);
      low = floatAt(values, place);
      for (let i = place + 1; i < end; i++) if (floatAt(values, i) < high) high = floatAt(values, i);
    }
    setFloat(lows, group, low);
    setFloat(highs, group, high);
  }
}

function hasNaN(values: usize, start: i32, end: i32): bool {
  for (let i = start; i < end; i++) if (isNaN(floatAt(values, i))) return true;
  return false;
}

/** Quickselect: puts at `place` what sorting would, with nothing less after it. No input can foil a random pivot. */
function selectPlace(values: usize, first: i32, last: i32, place: i32): void {
  let start = first;
  let end = last;
  while (end - start > 1) {
    const pivot = floatAt(values, start + i32(random() % u32(end - start)));
    const less = moveToFront(values, start, end, pivot, false);
    if (place < less) end = less;
    else if (less > start) start = less;
    else {
      // The pivot is the least value, and there may be many like it.
      start = moveToFront(values, start, end, pivot, true);
      if (place < start) return;
    }
  }
}

/** Lomuto's partition, which swaps every value and so needs no branch. It returns where the lesser ones end. */
function moveToFront(values: usize, start: i32, end: i32, pivot: f64, orEqual: bool): i32 {
  let front = start;
  for (let i = start; i < end; i++) {
    const value = floatAt(values, i);
    setFloat(values, i, floatAt(values, front));
    setFloat(values, front, value);
    front += i32(value < pivot) | (i32(orEqual) & i32(value === pivot));
  }
  return front;
}

let randomState: u32 = 1;

function random(): u32 {
  randomState ^= randomState << 13;
  randomState ^= randomState >> 17;
  randomState ^= randomState << 5;
  return randomState;
}

/** Adds words to the `n` least of each group. They form a heap with the greatest first, and are all ones at the start. */
export function keepLeast(words: usize, groups: usize, count: i32, least: usize, n: i32): void {
  for (let row = 0; row < count; row++) {
    const word = u32(intAt(words, row));
    const heap = least + (usize(intAt(groups, row) * n) << 2);
    if (word < load<u32>(heap)) replaceGreatest(heap, n, word);
  }
}

/** Marks the rows whose word is among those. */
export function markLeast(words: usize, groups: usize, count: i32, least: usize, n: i32, marks: usize): void {
  for (let row = 0; row < count; row++) {
    const isAmong = u32(intAt(words, row)) <= u32(intAt(least, intAt(groups, row) * n));
    store<u8>(marks + row, byteAt(marks + row) | i32(isAmong));
  }
}

function replaceGreatest(heap: usize, n: i32, word: u32): void {
  let at = 0;
  for (let child = 1; child < n; child = at * 2 + 1) {
    child += i32(child + 1 < n) & i32(u32(intAt(heap, child + 1)) > u32(intAt(heap, child)));
    if (u32(intAt(heap, child)) <= word) break;
    setInt(heap, at, intAt(heap, child));
    at = child;
  }
  setInt(heap, at, word);
}

/** Goes through `rows`, and marks the first `n` of each group. `counts` has a zero for each. */
export function markFirst(rows: usize, count: i32, groups: usize, counts: usize, n: f64, marks: usize): void {
  for (let i = 0; i < count; i++) {
    const group = intAt(groups, intAt(rows, i));
    setInt(counts, group, intAt(counts, group) + 1);
    if (f64(intAt(counts, group)) <= n) store<u8>(marks + intAt(rows, i), 1);
  }
}

/** Marks the rows whose value is the lowest that their group has had, once `keepLowest` has taken them. */
export function markLowest(lowest: usize, groups: usize, values: usize, count: i32, marks: usize): void {
  for (let row = 0; row < count; row++)
    store<u8>(marks + row, byteAt(marks + row) | i32(floatAt(values, row) <= floatAt(lowest, intAt(groups, row))));
}

/** Lowers each group's float to the least of its values. */
export function keepLowest(lowest: usize, groups: usize, values: usize, count: i32): void {
  for (let row = 0; row < count; row++) {
    const group = intAt(groups, row);
    if (floatAt(values, row) < floatAt(lowest, group)) setFloat(lowest, group, floatAt(values, row));
  }
}

/** Lists the first `n` rows of each run of equal values. `run` holds the value and the length of the one under way. */
export function startsOfRuns(values: usize, count: i32, n: f64, run: usize, out: usize): i32 {
  let kept = 0;
  for (let row = 0; row < count; row++) {
    setFloat(run, 1, floatAt(values, row) === floatAt(run, 0) ? floatAt(run, 1) + 1 : 1);
    setFloat(run, 0, floatAt(values, row));
    setInt(out, kept, row);
    kept += i32(floatAt(run, 1) <= n);
  }
  return kept;
}
