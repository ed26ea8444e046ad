// Numbers tuples of ids. A tuple is packed into `width` 32-bit words, and `kept` has those of each known one, in the order
// of their numbers.
//
// The hash table is open-addressed, with linear probing. A slot has one word, which keeps the table small: a tuple's number
// plus one in the bits that also address the slots, and above those more of its hash, so that a probe seldom reads `kept`.

import { intsAt, setInts } from "../common/lanes";
import { intAt, keepLoads, setInt, workspace } from "../common/memory";
import { mixed, seedOf } from "./mix";

const RUN = 256;
/** A table of up to 2^15 slots stays in the cache. */
const CACHED_BITS = 15;

/** How many tuples are known after the latest call. */
export let tupleCount = 0;

/** Puts one more than each id into its word, so that -1 has a place too. A `shift` of 0 starts the word. */
export function packIds(ids: usize, count: i32, shift: i32, words: usize, width: i32): void {
  const others = select<i32>(-1, 0, shift > 0);
  for (let row = 0, word = words; row < count; row++, word += width << 2)
    store<i32>(word, (load<i32>(word) & others) | ((intAt(ids, row) + 1) << shift));
}

/** Joins one more id to each row's number among all the combinations of its ids, of which this one has `size`. */
export function combineIds(ids: usize, count: i32, size: i32, isFirst: bool, numbers: usize): void {
  const factor = isFirst ? 0 : size;
  if (ASC_FEATURE_SIMD) {
    for (let row = 0; row < count; row += 4)
      setInts(numbers, row, i32x4.add(i32x4.mul(intsAt(numbers, row), i32x4.splat(factor)), intsAt(ids, row)));
  } else for (let row = 0; row < count; row++) setInt(numbers, row, intAt(numbers, row) * factor + intAt(ids, row));
}

/** Takes each row's id from a cache with one for each combination, or -1. It lists the rows that get -1, and returns how many. */
export function recallTuples(cache: usize, numbers: usize, count: i32, ids: usize, others: usize): i32 {
  let listed = 0;
  for (let row = 0; row < count; row++) {
    const id = intAt(cache, intAt(numbers, row));
    setInt(ids, row, id);
    setInt(others, listed, row);
    listed += id >>> 31;
  }
  return listed;
}

/** Gives the listed rows the ids that were `found` for them, and enters those in the cache. */
export function rememberTuples(cache: usize, numbers: usize, rows: usize, found: usize, count: i32, ids: usize): void {
  for (let i = 0; i < count; i++) {
    setInt(ids, intAt(rows, i), intAt(found, i));
    setInt(cache, intAt(numbers, intAt(rows, i)), intAt(found, i));
  }
}

export function unpackIds(words: usize, width: i32, rows: usize, count: i32, shift: i32, bits: i32, out: usize): void {
  for (let i = 0; i < count; i++)
    setInt(out, i, ((intAt(words, intAt(rows, i) * width) >>> shift) & ((1 << bits) - 1)) - 1);
}

/**
 * Gives each tuple its number, and a new one the next if `insert`, or else -1. The table has 2^`bits` slots and `known`
 * tuples, and must have room for all the others, as must `kept`. `ids` may be absent.
 */
export function tupleIds(
  tuples: usize,
  width: i32,
  count: i32,
  slots: usize,
  bits: i32,
  kept: usize,
  known: i32,
  insert: bool,
  secret: f64,
  ids: usize,
): void {
  const seed = seedOf(secret);
  const size = usize(width) << 2;
  const mask = (1 << bits) - 1;
  let next = known;
  for (let first = 0; first < count; first += RUN) {
    const end = min(count, first + RUN);
    for (let row = first; row < end; row++) setInt(workspace, row - first, hashOf(tuples + row * size, width, seed));
    if (bits > CACHED_BITS) touchSlots(slots, mask, end - first, kept, size);
    for (let row = first; row < end; row++) {
      const tuple = tuples + row * size;
      const hash = intAt(workspace, row - first);
      let slot = hash & mask;
      let held = intAt(slots, slot);
      while (
        held !== 0 &&
        !(((held ^ hash) & ~mask) === 0 && areEqual(kept + ((held & mask) - 1) * size, tuple, width))
      ) {
        slot = (slot + 1) & mask;
        held = intAt(slots, slot);
      }
      if (held === 0 && insert) {
        for (let word = 0; word < width; word++) setInt(kept + next * size, word, intAt(tuple, word));
        held = (hash & ~mask) | ++next;
        setInt(slots, slot, held);
      }
      if (ids !== 0) setInt(ids, row, (held & mask) - 1);
    }
  }
  tupleCount = next;
}

function hashOf(tuple: usize, width: i32, seed: u64): i32 {
  let hash = mixed(load<u32>(tuple), seed);
  for (let word = 1; word < width; word++) hash = mixed(hash ^ load<u32>(tuple + (word << 2)), seed);
  return i32((hash * seed) >> 32);
}

/** The cache misses of a run overlap here, and the probes then find that memory cached. */
function touchSlots(slots: usize, mask: i32, count: i32, kept: usize, size: usize): void {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += intAt(slots, intAt(workspace, i) & mask);
  for (let i = 0; i < count; i++) {
    const held = intAt(slots, intAt(workspace, i) & mask);
    const isLikely = ((held ^ intAt(workspace, i)) & ~mask) === 0;
    sum += load<i32>(kept + select<i32>(held & mask, 1, isLikely) * size - size);
  }
  keepLoads(sum);
}

function areEqual(a: usize, b: usize, width: i32): bool {
  let differing = load<i32>(a) ^ load<i32>(b);
  for (let word = 1; word < width; word++) differing |= intAt(a, word) ^ intAt(b, word);
  return differing === 0;
}
