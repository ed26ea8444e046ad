// Four rows at a time, one in each 32-bit lane. A kernel that uses these has a loop over single rows too, which takes the
// last rows and the odd ones, and all of them in the scalar build.

export function intsAt(array: usize, index: i32): v128 {
  return v128.load(array + (usize(index) << 2));
}

export function setInts(array: usize, index: i32, values: v128): void {
  v128.store(array + (usize(index) << 2), values);
}

/** The four bytes at each of four offsets from an address. */
export function gathered(base: usize, offsets: v128): v128 {
  let lanes = v128.load32_zero(base + i32x4.extract_lane(offsets, 0), 0, 1);
  lanes = v128.load32_lane(base + i32x4.extract_lane(offsets, 1), lanes, 1, 0, 1);
  lanes = v128.load32_lane(base + i32x4.extract_lane(offsets, 2), lanes, 2, 0, 1);
  return v128.load32_lane(base + i32x4.extract_lane(offsets, 3), lanes, 3, 0, 1);
}

/** Stores 1 for each lane that is all ones, and 0 for each that is all zeros. */
export function setFlags(address: usize, mask: v128): void {
  store<i32>(address, (i32x4.bitmask(mask) * 0x204081) & 0x01010101, 0, 1);
}

/** Lanes 2 and 3, in the place of lanes 0 and 1. */
export function upperHalf(lanes: v128): v128 {
  return i64x2.shuffle(lanes, lanes, 1, 1);
}

export function totalOf(lanes: v128): i32 {
  const pairs = i32x4.add(lanes, upperHalf(lanes));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}
