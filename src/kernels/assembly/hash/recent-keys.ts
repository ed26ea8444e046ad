// A cache of the ids of short texts, for keys that have few values. Unlike a lookup in the hash table, one here takes no branch.
//
// An entry has 32 bytes: up to 27 of text, then bytes of 0xff, which UTF-8 never has, and in the last four its id. A text has
// one place, where it replaces any other. The hash need not be strong, as a collision costs only the lookup it would have saved.
// While all texts `areShort`, which is under 8 bytes, only the first word of an entry counts.
import { intAt, setInt, wordAt } from "../common/memory";

const BITS = 12;
const LONGEST = 27;
const ID: usize = 28;

/** Thirty-two bytes from offset `28 - n` on are 0xff but for their first n. */
const PADDING = memory.data<i32>([0, 0, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, -1, -1, -1]);

/** Sets the id of each text that the entries hold. It lists the other rows, empty ones too, and returns how many. */
export function recallKeys(
  entries: usize,
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  ids: usize,
  others: usize,
  areShort: bool,
): i32 {
  if (areShort) return recall(entries, text, starts, ends, count, ids, others, true);
  return recall(entries, text, starts, ends, count, ids, others, false);
}

/** Inlining makes one loop of it for each value of `areShort`. */
function recall(
  entries: usize,
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  ids: usize,
  others: usize,
  areShort: bool,
): i32 {
  let listed = others;
  for (let row = 0; row < count; row++) {
    const start = text + intAt(starts, row);
    const padding = paddingFor(intAt(ends, row) - intAt(starts, row));
    const entry = entries + placeOf(start, padding, areShort);
    const step = areShort
      ? usize(paddedWord(start, padding, 0) !== wordAt(entry)) << 2
      : stepUnlessHeld(entry, start, padding);
    setInt(ids, row, load<i32>(entry, ID));
    store<i32>(listed, row);
    listed += step;
  }
  return i32(listed - others) >> 2;
}

/** Gives the listed rows the ids that were `found` for them, and enters their texts. It returns whether all those are short. */
export function rememberKeys(
  entries: usize,
  text: usize,
  starts: usize,
  ends: usize,
  rows: usize,
  found: usize,
  count: i32,
  ids: usize,
  areShort: bool,
): bool {
  let longest = 0;
  for (let i = 0; i < count; i++) {
    const start = text + intAt(starts, i);
    const size = intAt(ends, i) - intAt(starts, i);
    setInt(ids, intAt(rows, i), intAt(found, i));
    longest = max(longest, size);
    if (size === 0 || size > (areShort ? 7 : LONGEST) || intAt(found, i) < 0) continue;
    const entry = entries + placeOf(start, paddingFor(size), areShort);
    for (let at = 0; at < 32; at += 8) store<u64>(entry + at, paddedWord(start, paddingFor(size), at));
    store<i32>(entry, intAt(found, i), ID);
  }
  return longest < 8;
}

/** A text that is too long gets no padding before the id, and so equals no entry. */
function paddingFor(size: i32): usize {
  return PADDING + ID - min<usize>(size, ID);
}

function paddedWord(start: usize, padding: usize, at: i32): u64 {
  return wordAt(start + at) | wordAt(padding + at);
}

function placeOf(start: usize, padding: usize, areShort: bool): usize {
  const later = areShort ? 0 : paddedWord(start, padding, 8) + (paddedWord(start, padding, 16) >> 5);
  const hash = (paddedWord(start, padding, 0) ^ rotl(later, 29)) * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15);
  return usize(hash >> (64 - BITS)) << 5;
}

/** 0 if an entry holds a text, and else 4. */
function stepUnlessHeld(entry: usize, start: usize, padding: usize): usize {
  if (ASC_FEATURE_SIMD) {
    const early = i32x4.eq(v128.or(v128.load(start), v128.load(padding)), v128.load(entry));
    const late = i32x4.eq(v128.or(v128.load(start, 12), v128.load(padding, 12)), v128.load(entry, 12));
    return ((30 - i32x4.bitmask(v128.and(early, late))) >> 2) & 4;
  }
  let differing = paddedWord(start, padding, 20) ^ wordAt(entry + 20);
  for (let at = 0; at < 24; at += 8) differing |= paddedWord(start, padding, at) ^ wordAt(entry + at);
  return differing === 0 ? 0 : 4;
}
