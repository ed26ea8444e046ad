// Reads the plainest spelling of numbers: a minus sign, digits without a leading zero, a fraction and an exponent. Each kernel marks
// empty cells in `valid`, lists the rows that it could not read in `others` for the caller's full parser, and returns
// how many those are.
import { COMMA, DOT, isDigit, MINUS, ZERO } from "../common/ascii";
import { digitsAt } from "../common/digits";
import { powerOfTen, productError } from "../common/exact";
import { belowMask, byteAt, equalMask, firstBits, intAt, isValid, setFloat, setInt } from "../common/memory";
import { listOther, nextOther, readShortNumbers, readTinyNumbers, startOthers } from "./short-numbers";

/** `point` is the decimal mark, or 0 for ints. Up to 15 digits always make an exact float. */
export function parseNumbers(
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  values: usize,
  valid: usize,
  point: i32,
  others: usize,
): i32 {
  let row = 0;
  startOthers(others);
  if (ASC_FEATURE_SIMD) row = readTinyNumbers(text, starts, ends, count, values, valid, point);
  while (row < count) {
    if (ASC_FEATURE_SIMD) row = readShortNumbers(text, starts, ends, row, count, values, valid, point);
    for (const stop = min(row + AFTER_ODD, count); row < stop; row++) {
      const start = text + intAt(starts, row);
      const size = intAt(ends, row) - intAt(starts, row);
      const isNegative = i32(byteAt(start) === MINUS);
      const first = start + isNegative;
      const number = point === 0 ? wholeAt(first, size - isNegative) : unsignedAt(first, size - isNegative, point);
      const isOdd = number < 0 || (number === 0 && point === 0 && isNegative !== 0);
      setFloat(values, row, reinterpret<f64>(reinterpret<u64>(number) | (u64(isNegative) << 63)));
      store<u8>(valid + row, size !== 0);
      if (isOdd && size !== 0) listOther(row);
    }
  }
  return i32(nextOther - others) >> 2;
}

/** The rows that go one by one after an odd cell, as its neighbours are often of its kind. */
const AFTER_ODD = 8;

/** Whether cells that are known to be integers have no space, plus sign or leading zero, and none is a word such as `NA`. */
export function arePlainInts(text: usize, starts: usize, ends: usize, valid: usize, count: i32): bool {
  for (let row = 0; row < count; row++) {
    const start = text + intAt(starts, row);
    const size = intAt(ends, row) - intAt(starts, row);
    const first = byteAt(start + i32(byteAt(start) === MINUS));
    const isPlain = size > 0 && isDigit(first) && isDigit(byteAt(start + size - 1)) && (first !== ZERO || size === 1);
    if (!isPlain && isValid(valid, row)) return false;
  }
  return true;
}

/** An unsigned integer, or a negative number if it is none. */
function wholeAt(start: usize, size: i32): f64 {
  return isPlainWhole(start, size) ? f64(digitsAt(start, size)) : -1;
}

/** An unsigned decimal that may have an exponent, correctly rounded, or -1. */
function unsignedAt(start: usize, size: i32, point: i32): f64 {
  // An exponent has one digit or two, and may have a sign.
  const tail = start + size - 4;
  const letters = (equalMask(tail, 0x65) | equalMask(tail, 0x45)) & 7;
  const mantissa = size - 4 + ctz(letters);
  return letters !== 0 && mantissa > 0 ? scientificAt(start, mantissa, size, point) : decimalAt(start, size, point);
}

/** Up to 15 digits and a power of ten up to the 22nd are exact, so one multiplication or division does. */
function scientificAt(start: usize, mantissa: i32, size: i32, point: i32): f64 {
  const whole = min(ctz(equalMask(start, point) | 0x10000), mantissa);
  const places = max(mantissa - whole - 1, 0);
  const sign = byteAt(start + mantissa + 1);
  const first = mantissa + 1 + i32(sign === MINUS || sign === 0x2b);
  if (!isPlainWhole(start, whole) || whole + 1 === mantissa || whole + places > 15 || first === size) return -1;
  const high = digitsAt(start, whole);
  const low = places === 0 ? 0 : digitsAt(start + whole + 1, places);
  const exponent = digitsAt(start + first, size - first);
  const power = i32(sign === MINUS ? -exponent : exponent) - places;
  if ((high | low | exponent) < 0 || abs(power) > 22) return -1;
  const digits = f64(high) * powerOfTen(places) + f64(low);
  return power < 0 ? digits / powerOfTen(-power) : digits * powerOfTen(power);
}

/** An unsigned decimal, correctly rounded, or -1. Up to 15 digits and a power of ten are exact, so one division does. */
function decimalAt(start: usize, size: i32, point: i32): f64 {
  const whole = min(ctz(equalMask(start, point) | 0x10000), size);
  if (!isPlainWhole(start, whole) || whole + 1 === size) return -1;
  const places = max(size - whole - 1, 0);
  if (size > 16) return longDecimalAt(start, whole, places);
  const high = digitsAt(start, whole);
  const low = places === 0 ? 0 : digitsAt(start + whole + 1, places);
  return (high | low) < 0 ? -1 : (f64(high) * powerOfTen(places) + f64(low)) / powerOfTen(places);
}

/**
 * A decimal of up to 18 significant digits, or -1 where the rounding is too close to call. The digits are held exactly
 * as a sum of two floats. Their quotient by the power of ten is a float and a small correction.
 */
function longDecimalAt(start: usize, whole: i32, places: i32): f64 {
  if (places > 22) return -1;
  const early = max(places - 8, 0);
  const high = digitsAt(start, whole);
  const middle = early === 0 ? 0 : digitsAt(start + whole + 1, early);
  const low = digitsAt(start + whole + 1 + early, places - early);
  const leading = f64(high) * powerOfTen(early) + f64(middle);
  if ((high | middle | low) < 0 || leading >= 9e15) return -1;
  const shift = powerOfTen(places - early);
  const power = powerOfTen(places);
  const digits = leading * shift;
  const quotient = digits / power;
  const product = quotient * power;
  const remainder = digits - product - productError(quotient, power, product);
  const correction = (remainder + (productError(leading, shift, digits) + f64(low))) / power;
  const value = quotient + correction * (1 + DOUBT);
  return value === quotient + correction * (1 - DOUBT) ? value : -1;
}

/** 2^-48, which is well above the relative error of the correction. */
const DOUBT: f64 = 1.0 / 281474976710656.0;

function isPlainWhole(start: usize, size: i32): bool {
  return u32(size - 1) < select<u32>(1, 15, byteAt(start) === ZERO);
}

/** Lists the cells that hold a point, a comma or a byte from `A` to `z`, and returns how many. */
export function rowsWithMarks(text: usize, starts: usize, ends: usize, count: i32, out: usize): i32 {
  let listed = 0;
  for (let row = 0; row < count; row++) {
    const end = intAt(ends, row);
    let found = 0;
    for (let at = intAt(starts, row); at < end && found === 0; at += 16) {
      const letters = belowMask(text + at, 0x7b) & ~belowMask(text + at, 0x41);
      found = firstBits(letters | equalMask(text + at, DOT) | equalMask(text + at, COMMA), end - at);
    }
    if (found !== 0) setInt(out, listed++, row);
  }
  return listed;
}
