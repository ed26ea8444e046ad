// Lists the set bits of masks by a table. A loop over the bits would end at a count that the processor cannot foretell.
import { constants } from "./memory";

/** For each byte, the table has 8 bytes that start with the places of its set bits. */
export function fillBitTable(): void {
  for (let byte = 0; byte < 256; byte++) {
    for (let bits = byte, to = constants + (byte << 3); bits !== 0; bits &= bits - 1) store<u8>(to++, ctz(bits));
  }
}

/** Writes `base` plus the place of each set bit, in 16 bits each, and perhaps 8 more. It returns where the list ends. */
export function listSetBits(mask: u64, base: i32, list: usize): usize {
  let to = list;
  if (ASC_FEATURE_SIMD) {
    const table = constants;
    const bases = i16x8.splat(i16(base));
    to = listFourBytes(u32(mask), bases, table, to);
    return listFourBytes(u32(mask >> 32), i16x8.add(bases, i16x8.splat(32)), table, to);
  }
  for (let bits = mask; bits !== 0; bits &= bits - 1, to += 2) store<u16>(to, base + i32(ctz(bits)));
  return to;
}

function listFourBytes(mask: u32, bases: v128, table: usize, list: usize): usize {
  let to = listByte(mask & 0xff, bases, table, list);
  to = listByte((mask >> 8) & 0xff, i16x8.add(bases, i16x8.splat(8)), table, to);
  to = listByte((mask >> 16) & 0xff, i16x8.add(bases, i16x8.splat(16)), table, to);
  return listByte(mask >> 24, i16x8.add(bases, i16x8.splat(24)), table, to);
}

function listByte(byte: u32, bases: v128, table: usize, list: usize): usize {
  v128.store(list, i16x8.add(v128.load8x8_u(table + (byte << 3)), bases));
  return list + (popcnt(byte) << 1);
}
