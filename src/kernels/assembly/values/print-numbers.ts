// Prints numbers end to end. A row that a kernel cannot print gets a start of -1, and is left to the caller.
import { DOT, MINUS, ZERO, ZEROS } from "../common/ascii";
import { powerOfTen, productError, UNSAFE } from "../common/exact";
import { byteAt, floatAt, isValid, setInt, setWord } from "../common/memory";

/** Ints and floats, as JavaScript prints them. It returns the size. */
export function printNumbers(values: usize, valid: usize, count: i32, starts: usize, ends: usize, out: usize): i32 {
  let to = out;
  for (let row = 0; row < count; row++) {
    let start = i32(to - out);
    if (isValid(valid, row)) {
      const value = floatAt(values, row);
      const size = abs(value);
      store<u8>(to, MINUS);
      const first = to + usize(value < 0);
      const end = size === floor(size) && size < UNSAFE ? putWhole(first, u64(i64(size))) : putShortest(first, size);
      if (end === 0) start = -1;
      else to = end;
    }
    setInt(starts, row, start);
    setInt(ends, row, i32(to - out));
  }
  return i32(to - out);
}

/** Writes up to 16 digits, and returns where they end. */
function putWhole(to: usize, number: u64): usize {
  if (number < 100000000) return putUnpadded(to, u32(number));
  const end = putUnpadded(to, u32(number / 100000000));
  setWord(end, digitBytes(u32(number % 100000000)) | ZEROS);
  return end + 8;
}

function putUnpadded(to: usize, number: u32): usize {
  const digits = digitBytes(number);
  const padding = ctz(digits | (u64(1) << 56)) & 56;
  setWord(to, (digits | ZEROS) >> padding);
  return to + 8 - usize(padding >> 3);
}

/** The eight digits of a number under 10^8, a byte for each. It is halved three times, all parts at once. */
export function digitBytes(number: u32): u64 {
  const high = number / 10000;
  const fours = u64(high) | (u64(number - high * 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x7f0000007f;
  const twos = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - tens * 10) << 8);
}

/** Far more than the rounding error in the last eight digits, which is about 1e-8. */
const DOUBT = 1e-6;

/**
 * Writes the fewest digits that read back as a positive value, and returns where they end. It returns 0 for a value
 * outside 1e-5 to 1e15, and for the rare one that is too close to call.
 *
 * The value is scaled to 17 digits before the point, exactly, as a sum of two floats. Every number within half a unit in
 * its last place reads back as it. That is between 0.55 and 11.1 either way at this scale, so the answer is the nearest
 * multiple of 100 if that lies within, else the nearest multiple of 10 if that does, and else the nearest integer.
 */
function putShortest(to: usize, value: f64): usize {
  if (!(value >= 1e-5 && value < 1e15)) return 0;
  const bits = reinterpret<u64>(value);
  const exponent = i32(bits >> 52) - 1023;
  // 1233 / 4096 is just under log10(2).
  let scale = 16 - ((exponent * 1233) >> 12);
  scale -= i32(value * powerOfTen(scale) >= 1e17);
  const power = powerOfTen(scale);
  const scaled = value * power;
  const upper = floor(scaled * 1e-8);
  const exact = scaled - upper * 1e8 + productError(value, power, scaled);
  // Below a power of two, floats lie twice as close.
  const isLopsided = bits << 12 === 0;
  const reach = reinterpret<f64>(u64(exponent + 1023 - 53 - i32(isLopsided)) << 52) * power;

  let lower = nearest(exact * 0.01) * 100;
  if (abs(lower - exact) > reach + DOUBT) {
    const tens = nearest(exact * 0.1) * 10;
    lower = abs(tens - exact) > reach + DOUBT ? nearest(exact) : tens;
    const tie = min(abs(abs(lower - exact) - 5), abs(abs(lower - exact) - 0.5));
    if (tie < DOUBT || isLopsided) return 0;
  }
  const carry = i32(lower >= 1e8) - i32(lower < 0);
  const leading = i32(upper) + carry;
  if (abs(lower - exact) > reach - DOUBT || leading < 100000000 || leading >= 1000000000) return 0;
  return placeDigits(to, leading, i32(lower) - carry * 100000000, 17 - scale);
}

/** Writes 9 and 8 digits, of which `whole` stand before the point, without the zeros that end them. */
function placeDigits(to: usize, upper: u32, lower: u32, whole: i32): usize {
  const first = whole > 0 ? to + 1 : to + 2 - whole;
  const middle = digitBytes(upper % 100000000);
  const last = digitBytes(lower);
  setWord(to, ZEROS);
  store<u8>(first, ZERO + upper / 100000000);
  setWord(first + 1, middle | ZEROS);
  setWord(first + 9, last | ZEROS);
  for (let i = 0; i < whole; i++) store<u8>(to + i, byteAt(to + i + 1));
  store<u8>(to + max(whole, 1), DOT);
  return first + 17 - usize((clz(last) + (last === 0 ? clz(middle) : 0)) >> 3);
}
