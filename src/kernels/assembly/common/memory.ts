// Reading and writing the heap. Where a function names SIMD instructions, the scalar build takes its other branch.

/** 64 kB for a kernel's temporary values. Globals belong to one thread, while static data would be shared by all. */
export let workspace: usize = 0;

export function setWorkspace(address: usize): void {
  workspace = address;
}

export function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + (usize(index) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + (usize(index) << 2), value);
}

export function floatAt(array: usize, index: i32): f64 {
  return load<f64>(array + (usize(index) << 3));
}

export function setFloat(array: usize, index: i32, value: f64): void {
  store<f64>(array + (usize(index) << 3), value);
}

export function byteAt(address: usize): i32 {
  return load<u8>(address);
}

/** Whether a row has a value, under a validity mask that may be absent. */
export function isValid(valid: usize, row: i32): bool {
  return valid === 0 || load<u8>(valid + row) !== 0;
}

/** Eight bytes at any address, the first in the lowest bits. */
export function wordAt(address: usize): u64 {
  return load<u64>(address, 0, 1);
}

export function setWord(address: usize, word: u64): void {
  store<u64>(address, word, 0, 1);
}

const ONES_THEN_ZEROS = memory.data<i64>([-1, 0]);

/** The first `count` bytes of a word, where `count` is 0 or more. */
export function firstBytes(word: u64, count: i32): u64 {
  return word & wordAt(ONES_THEN_ZEROS + 8 - min(count, 8));
}

/** Copies in steps of 16 bytes, and so may write up to 16 too many. It returns where the copy ends. */
export function copyBytes(to: usize, from: usize, size: i32): usize {
  let done = 0;
  do {
    if (ASC_FEATURE_SIMD) v128.store(to + done, v128.load(from + done));
    else memory.copy(to + done, from + done, 16);
    done += 16;
  } while (done < size);
  return to + size;
}

/** A bit for each of 16 bytes, set where it equals `byte`. */
export function equalMask(address: usize, byte: i32): i32 {
  if (ASC_FEATURE_SIMD) return i8x16.bitmask(equalBytes(address, byte));
  let mask = 0;
  for (let i = 0; i < 16; i++) mask |= i32(byteAt(address + i) === byte) << i;
  return mask;
}

/** The same for any of four bytes. */
export function anyOfMask(address: usize, a: i32, b: i32, c: i32, d: i32): i32 {
  if (!ASC_FEATURE_SIMD)
    return equalMask(address, a) | equalMask(address, b) | equalMask(address, c) | equalMask(address, d);
  const early = v128.or(equalBytes(address, a), equalBytes(address, b));
  return i8x16.bitmask(v128.or(early, v128.or(equalBytes(address, c), equalBytes(address, d))));
}

/** A bit for each of 16 bytes, set where it is less than `byte`. */
export function belowMask(address: usize, byte: i32): i32 {
  if (ASC_FEATURE_SIMD) return i8x16.bitmask(i8x16.lt_u(v128.load(address), i8x16.splat(i8(byte))));
  let mask = 0;
  for (let i = 0; i < 16; i++) mask |= i32(byteAt(address + i) < byte) << i;
  return mask;
}

/** A bit for each of 16 bytes, set where it is a digit. */
export function digitMask(address: usize): i32 {
  if (!ASC_FEATURE_SIMD) return belowMask(address, 0x3a) & ~belowMask(address, 0x30);
  // This moves the digits to the lowest signed values.
  return i8x16.bitmask(i8x16.lt_s(i8x16.add(v128.load(address), i8x16.splat(0x50)), i8x16.splat(-118)));
}

/** How many of their first 16 bytes two texts have in common. */
export function sharedBytes(a: usize, b: usize): i32 {
  if (ASC_FEATURE_SIMD) return ctz(~i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b))));
  let count = 0;
  while (count < 16 && byteAt(a + count) === byteAt(b + count)) count++;
  return count;
}

/** A bit for each of 16 bytes, set where it is not ASCII. */
export function highMask(address: usize): i32 {
  if (ASC_FEATURE_SIMD) return i8x16.bitmask(v128.load(address));
  return belowMask(address, 0x80) ^ 0xffff;
}

/** The bits of such a mask that stand for the first `count` bytes, where `count` is 0 or more. */
export function firstBits(mask: i32, count: i32): i32 {
  return mask & select<i32>(-1, (1 << count) - 1, count >= 16);
}

export function isAscii(start: usize, size: i32): bool {
  let high = 0;
  for (let at = 0; at < size; at += 16) high |= firstBits(highMask(start + at), size - at);
  return high === 0;
}

export function equalMask64(address: usize, byte: i32): u64 {
  const low = equalMask(address, byte) | (equalMask(address + 16, byte) << 16);
  const high = equalMask(address + 32, byte) | (equalMask(address + 48, byte) << 16);
  return u64(u32(low)) | (u64(u32(high)) << 32);
}

export function hasByte64(address: usize, byte: i32): bool {
  if (!ASC_FEATURE_SIMD) return equalMask64(address, byte) !== 0;
  const early = v128.or(equalBytes(address, byte), equalBytes(address + 16, byte));
  return v128.any_true(v128.or(early, v128.or(equalBytes(address + 32, byte), equalBytes(address + 48, byte))));
}

function equalBytes(address: usize, byte: i32): v128 {
  return i8x16.eq(v128.load(address), i8x16.splat(i8(byte)));
}

export function sameBytes(a: usize, b: usize, size: i32): bool {
  let at = 0;
  for (; at + 8 < size; at += 8) if (wordAt(a + at) !== wordAt(b + at)) return false;
  return firstBytes(wordAt(a + at) ^ wordAt(b + at), size - at) === 0;
}

/**
 * WebAssembly cannot prefetch, but the loads of a tight loop do not wait for each other. So a loop that is about to visit
 * scattered memory first reads a run of it, and hands what it read to this function, which keeps the loads alive.
 */
export function keepLoads(sum: i32): void {
  store<i32>(workspace, sum, 65532);
}

/** A run's memory is all still cached when its turn comes. */
const RUN = 128;
/** State for fewer groups stays in the cache. */
const MANY_GROUPS = 2048;

/**
 * For a loop that visits `size` bytes of state for each row's group. It returns where the run that starts at `row` ends, and
 * reads the state of that run if the groups are many. `groups` may be absent.
 */
export function touchRun(state: usize, size: i32, groups: usize, row: i32, count: i32): i32 {
  const end = min(row + RUN, count);
  if (groups === 0 || intAt(groups, row) < MANY_GROUPS) return end;
  let sum = 0;
  for (let i = row; i < end; i++) sum += byteAt(state + usize(intAt(groups, i)) * size);
  keepLoads(sum);
  return end;
}
