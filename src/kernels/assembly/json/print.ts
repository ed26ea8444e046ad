// Cells as JSON values. A kernel returns the size of what it wrote.
import { BACKSLASH, COMMA, LF, NULL_WORD, QUOTE, SPACE } from "../common/ascii";
import { byteAt, copyBytes, firstBits, highMask, intAt, isValid, setInt } from "../common/memory";
import { numberEnd, OPEN_LIST, stopsInString } from "./syntax";

/** Whether the latest call of `printJsonStrings` met a byte that is not ASCII. */
export let sawHighBytes = 0;

/**
 * Writes cells as JSON strings, and missing ones as `null`. A cell that needs a `\u` escape, or unless `isUtf8` one that is
 * not ASCII, gets a start of -1, and is left to the caller. A string takes at most twice its size, and its quotes.
 */
export function printJsonStrings(
  text: usize,
  starts: usize,
  ends: usize,
  valid: usize,
  count: i32,
  isUtf8: bool,
  outStarts: usize,
  outEnds: usize,
  out: usize,
): i32 {
  let to = out;
  let allHigh = 0;
  for (let row = 0; row < count; row++) {
    const start = text + intAt(starts, row);
    const size = intAt(ends, row) - intAt(starts, row);
    let stops = 0;
    let high = 0;
    for (let at = 0; at < size; at += 16) {
      stops |= firstBits(stopsInString(start + at), size - at);
      high |= firstBits(highMask(start + at), size - at);
    }
    allHigh |= high;
    let end: usize = 0;
    if (!isValid(valid, row)) end = putNull(to);
    else if (isUtf8 || high === 0)
      end = inQuotes(to, stops === 0 ? copyBytes(to + 1, start, size) : putEscaped(to + 1, start, size));
    setInt(outStarts, row, end === 0 ? -1 : i32(to - out));
    if (end !== 0) to = end;
    setInt(outEnds, row, i32(to - out));
  }
  sawHighBytes = allHigh;
  return i32(to - out);
}

/** Puts quotes at `start` and `end`, unless `end` is 0. */
function inQuotes(start: usize, end: usize): usize {
  if (end === 0) return 0;
  store<u8>(start, QUOTE);
  store<u8>(end, QUOTE);
  return end + 1;
}

/** The letters that stand for the control characters 8 to 13, of which 11 has none. */
const ESCAPE_LETTERS = memory.data<u8>([98, 116, 110, 0, 102, 114]);

/** It returns where the text ends, or 0 if some byte has no short escape. */
function putEscaped(out: usize, start: usize, size: i32): usize {
  let to = out;
  for (let at = 0; at < size; ) {
    const stops = firstBits(stopsInString(start + at), size - at);
    const plain = min(ctz(stops | 0x10000), size - at);
    to = copyBytes(to, start + at, plain);
    at += plain;
    if (stops === 0) continue;
    const byte = byteAt(start + at++);
    const letter = byte >= SPACE ? byte : u32(byte - 8) < 6 ? byteAt(ESCAPE_LETTERS + byte - 8) : 0;
    if (letter === 0) return 0;
    store<u16>(to, BACKSLASH | (letter << 8), 0, 1);
    to += 2;
  }
  return to;
}

/** Writes lists as arrays, from the JSON of their items, and missing ones as `null`. */
export function printJsonLists(
  text: usize,
  itemStarts: usize,
  itemEnds: usize,
  starts: usize,
  ends: usize,
  valid: usize,
  count: i32,
  offsets: usize,
  out: usize,
): i32 {
  let to = out;
  setInt(offsets, 0, 0);
  for (let row = 0; row < count; row++) {
    if (isValid(valid, row)) {
      const open = to++;
      for (let item = intAt(starts, row); item < intAt(ends, row); item++) {
        to = copyBytes(to, text + intAt(itemStarts, item), intAt(itemEnds, item) - intAt(itemStarts, item));
        store<u8>(to++, COMMA);
      }
      // The closing bracket takes the place of the last comma.
      to += usize(to === open + 1);
      store<u8>(open, OPEN_LIST);
      store<u8>(to - 1, OPEN_LIST + 2);
    } else to = putNull(to);
    setInt(offsets, row + 1, i32(to - out));
  }
  return i32(to - out);
}

/** Copies the cells that spell a JSON number, under the same terms. */
export function printJsonNumbers(
  text: usize,
  starts: usize,
  ends: usize,
  valid: usize,
  count: i32,
  outStarts: usize,
  outEnds: usize,
  out: usize,
): i32 {
  let to = out;
  for (let row = 0; row < count; row++) {
    const start = to;
    if (isValid(valid, row)) {
      to = copyBytes(to, text + intAt(starts, row), intAt(ends, row) - intAt(starts, row));
      store<u8>(to, LF);
    } else to = putNull(to);
    setInt(outStarts, row, !isValid(valid, row) || numberEnd(start) === to ? i32(start - out) : -1);
    setInt(outEnds, row, i32(to - out));
  }
  return i32(to - out);
}

function putNull(to: usize): usize {
  store<u32>(to, NULL_WORD, 0, 1);
  return to + 4;
}
