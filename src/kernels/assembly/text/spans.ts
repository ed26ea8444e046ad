// Writing text: copying, quoting and joining spans. A kernel that writes text returns its size.
import { CR, LF, QUOTE } from "../common/ascii";
import {
  anyOfMask,
  byteAt,
  copyBytes,
  equalMask,
  firstBits,
  intAt,
  isValid,
  keepLoads,
  sameBytes,
  setInt,
} from "../common/memory";

/** The bytes in all spans. It is a float, as that may pass 32 bits. */
export function spanBytes(starts: usize, ends: usize, count: i32): f64 {
  let size: i64 = 0;
  for (let row = 0; row < count; row++) size += intAt(ends, row) - intAt(starts, row);
  return f64(size);
}

/** Copies spans end to end, and notes where each ends if the first starts at `offset`. */
export function copySpans(
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  offset: i32,
  outEnds: usize,
  out: usize,
): void {
  let to = out;
  for (let row = 0; row < count; row++) {
    to = copyBytes(to, text + intAt(starts, row), intAt(ends, row) - intAt(starts, row));
    setInt(outEnds, row, offset + i32(to - out));
  }
}

// A part of a line is described by five numbers: a span for each row, if any, and text that follows it in every row.
const TEXT = 0;
const STARTS = 1;
const ENDS = 2;
const MARK = 3;
const MARK_SIZE = 4;

/** Writes each row's parts, and where each row ends if there are `offsets`. Rows that are not `valid` stay empty. */
export function joinSpans(parts: usize, partCount: i32, count: i32, valid: usize, offsets: usize, out: usize): i32 {
  let to = out;
  const partsEnd = parts + partCount * 20;
  for (let row = 0; row < count; row++) {
    if ((row & 63) === 0) touchSpans(parts, partsEnd, row, min(row + 64, count));
    if (offsets !== 0) setInt(offsets, row, i32(to - out));
    if (!isValid(valid, row)) continue;
    for (let part = parts; part < partsEnd; part += 20) {
      if (intAt(part, STARTS) !== 0) {
        const start = intAt(intAt(part, STARTS), row);
        to = copyBytes(to, usize(intAt(part, TEXT)) + start, intAt(intAt(part, ENDS), row) - start);
      }
      to = copyBytes(to, intAt(part, MARK), intAt(part, MARK_SIZE));
    }
  }
  if (offsets !== 0) setInt(offsets, count, i32(to - out));
  return i32(to - out);
}

/** After a sort or a join, spans lie scattered. Only parts whose next spans are far apart are touched ahead. */
function touchSpans(parts: usize, partsEnd: usize, from: i32, to: i32): void {
  let sum = 0;
  for (let part = parts; part < partsEnd; part += 20) {
    const text = usize(intAt(part, TEXT));
    const starts = usize(intAt(part, STARTS));
    if (starts === 0 || u32(intAt(starts, to - 1) - intAt(starts, from)) < 65536) continue;
    for (let row = from; row < to; row++)
      sum += byteAt(text + intAt(starts, row)) + byteAt(text + intAt(intAt(part, ENDS), row));
  }
  keepLoads(sum);
}

/** What makes a CSV cell need quotes, beside a quote, a line end and being empty: four bytes, and the word for missing. */
let specials = 0;
let missingWord: usize = 0;
let missingSize = 0;

function needsQuotes(start: usize, size: i32): bool {
  let found = 0;
  for (let at = 0; at < size; at += 16) {
    const chunk = start + at;
    let mask = anyOfMask(chunk, QUOTE, LF, CR, specials & 0xff);
    for (let bytes = u32(specials) >> 8; bytes !== 0; bytes >>= 8) mask |= equalMask(chunk, bytes & 0xff);
    found |= firstBits(mask, size - at);
  }
  return found !== 0 || size === 0 || (size === missingSize && sameBytes(start, missingWord, size));
}

/** Whether cells can be written as they are. */
export function areBareCells(
  text: usize,
  starts: usize,
  ends: usize,
  valid: usize,
  count: i32,
  special: i32,
  missing: usize,
  size: i32,
): bool {
  specials = special;
  missingWord = missing;
  missingSize = size;
  for (let row = 0; row < count; row++) {
    const start = intAt(starts, row);
    if (isValid(valid, row) ? needsQuotes(text + start, intAt(ends, row) - start) : size > 0) return false;
  }
  return true;
}

/** Whether the fields of a regular grid, quotes included, are quoted only where writing them would do so too. */
export function areQuotesNeeded(text: usize, starts: usize, ends: usize, count: i32, delim: i32): bool {
  specials = delim;
  missingSize = 0;
  for (let first = 0; first < count; first += 64) {
    const last = min(first + 64, count);
    let sum = 0;
    for (let row = first; row < last; row++) sum += byteAt(text + intAt(starts, row));
    keepLoads(sum);
    for (let row = first; row < last; row++) {
      const start = text + intAt(starts, row);
      const size = intAt(ends, row) - intAt(starts, row);
      if (size > 0 && byteAt(start) === QUOTE && !needsQuotes(start + 1, size - 2)) return false;
    }
  }
  return true;
}

/** Writes cells as CSV has them. */
export function quoteCells(
  text: usize,
  starts: usize,
  ends: usize,
  valid: usize,
  count: i32,
  special: i32,
  missing: usize,
  size: i32,
  quoteAll: bool,
  offsets: usize,
  out: usize,
): i32 {
  specials = special;
  missingWord = missing;
  missingSize = size;
  let to = out;
  setInt(offsets, 0, 0);
  for (let row = 0; row < count; row++) {
    const start = text + intAt(starts, row);
    const length = intAt(ends, row) - intAt(starts, row);
    if (!isValid(valid, row)) to = copyBytes(to, missing, size);
    else to = quoteAll || needsQuotes(start, length) ? putQuoted(to, start, length) : copyBytes(to, start, length);
    setInt(offsets, row + 1, i32(to - out));
  }
  return i32(to - out);
}

function putQuoted(from: usize, start: usize, size: i32): usize {
  let to = from;
  store<u8>(to++, QUOTE);
  for (let at = 0; at < size; ) {
    const quotes = firstBits(equalMask(start + at, QUOTE), size - at);
    const step = min(ctz(quotes | 0x8000) + 1, size - at);
    to = copyBytes(to, start + at, step);
    at += step;
    if (quotes !== 0) store<u8>(to++, QUOTE);
  }
  store<u8>(to, QUOTE);
  return to + 1;
}
