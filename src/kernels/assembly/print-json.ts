// Cells as JSON values. A kernel returns the size of what it wrote.
import { LF, QUOTE } from "./ascii";
import { NULL_WORD, numberEnd, stopsInString } from "./json";
import { copyBytes, firstBits, highMask, intAt, isValid, setInt } from "./memory";

/**
 * Writes cells as JSON strings, and missing ones as `null`. A cell that needs an escape, or unless `isUtf8` one that is
 * not ASCII, gets a start of -1, and is left to the caller.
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
  for (let row = 0; row < count; row++) {
    const start = text + intAt(starts, row);
    const size = intAt(ends, row) - intAt(starts, row);
    let odd = 0;
    for (let at = 0; at < size; at += 16) {
      const chunk = start + at;
      const mask = stopsInString(chunk);
      odd |= firstBits(isUtf8 ? mask : mask | highMask(chunk), size - at);
    }
    setInt(outStarts, row, odd === 0 ? i32(to - out) : -1);
    if (!isValid(valid, row)) to = putNull(to);
    else if (odd === 0) {
      store<u8>(to, QUOTE);
      to = copyBytes(to + 1, start, size);
      store<u8>(to++, QUOTE);
    }
    setInt(outEnds, row, i32(to - out));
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
