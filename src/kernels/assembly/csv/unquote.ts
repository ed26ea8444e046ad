// Takes the quotes off the fields of CSV.
import { byteAt, copyBytes, equalMask, firstBits, intAt, setInt } from "../common/memory";

/**
 * Narrows spans to what is inside their quotes, which spaces may follow. It returns how many hold an escape, which
 * `escaped` marks.
 */
export function trimQuotes(
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  open: i32,
  close: i32,
  escapeByte: i32,
  escaped: usize,
): i32 {
  let found = 0;
  for (let row = 0; row < count; row++) {
    const start = intAt(starts, row) + 1;
    let end = intAt(ends, row) - 1;
    let escapes = 0;
    if (end >= start - 1 && byteAt(text + start - 1) === open) {
      while (byteAt(text + end) !== close && end > start) end--;
      setInt(starts, row, start);
      setInt(ends, row, end);
      for (let at = start; at < end; at += 16) escapes |= firstBits(equalMask(text + at, escapeByte), end - at);
    }
    store<u8>(escaped + row, escapes !== 0);
    found += i32(escapes !== 0);
  }
  return found;
}

/** Copies spans end to end, less the escapes in those that are marked. It returns the size. */
export function removeEscapes(
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  close: i32,
  escapeByte: i32,
  escaped: usize,
  offsets: usize,
  out: usize,
): i32 {
  let to = out;
  setInt(offsets, 0, 0);
  for (let row = 0; row < count; row++) {
    let at = text + intAt(starts, row);
    const end = text + intAt(ends, row);
    if (byteAt(escaped + row) === 0) to = copyBytes(to, at, i32(end - at));
    else {
      for (; at < end; at++) {
        const next = byteAt(at + 1);
        if (byteAt(at) === escapeByte && at + 1 < end && (next === close || next === escapeByte)) at++;
        store<u8>(to++, byteAt(at));
      }
    }
    setInt(offsets, row + 1, i32(to - out));
  }
  return i32(to - out);
}
