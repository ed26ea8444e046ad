// Functions of text. In UTF-8, a match of bytes is a match of characters, and bytes order as code points do.
import { CR, isContinuation, SPACE, TAB } from "../common/ascii";
import {
  belowMask,
  byteAt,
  equalMask,
  firstBits,
  firstBytes,
  floatAt,
  highMask,
  intAt,
  isValid,
  sameBytes,
  setFloat,
  setInt,
  wordAt,
} from "../common/memory";

/** Bits 0 to 2 of `accepted` say whether less, equal and greater are true. */
export function compareText(
  a: usize,
  aStarts: usize,
  aEnds: usize,
  b: usize,
  bStarts: usize,
  bEnds: usize,
  count: i32,
  accepted: i32,
  out: usize,
): void {
  for (let row = 0; row < count; row++) {
    const x = intAt(aStarts, row);
    const y = intAt(bStarts, row);
    const order = orderOf(a + x, intAt(aEnds, row) - x, b + y, intAt(bEnds, row) - y);
    setFloat(out, row, f64((accepted >> (1 + order)) & 1));
  }
}

/**
 * Lists the row with the least text of each group, or with a `sign` of 1 the greatest, and returns how many. Of equal rows
 * that is the first. `best` has -1 for each group, before and after.
 */
export function extremeRows(
  text: usize,
  starts: usize,
  ends: usize,
  valid: usize,
  groups: usize,
  count: i32,
  sign: i32,
  best: usize,
  out: usize,
): i32 {
  let listed = 0;
  for (let row = 0; row < count; row++) {
    if (!isValid(valid, row)) continue;
    const group = intAt(groups, row);
    const held = intAt(best, group);
    if (held < 0) setInt(out, listed++, group);
    if (held < 0 || orderOfRows(text, starts, ends, row, held) === sign) setInt(best, group, row);
  }
  for (let i = 0; i < listed; i++) {
    const group = intAt(out, i);
    setInt(out, i, intAt(best, group));
    setInt(best, group, -1);
  }
  return listed;
}

function orderOfRows(text: usize, starts: usize, ends: usize, a: i32, b: i32): i32 {
  const x = intAt(starts, a);
  const y = intAt(starts, b);
  return orderOf(text + x, intAt(ends, a) - x, text + y, intAt(ends, b) - y);
}

function orderOf(a: usize, aSize: i32, b: usize, bSize: i32): i32 {
  const shared = min(aSize, bSize);
  let at = 0;
  while (at + 8 < shared && wordAt(a + at) === wordAt(b + at)) at += 8;
  const differing = firstBytes(wordAt(a + at) ^ wordAt(b + at), shared - at);
  at += i32(ctz(differing) >> 3);
  const lead = select<i32>(aSize - bSize, byteAt(a + at) - byteAt(b + at), differing === 0);
  return i32(lead > 0) - i32(lead < 0);
}

/** Slides each part along its text, from lying flush with one edge to lying flush with another: 0 the start, 1 the end. */
export function searchText(
  text: usize,
  starts: usize,
  ends: usize,
  parts: usize,
  partStarts: usize,
  partEnds: usize,
  count: i32,
  firstEdge: i32,
  lastEdge: i32,
  out: usize,
): void {
  for (let row = 0; row < count; row++) {
    const start = intAt(starts, row);
    const size = intAt(partEnds, row) - intAt(partStarts, row);
    const spare = intAt(ends, row) - start - size;
    const first = text + start + spare * firstEdge;
    const isFound =
      spare >= 0 && offsetOfPart(first, spare * (lastEdge - firstEdge) + 1, parts + intAt(partStarts, row), size) >= 0;
    setFloat(out, row, f64(isFound));
  }
}

/** The first of some places at which a part lies, or -1. Only those where its first and last byte fit are compared in full. */
function offsetOfPart(first: usize, places: i32, part: usize, size: i32): i32 {
  if (size === 0) return 0;
  for (let at = 0; at < places; at += 16) {
    const chunk = first + at;
    let likely = firstBits(
      equalMask(chunk, byteAt(part)) & equalMask(chunk + size - 1, byteAt(part + size - 1)),
      places - at,
    );
    for (; likely !== 0; likely &= likely - 1) if (sameBytes(chunk + ctz(likely), part, size)) return at + ctz(likely);
  }
  return -1;
}

export function countCharacters(text: usize, starts: usize, ends: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) setFloat(out, row, f64(lengthOf(text, intAt(starts, row), intAt(ends, row))));
}

