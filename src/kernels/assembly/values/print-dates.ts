// Prints dates and timestamps, under the same terms as `printNumbers`.
import { COLON, DOT, MINUS, ZEROS } from "../common/ascii";
import { UNSAFE } from "../common/exact";
import { floatAt, isValid, setInt, setWord } from "../common/memory";
import { civilOf, hasFourDigits } from "./dates";
import { digitBytes } from "./print-numbers";

export function printDates(values: usize, valid: usize, count: i32, starts: usize, ends: usize, out: usize): i32 {
  let to = out;
  for (let row = 0; row < count; row++) {
    const days = floatAt(values, row);
    setInt(starts, row, hasFourDigits(days) || !isValid(valid, row) ? i32(to - out) : -1);
    if (hasFourDigits(days) && isValid(valid, row)) to = putDate(to, i32(days));
    setInt(ends, row, i32(to - out));
  }
  return i32(to - out);
}

export function printTimestamps(values: usize, valid: usize, count: i32, starts: usize, ends: usize, out: usize): i32 {
  return printMoments(values, valid, count, starts, ends, out, false);
}

/** The same with a `Z`. */
export function printInstants(values: usize, valid: usize, count: i32, starts: usize, ends: usize, out: usize): i32 {
  return printMoments(values, valid, count, starts, ends, out, true);
}

const MICROS_PER_DAY: f64 = 86400000000;

/** Values below 2^53 have no residual, and lie within the years 1684 to 2255. */
function printMoments(
  values: usize,
  valid: usize,
  count: i32,
  starts: usize,
  ends: usize,
  out: usize,
  isZoned: bool,
): i32 {
  let to = out;
  for (let row = 0; row < count; row++) {
    const value = floatAt(values, row);
    setInt(starts, row, abs(value) < UNSAFE || !isValid(valid, row) ? i32(to - out) : -1);
    if (abs(value) < UNSAFE && isValid(valid, row)) {
      const days = floor(value / MICROS_PER_DAY);
      to = putDate(to, i32(days));
      store<u8>(to, 0x54);
      to = putClock(to + 1, value - days * MICROS_PER_DAY);
      store<u8>(to, 0x5a);
      to += usize(isZoned);
    }
    setInt(ends, row, i32(to - out));
  }
  return i32(to - out);
}

function putDate(to: usize, days: i32): usize {
  const digits = digitBytes(civilOf(days)) | ZEROS;
  setWord(to, digits);
  store<u8>(to, MINUS, 4);
  setWord(to + 5, digits >> 32);
  store<u8>(to, MINUS, 7);
  setWord(to + 8, digits >> 48);
  return to + 10;
}

/** A fraction of a second has three digits or six. */
function putClock(to: usize, micros: f64): usize {
  const seconds = u32(i32(micros / 1e6));
  const fraction = u32(i32(micros - f64(seconds) * 1e6));
  // Zeros keep the places of the colons.
  setWord(to, digitBytes((seconds / 3600) * 1000000 + ((seconds / 60) % 60) * 1000 + (seconds % 60)) | ZEROS);
  store<u8>(to, COLON, 2);
  store<u8>(to, COLON, 5);
  if (fraction === 0) return to + 8;
  setWord(to + 8, digitBytes(fraction * 10) | ZEROS);
  store<u8>(to, DOT, 8);
  return to + (fraction % 1000 === 0 ? 12 : 15);
}
