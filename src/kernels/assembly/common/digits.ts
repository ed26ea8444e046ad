// Reads many digits at once. They are checked side by side, then joined in twos, fours and eights.
import { ZEROS } from "./ascii";
import { wordAt } from "./memory";

/** The number that 1 to 16 digits spell, or a negative one if some byte is no digit. */
export function digitsAt(start: usize, size: i32): i64 {
  if (size <= 8) return eightDigits(start, size);
  const high = eightDigits(start, size - 8);
  const low = eightDigits(start + size - 8, 8);
  return (high | low) < 0 ? -1 : high * 100000000 + low;
}

export function eightDigits(start: usize, size: i32): i64 {
  const digits = (wordAt(start) ^ ZEROS) << (64 - (u64(size) << 3));
  const faults = ((digits + inBothHalves(0x76767676)) | digits) & inBothHalves(0x80808080);
  const twos = ((digits * 2561) >> 8) & inBothHalves(0x00ff00ff);
  const fours = ((twos * 6553601) >> 16) & inBothHalves(0x0000ffff);
  return select<i64>((fours * 42949672960001) >> 32, -1, faults === 0);
}

function inBothHalves(half: u32): u64 {
  return (u64(half) << 32) | u64(half);
}
