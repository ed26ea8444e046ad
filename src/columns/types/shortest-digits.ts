import { DOT, MINUS, ZERO } from "../bytes/ascii.js";
import type { ByteBuffer } from "../bytes/byte-buffer.js";
import { productError } from "./product-error.js";
import { POWERS_OF_TEN } from "./scalar-type.js";

const BITS = new DataView(new ArrayBuffer(8));

/**
 * Appends what `String(value)` gives, the fewest digits that read back as the value, without making a string. It returns
 * false, and appends nothing, for a size outside 1e-5 to 1e15 and for the rare case that is too close to call.
 *
 * The value is scaled to 17 digits before the point, exactly, as a sum of two floats. Every number within half a unit in
 * its last place reads back as it. That is between 0.55 and 11.1 either way at this scale, so the answer is the nearest
 * multiple of 100 if that lies within, else the nearest multiple of 10 if that does, and else the nearest integer.
 */
export function printShortest(out: ByteBuffer, value: number): boolean {
  const size = Math.abs(value);
  if (!(size >= 1e-5 && size < 1e15)) return false;
  BITS.setFloat64(0, size, true);
  const exponent = (BITS.getInt32(4, true) >> 20) - 1023;
  // 1233 / 4096 is just under log10(2).
  let scale = 16 - ((exponent * 1233) >> 12);
  if (size * POWERS_OF_TEN[scale] >= 1e17) scale--;
  const power = POWERS_OF_TEN[scale];
  const scaled = size * power;

  let upper = Math.floor(scaled / 1e8);
  const exact = scaled - upper * 1e8 + productError(size, power, scaled);
  const halfUnit = HALF_UNITS[exponent + 20];
  // Below a power of two, floats lie twice as close.
  const isLopsided = size === halfUnit * 2 ** 53;
  const reach = halfUnit * power * (isLopsided ? 0.5 : 1);
  let lower = Math.floor(exact * 0.01 + 0.5) * 100;
  let gap = Math.abs(lower - exact);
  if (gap > reach + DOUBT) {
    lower = Math.floor(exact * 0.1 + 0.5) * 10;
    gap = Math.abs(lower - exact);
    if (gap > reach + DOUBT) {
      lower = Math.floor(exact + 0.5);
      gap = Math.abs(lower - exact);
    }
    if (Math.abs(gap - 5) < DOUBT || Math.abs(gap - 0.5) < DOUBT || isLopsided) return false;
  }
  const carry = lower < 0 ? -1 : lower >= 1e8 ? 1 : 0;
  upper += carry;
  if (gap > reach - DOUBT || upper < 1e8 || upper >= 1e9) return false;
  placeDigits(out, value < 0, upper | 0, (lower - carry * 1e8) | 0, 17 - scale);
  return true;
}

/** Far more than the rounding error in the last eight digits, which is about 1e-8. */
const DOUBT = 1e-6;

/** Half a unit in the last place, for each binary exponent from -20 on. */
const HALF_UNITS = Float64Array.from({ length: 72 }, (_, index) => 2 ** (index - 20 - 53));

/** Appends 9 and 8 digits, of which `whole` stand before the point, without the zeros that end them. */
function placeDigits(out: ByteBuffer, isNegative: boolean, upper: number, lower: number, whole: number): void {
  out.reserve(32);
  const { bytes, view } = out;
  let start = out.length;
  if (isNegative) bytes[start++] = MINUS;
  const point = start + Math.max(whole, 1);
  const first = whole > 0 ? start + 1 : point + 1 - whole;
  for (let at = start; at < first; at++) bytes[at] = ZERO;
  const leading = (upper / 1e8) | 0;
  bytes[first] = ZERO + leading;
  putEight(view, first + 1, upper - leading * 100_000_000);
  putEight(view, first + 9, lower);
  for (let at = start; at < start + whole; at++) bytes[at] = bytes[at + 1];
  bytes[point] = DOT;
  let end = lower === 0 ? Math.max(first + 9, point + 1) : first + 17;
  while (bytes[end - 1] === ZERO) end--;
  out.length = end === point + 1 ? point : end;
}

function putEight(view: DataView, at: number, number: number): void {
  const high = (number / 10_000) | 0;
  view.setInt32(at, fourDigits(high), true);
  view.setInt32(at + 4, fourDigits(number - high * 10_000), true);
}

/** Four digits as a little-endian word. Both pairs are split at once, each in its own half. */
function fourDigits(number: number): number {
  const hundreds = (number * 5243) >> 19;
  const pairs = hundreds | ((number - hundreds * 100) << 16);
  const tens = (Math.imul(pairs, 103) >> 10) & 0x000f000f;
  return tens | ((pairs - tens * 10) << 8) | 0x30303030;
}
