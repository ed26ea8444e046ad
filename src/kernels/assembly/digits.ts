// Reads many digits at once. They are checked side by side, then joined in twos, fours and eights.
import { ZERO, ZEROS } from "./ascii";
import { wordAt } from "./memory";

/** The number that 1 to 16 digits spell, or a negative one if some byte is no digit. */
export function digitsAt(start: usize, size: i32): i64 {
  if (size <= 8) return eightDigits(start, size);
  const high = eightDigits(start, size - 8);
  const low = eightDigits(start + size - 8, 8);
  return (high | low) < 0 ? -1 : high * 100000000 + low;
}

function eightDigits(start: usize, size: i32): i64 {
  const digits = (wordAt(start) ^ ZEROS) << (64 - (u64(size) << 3));
  const faults = ((digits + inBothHalves(0x76767676)) | digits) & inBothHalves(0x80808080);
  const twos = ((digits * 2561) >> 8) & inBothHalves(0x00ff00ff);
  const fours = ((twos * 6553601) >> 16) & inBothHalves(0x0000ffff);
  return select<i64>((fours * 42949672960001) >> 32, -1, faults === 0);
}

function inBothHalves(half: u32): u64 {
  return (u64(half) << 32) | u64(half);
}

/** Sixteen bytes from offset n on have their last n set. */
// biome-ignore format: a table
const LAST_BYTES = memory.data<i8>([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1]);

/**
 * The same for 1 to 16 digits that end at `end`, with a decimal mark before the last `places`. Without a mark, `places` is
 * `count`. The digits before the mark are read from one byte earlier, which closes the gap.
 */
export function digitsAround(end: usize, count: i32, places: i32): i64 {
  if (!ASC_FEATURE_SIMD) {
    let number: i64 = 0;
    for (let left = count; left > 0; left--) {
      const digit = u32(load<u8>(end - left - i32(left > places))) - ZERO;
      if (digit > 9) return -1;
      number = number * 10 + digit;
    }
    return number;
  }
  const closed = v128.bitselect(v128.load(end - 16), v128.load(end - 17), v128.load(LAST_BYTES + places));
  const digits = v128.and(i8x16.sub(closed, constant(0)), v128.load(LAST_BYTES + count));
  if (v128.any_true(i8x16.sub_sat_u(digits, constant(1)))) return -1;
  const twos = i16x8.shr_u(i16x8.mul(digits, constant(2)), 8);
  const fours = i32x4.dot_i16x8_s(twos, constant(3));
  const eights = i64x2.extract_lane(i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(fours, fours), constant(4)), 0);
  return i64(u32(eights)) * 100000000 + (eights >> 32);
}

/** In each lane: the digit 0, the value 9, and the weights that join ones, twos and fours. V8 loads faster than it splats. */
// biome-ignore format: a table
const CONSTANTS = memory.data<u32>([
  0x30303030, 0x30303030, 0x30303030, 0x30303030,
  0x09090909, 0x09090909, 0x09090909, 0x09090909,
  0x0a010a01, 0x0a010a01, 0x0a010a01, 0x0a010a01,
  0x00010064, 0x00010064, 0x00010064, 0x00010064,
  0x00012710, 0x00012710, 0x00012710, 0x00012710,
]);

function constant(index: i32): v128 {
  return v128.load(CONSTANTS + index * 16);
}
