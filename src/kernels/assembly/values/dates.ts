// Dates as days since 1970, and timestamps as microseconds. Years are counted from March, so that a leap day comes last.
import { COLON, DOT, MINUS, SPACE } from "../common/ascii";
import { digitsAt } from "../common/digits";
import { powerOfTen } from "../common/exact";
import { gathered, intsAt, setFlags, upperHalf } from "../common/lanes";
import { byteAt, floatAt, intAt, isValid, setFloat, setInt } from "../common/memory";

const NO_DAY = i32.MIN_VALUE;
/** The days from 1 March of the year -400 to 1970, which keeps the years 0 to 9999 positive. */
const EPOCH = 719468 + 146097;

/** Reads `2024-02-29`, under the same terms as `parseNumbers`. */
export function parseDates(
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  values: usize,
  valid: usize,
  _unused: i32,
  others: usize,
): i32 {
  let left = 0;
  for (let row = 0; row < count; row++) {
    if (ASC_FEATURE_SIMD) row = readPlainDates(text, starts, ends, row, count - 1, values, valid);
    const size = intAt(ends, row) - intAt(starts, row);
    const days = size === 10 ? daysAt(text + intAt(starts, row)) : NO_DAY;
    setFloat(values, row, f64(days));
    store<u8>(valid + row, size !== 0);
    if (days === NO_DAY && size !== 0) setInt(others, left++, row);
  }
  return left;
}

/** Four at a time, for as long as all are dates or empty, and none is a leap day. It returns the row at which it stopped. */
function readPlainDates(text: usize, starts: usize, ends: usize, from: i32, to: i32, values: usize, valid: usize): i32 {
  let row = from;
  for (; row + 4 <= to; row += 4) {
    const start = intsAt(starts, row);
    const sizes = i32x4.sub(intsAt(ends, row), start);
    const middle = gathered(text + 4, start);
    const yearDigits = i8x16.sub(gathered(text, start), i8x16.splat(48));
    const last = v128.bitselect(i32x4.shr_u(middle, 8), gathered(text + 6, start), i32x4.splat(0xffff));
    const otherDigits = i8x16.sub(last, i8x16.splat(48));
    const month = v128.and(pairsOf(otherDigits), i32x4.splat(0xff));
    const day = i32x4.shr_u(pairsOf(otherDigits), 16);
    // Month 0, and those past 12, have no days.
    const length = v128.and(i8x16.swizzle(v128.load(MONTH_LENGTHS), month), i32x4.splat(0xff));
    let faults = i8x16.sub_sat_u(i8x16.max_u(yearDigits, otherDigits), i8x16.splat(9));
    faults = v128.or(faults, v128.xor(v128.and(middle, i32x4.splat(0xff0000ff)), i32x4.splat((MINUS << 24) | MINUS)));
    faults = v128.or(faults, v128.xor(sizes, i32x4.splat(10)));
    faults = v128.or(faults, i32x4.ge_u(i32x4.sub(day, i32x4.splat(1)), length));
    const isPresent = i32x4.gt_s(sizes, i32x4.splat(0));
    if (v128.any_true(v128.and(faults, isPresent))) break;
    const days = i32x4.add(monthStarts(i32x4.dot_i16x8_s(pairsOf(yearDigits), i32x4.splat(0x00010064)), month), day);
    v128.store(values + (usize(row) << 3), f64x2.convert_low_i32x4_s(days));
    v128.store(values + (usize(row) << 3), f64x2.convert_low_i32x4_s(upperHalf(days)), 16);
    setFlags(valid + row, isPresent);
  }
  return row;
}

const MONTH_LENGTHS = memory.data<u8>([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0, 0, 0]);

function pairsOf(digits: v128): v128 {
  return i16x8.shr_u(i16x8.mul(digits, i16x8.splat(0x0a01)), 8);
}

/** One less than `monthStart` in each lane. Lanes cannot divide, so they multiply and shift. */
function monthStarts(year: v128, month: v128): v128 {
  const isEarly = i32x4.lt_s(month, i32x4.splat(3));
  const years = i32x4.add(i32x4.add(year, i32x4.splat(400)), isEarly);
  const months = i32x4.add(month, v128.and(isEarly, i32x4.splat(12)));
  const centuries = i32x4.shr_u(i32x4.mul(years, i32x4.splat(5243)), 19);
  const julian = i32x4.shr_u(i32x4.mul(years, i32x4.splat(1461)), 2);
  const inYear = i32x4.shr_u(i32x4.sub(i32x4.mul(months, i32x4.splat(979)), i32x4.splat(2919)), 5);
  const skipped = i32x4.sub(centuries, i32x4.shr_u(centuries, 2));
  return i32x4.sub(i32x4.add(julian, inYear), i32x4.add(skipped, i32x4.splat(EPOCH + 1)));
}

/** Reads `2024-02-29T13:05:09.250`, with a `Z` after it if `isZoned`, under the same terms as `parseNumbers`. */
export function parseTimestamps(
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  values: usize,
  valid: usize,
  isZoned: i32,
  others: usize,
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
export function civilOf(days: i32): u32 {
  const quarters = u32(days + EPOCH) * 4 + 3;
  const inCentury = (quarters % 146097) | 3;
  const inYear = (inCentury % 1461) / 4;
  const months = (5 * inYear + 2) / 153;
  const isEarly = u32(months >= 10);
  const year = (quarters / 146097) * 100 + inCentury / 1461 - 400 + isEarly;
  return year * 10000 + (months + 3 - isEarly * 12) * 100 + inYear - (153 * months + 2) / 5 + 1;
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

export function hasFourDigits(days: f64): bool {
  return days >= -719528 && days <= 2932896;
}
