// Functions of text. In UTF-8, a match of bytes is a match of characters, and bytes order as code points do.
import {
  belowMask,
  byteAt,
  equalMask,
  firstBits,
  firstBytes,
  highMask,
  intAt,
  sameBytes,
  setFloat,
  setInt,
  wordAt,
} from "./memory";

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
      spare >= 0 && occurs(first, spare * (lastEdge - firstEdge) + 1, parts + intAt(partStarts, row), size);
    setFloat(out, row, f64(isFound));
  }
}

/** Only the places at which both the first and the last byte fit are compared in full. */
function occurs(first: usize, places: i32, part: usize, size: i32): bool {
  if (size === 0) return true;
  for (let at = 0; at < places; at += 16) {
    const chunk = first + at;
    let likely = firstBits(
      equalMask(chunk, byteAt(part)) & equalMask(chunk + size - 1, byteAt(part + size - 1)),
      places - at,
    );
    for (; likely !== 0; likely &= likely - 1) if (sameBytes(chunk + ctz(likely), part, size)) return true;
  }
  return false;
}

/** Counts the bytes that start a character. */
export function countCharacters(text: usize, starts: usize, ends: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) {
    const end = intAt(ends, row);
    let length = end - intAt(starts, row);
    for (let at = intAt(starts, row); at < end; at += 16) {
      length -= popcnt(firstBits(highMask(text + at) & belowMask(text + at, 0xc0), end - at));
    }
    setFloat(out, row, f64(length));
  }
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
