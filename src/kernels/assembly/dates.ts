// Dates as days since 1970, and timestamps as microseconds. Years are counted from March, so that a leap day comes last.
import { COLON, DOT, MINUS, SPACE, ZEROS } from "./ascii";
import { digitsAt } from "./digits";
import { powerOfTen } from "./exact";
import { byteAt, floatAt, intAt, isValid, setFloat, setInt, setWord } from "./memory";
import { digitBytes } from "./print-numbers";

const NO_DAY = i32.MIN_VALUE;
/** The days from 1 March of the year -400 to 1970, which keeps the years 0 to 9999 positive. */
const EPOCH = 719468 + 146097;

/** Reads `2024-02-29`, under the same terms as `parseInts`. */
export function parseDates(
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  values: usize,
  valid: usize,
  others: usize,
): i32 {
  let left = 0;
  for (let row = 0; row < count; row++) {
    const size = intAt(ends, row) - intAt(starts, row);
    const days = size === 10 ? daysAt(text + intAt(starts, row)) : NO_DAY;
    setFloat(values, row, f64(days));
    store<u8>(valid + row, size !== 0);
    if (days === NO_DAY && size !== 0) setInt(others, left++, row);
  }
  return left;
}

/** Reads `2024-02-29T13:05:09.250`, with a `Z` after it if `isZoned`, under the same terms as `parseInts`. */
export function parseTimestamps(
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  values: usize,
  valid: usize,
  others: usize,
  isZoned: i32,
): i32 {
  let left = 0;
  for (let row = 0; row < count; row++) {
    const start = text + intAt(starts, row);
    const size = intAt(ends, row) - intAt(starts, row);
    const isFramed = size >= 19 + isZoned && (isZoned === 0 || byteAt(start + size - 1) === 0x5a);
    const days = isFramed && (byteAt(start + 10) === 0x54 || byteAt(start + 10) === SPACE) ? daysAt(start) : NO_DAY;
    // Further from 1970 than this, a float would round the microseconds.
    const micros = days > -100000 && days < 100000 ? microsAt(start + 11, size - 11 - isZoned) : -1;
    setFloat(values, row, f64(days) * 86400e6 + micros);
    store<u8>(valid + row, size !== 0);
    if (micros < 0 && size !== 0) setInt(others, left++, row);
  }
  return left;
}

function daysAt(start: usize): i32 {
  const year = i32(digitsAt(start, 4));
  const month = pairAt(start + 5);
  const day = pairAt(start + 8);
  const isFramed = byteAt(start + 4) === MINUS && byteAt(start + 7) === MINUS;
  if (!isFramed || year < 0 || u32(month - 1) > 11 || day < 1) return NO_DAY;
  const days = monthStart(year, month) + day - 1;
  return day <= 28 || days < monthStart(year, month + 1) ? days : NO_DAY;
}

function microsAt(start: usize, size: i32): f64 {
  const hour = pairAt(start);
  const minute = pairAt(start + 3);
  const second = pairAt(start + 6);
  const fraction =
    size === 8 ? 0 : size > 9 && size <= 15 && byteAt(start + 8) === DOT ? digitsAt(start + 9, size - 9) : -1;
  const isFramed = byteAt(start + 2) === COLON && byteAt(start + 5) === COLON;
  if (!isFramed || u32(hour) > 23 || u32(minute) > 59 || u32(second) > 59 || fraction < 0) return -1;
  return f64((hour * 60 + minute) * 60 + second) * 1e6 + f64(fraction) * powerOfTen(15 - size);
}

function pairAt(start: usize): i32 {
  const tens = u32(byteAt(start) - 48);
  const ones = u32(byteAt(start + 1) - 48);
  return select<i32>(tens * 10 + ones, -1, max(tens, ones) < 10);
}

/** Month 13 is the January after. */
function monthStart(year: i32, month: i32): i32 {
  const isEarly = i32(month < 3);
  const years = u32(year + 400 - isEarly);
  const months = u32(month - 3 + isEarly * 12);
  return i32(years * 365 + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5) - EPOCH;
}

/** A day of the years 0 to 9999 as the number `yyyymmdd`. */
function civilOf(days: i32): u32 {
  const quarters = u32(days + EPOCH) * 4 + 3;
  const inCentury = (quarters % 146097) | 3;
  const inYear = (inCentury % 1461) / 4;
  const months = (5 * inYear + 2) / 153;
  const isEarly = u32(months >= 10);
  const year = (quarters / 146097) * 100 + inCentury / 1461 - 400 + isEarly;
  return year * 10000 + (months + 3 - isEarly * 12) * 100 + inYear - (153 * months + 2) / 5 + 1;
}

/** Prints dates, under the same terms as `printNumbers`. */
export function printDates(values: usize, valid: usize, count: i32, starts: usize, ends: usize, out: usize): i32 {
  let size = 0;
  for (let row = 0; row < count; row++) {
    const days = floatAt(values, row);

    setInt(starts, row, hasFourDigits(days) || !isValid(valid, row) ? size : -1);
    if (hasFourDigits(days) && isValid(valid, row)) {
      const digits = digitBytes(civilOf(i32(days))) | ZEROS;
      setWord(out + size, digits);
      store<u8>(out + size, MINUS, 4);
      setWord(out + size + 5, digits >> 32);
      store<u8>(out + size, MINUS, 7);
      setWord(out + size + 8, digits >> 48);
      size += 10;
    }
    setInt(ends, row, size);
  }
  return size;
}

/** Field 0, 1 or 2 of each date: its year, month or day. It returns false if a date lies outside the years 0 to 9999. */
export function dateFields(days: usize, valid: usize, count: i32, field: i32, out: usize): bool {
  for (let row = 0; row < count; row++) {
    const day = isValid(valid, row) ? floatAt(days, row) : 0;
    if (!hasFourDigits(day)) return false;
    const civil = civilOf(i32(day));
    setFloat(out, row, f64(field === 0 ? civil / 10000 : field === 1 ? (civil / 100) % 100 : civil % 100));
  }
  return true;
}

function hasFourDigits(days: f64): bool {
  return days >= -719528 && days <= 2932896;
}