/** Counts the bytes that start a character. */
function lengthOf(text: usize, start: i32, end: i32): i32 {
  let length = end - start;
  for (let at = start; at < end; at += 16)
    length -= popcnt(firstBits(highMask(text + at) & belowMask(text + at, 0xc0), end - at));
  return length;
}

/** Narrows spans to the characters from one index up to another, or to the end. Without `text`, they are spans of items. */
export function sliceSpans(
  text: usize,
  starts: usize,
  ends: usize,
  valid: usize,
  count: i32,
  from: usize,
  to: usize,
  outStarts: usize,
  outEnds: usize,
): void {
  for (let row = 0; row < count; row++) {
    const start = intAt(starts, row);
    const end = isValid(valid, row) ? intAt(ends, row) : start;
    const length = text === 0 ? end - start : lengthOf(text, start, end);
    const first = offsetOf(text, start, end, length, floatAt(from, row));
    setInt(outStarts, row, first);
    setInt(outEnds, row, to === 0 ? end : max(first, offsetOf(text, start, end, length, floatAt(to, row))));
  }
}

/** Where one of `length` characters starts. A negative index counts from the end, and one past either end gives that end. */
function offsetOf(text: usize, start: i32, end: i32, length: i32, index: f64): i32 {
  const place = index < 0 ? index + length : index;
  let left = place > 0 ? (place < length ? i32(place) : length) : 0;
  if (length === end - start) return start + left;
  let at = start;
  for (; left > 0 && at < end; left--) for (at++; at < end && isContinuation(byteAt(text + at)); ) at++;
  return at;
}

/** Narrows spans to what lies between ASCII's white space. It returns false if that may start or end in another kind. */
export function trimSpaces(
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  outStarts: usize,
  outEnds: usize,
): bool {
  for (let row = 0; row < count; row++) {
    let start = intAt(starts, row);
    let end = intAt(ends, row);
    while (start < end && isSpace(byteAt(text + start))) start++;
    while (start < end && isSpace(byteAt(text + end - 1))) end--;
    let last = end - 1;
    while (last > start && isContinuation(byteAt(text + last))) last--;
    if (start < end && (mayLeadSpace(byteAt(text + start)) || mayLeadSpace(byteAt(text + last)))) return false;
    setInt(outStarts, row, start);
    setInt(outEnds, row, end);
  }
  return true;
}

function isSpace(byte: i32): bool {
  return byte === SPACE || u32(byte - TAB) <= u32(CR - TAB);
}

function mayLeadSpace(byte: i32): bool {
  return byte === 0xc2 || u32(byte - 0xe1) < 3 || byte === 0xef;
}

/** Turns the 26 ASCII letters from `first` on into the other case, eight bytes at a time. All must be ASCII. */
export function swapCase(text: usize, size: i32, first: i32): void {
  const ones = u64.MAX_VALUE / 255;
  for (let at = 0; at < size; at += 8) {
    const word = wordAt(text + at);
    const letters = (word + ones * (0x80 - first)) & ~(word + ones * (0x80 - first - 26)) & (ones * 0x80);
    store<u64>(text + at, word ^ (letters >> 2), 0, 1);
  }
}

/** Finds the spans of `count` pieces that each end in a NUL. It returns false if the text has more NULs than that. */
export function splitAtNuls(text: usize, size: i32, count: i32, starts: usize, ends: usize): bool {
  let row = 0;
  let start = 0;
  for (let at = 0; at < size; at += 16) {
    for (let nuls = firstBits(equalMask(text + at, 0), size - at); nuls !== 0; nuls &= nuls - 1) {
      if (row === count) return false;
      setInt(starts, row, start);
      start = at + ctz(nuls) + 1;
      setInt(ends, row++, start - 1);
    }
  }
  return true;
}

/**
 * The spans between the occurrences of a separator that is not empty, and where the pieces of each row end among them.
 * Without `outStarts`, it only counts. It returns the number of pieces.
 */
export function splitText(
  text: usize,
  starts: usize,
  ends: usize,
  valid: usize,
  count: i32,
  separator: usize,
  size: i32,
  offsets: usize,
  outStarts: usize,
  outEnds: usize,
): i32 {
  let pieces = 0;
  setInt(offsets, 0, 0);
  for (let row = 0; row < count; row++) {
    const end = intAt(ends, row);
    for (let start = intAt(starts, row); start <= end && isValid(valid, row); pieces++) {
      const found = offsetOfPart(text + start, end - start - size + 1, separator, size);
      const stop = found < 0 ? end : start + found;
      if (outStarts !== 0) {
        setInt(outStarts, pieces, start);
        setInt(outEnds, pieces, stop);
      }
      start = stop + size;
    }
    setInt(offsets, row + 1, pieces);
  }
  return pieces;
}
