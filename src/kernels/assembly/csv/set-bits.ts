// Lists the set bits of masks by a table. A loop over the bits would end at a count that the processor cannot foretell.

/** In the page of static data, past all that a thread writes there when it starts. */
const TABLE: usize = 0xc000;

/** For each byte, the table has 8 bytes that start with the places of its set bits. */
export function fillBitTable(): void {
  for (let byte = 0; byte < 256; byte++) {
    for (let bits = byte, to = TABLE + (byte << 3); bits !== 0; bits &= bits - 1) store<u8>(to++, ctz(bits));
  }
}

/** Writes `base` plus the place of each set bit, in 16 bits each, and perhaps 8 more. It returns where the list ends. */
export function listSetBits(mask: u64, base: i32, list: usize): usize {
  let to = list;
  if (ASC_FEATURE_SIMD) {
    const bases = i16x8.splat(i16(base));
    to = listFourBytes(u32(mask), bases, to);
    return listFourBytes(u32(mask >> 32), i16x8.add(bases, i16x8.splat(32)), to);
  }
  for (let bits = mask; bits !== 0; bits &= bits - 1, to += 2) store<u16>(to, base + i32(ctz(bits)));
  return to;
}

function listFourBytes(mask: u32, bases: v128, list: usize): usize {
  let to = listByte(mask << 3, bases, list);
  to = listByte(mask >> 5, i16x8.add(bases, i16x8.splat(8)), to);
  to = listByte(mask >> 13, i16x8.add(bases, i16x8.splat(16)), to);
  return listByte(mask >> 21, i16x8.add(bases, i16x8.splat(24)), to);
}

/** The byte lies in bits 3 to 10, and so is its own offset in the table. */
function listByte(bits: u32, bases: v128, list: usize): usize {
  v128.store(list, i16x8.add(v128.load8x8_u(bits & 0x7f8, TABLE), bases));
  return list + (popcnt(bits & 0x7f8) << 1);
}
