// An open-addressing hash table from keys to ids, with linear probing.
//
// A slot has 16 bytes: 12 for the key, then 4 bits for its kind and 28 for its id. A free slot is all zeros. Numbers, and
// text of up to 12 bytes, lie in the slot, so that finding them touches one cache line. A longer key lies
// in the table's text, after its size, and the slot holds its hash and its offset there.
//
// Keys are looked up a run at a time. A first loop builds their slots in the workspace and touches the table, so that the
// cache misses overlap, and `probe` then finds that memory cached. Each kernel returns the row at which it stopped, which
// is before the last if the table or its text is full.
import { ZERO } from "../common/ascii";
import { eightDigits } from "../common/digits";
import {
  byteAt,
  copyBytes,
  firstBytes,
  floatAt,
  intAt,
  isValid,
  keepLoads,
  sameBytes,
  setInt,
  wordAt,
  workspace,
} from "../common/memory";
import { mixed, seedOf } from "./mix";

const RUN = 256;
const ID_BITS: u64 = u64(0x0fffffff) << 32;
// Kinds 1 to 13 are text of 0 to 12 bytes.
const NUMBERS: u64 = u64(14) << 60;
const LONG: u64 = u64(15) << 60;
/** These keys are not hashed. Their id lies at the address that stands in place of the key. */
const DIRECT: u64 = 0;

// The table in hand, from `openTable`. The caller reads the counts back.
let slots: usize = 0;
let shift: u64 = 0;
let longKeys: usize = 0;
let longCapacity = 0;
let seed: u64 = 0;
/** How many more keys may be added, or -1 if an unknown key is to get the id -1. */
export let room = 0;
export let longSize = 0;
export let nextId = 0;

export function openTable(
  table: usize,
  bits: i32,
  free: i32,
  text: usize,
  textSize: i32,
  textCapacity: i32,
  firstId: i32,
  secret: f64,
): void {
  slots = table;
  shift = 64 - bits;
  room = free;
  longKeys = text;
  longSize = textSize;
  longCapacity = textCapacity;
  nextId = firstId;
  seed = seedOf(secret);
}

// Small whole numbers need no hashing: an array has the id plus one of each.
let small: usize = 0;
let smallCount = 0;

export function openSmall(array: usize, count: i32): void {
  small = array;
  smallCount = count;
}

/** Copies the ids of the numbers that the array has grown to cover from some slots of the table, where they are then unused. */
export function moveToSmall(from: i32, to: i32): void {
  for (let slot = slots + (usize(from) << 4); slot < slots + (usize(to) << 4); slot += 16) {
    const high = load<u64>(slot, 8);
    const number = (high & ~ID_BITS) === NUMBERS ? wholeOf(load<f64>(slot)) : plainNumberAt(slot, i32(high >> 60) - 1);
    if (isSmall(number)) setInt(small, number, i32((high & ID_BITS) >> 32) + 1);
  }
}

/** Text that spells a small number in its one shortest way goes by that. `missing` is the address of the missing value's id plus one, or of 0 while it has none. */
export function textIds(
  from: i32,
  count: i32,
  ids: usize,
  missing: usize,
  text: usize,
  starts: usize,
  ends: usize,
  valid: usize,
): i32 {
  for (let first = from; first < count; first += RUN) {
    const end = min(count, first + RUN);
    let staged = 0;
    for (let row = first; row < end; row++) {
      const start = text + intAt(starts, row);
      const size = intAt(ends, row) - intAt(starts, row);
      if (!isValid(valid, row)) staged = stage(staged, row, missing, DIRECT);
      else if (size > 12) staged = stageLong(staged, row, start, size);
      else {
        const number = smallCount > 0 ? plainNumberAt(start, size) : -1;
        if (isSmall(number)) staged = findOrStageSmall(staged, row, number, ids);
        else staged = findOrStage(staged, row, firstBytes(wordAt(start), size), shortHigh(start, size), ids);
      }
    }
    const stopped = probe(staged, ids);
    if (stopped >= 0) return stopped;
  }
  return count;
}

/** -0 equals 0, and NaN equals itself.  */
export function numberIds(
  from: i32,
  count: i32,
  ids: usize,
  missing: usize,
  values: usize,
  residuals: usize,
  valid: usize,
): i32 {
  for (let first = from; first < count; first += RUN) {
    const end = min(count, first + RUN);
    let staged = 0;
    for (let row = first; row < end; row++) {
      const value = floatAt(values, row);

      if (!isValid(valid, row)) staged = stage(staged, row, missing, DIRECT);
      else if (isSmall(wholeOf(value))) staged = findOrStageSmall(staged, row, i32(value), ids);
      else {
        const residual = residuals === 0 ? 0 : load<u16>(residuals + (usize(row) << 1));
        staged = findOrStage(
          staged,
          row,
          isNaN(value) ? u64.MAX_VALUE : reinterpret<u64>(value + 0),
          NUMBERS | residual,
          ids,
        );
      }
    }
    const stopped = probe(staged, ids);
    if (stopped >= 0) return stopped;
  }
  return count;
}

/** The number that up to 8 digits spell, or -1 if they start with a zero that could be left out, or are no digits. */
function plainNumberAt(start: usize, size: i32): i32 {
  return u32(size - 1) < select<u32>(1, 8, byteAt(start) === ZERO) ? i32(eightDigits(start, size)) : -1;
}

function wholeOf(value: f64): i32 {
  return value >= 0 && value < i32.MAX_VALUE && value === floor(value) ? i32(value) : -1;
}

function isSmall(number: i32): bool {
  return u32(number) < u32(smallCount);
}

/** An array of this many ids stays in the cache. */
const CACHED_NUMBERS = 1 << 18;

function findOrStageSmall(staged: i32, row: i32, number: i32, ids: usize): i32 {
  const address = small + (usize(number) << 2);
  if (smallCount > CACHED_NUMBERS) return stage(staged, row, address, DIRECT);
  setInt(ids, row, load<i32>(address) - 1);
  return load<i32>(address) === 0 ? stage(staged, row, address, DIRECT) : staged;
}

/** Moves the keys of a smaller table into the open one. Slots are ordered by hash, so both are walked from end to end. */
export function rehash(old: usize, from: i32, to: i32): void {
  for (let slot = old + (usize(from) << 4); slot < old + (usize(to) << 4); slot += 16) {
    const low = load<u64>(slot);
    const high = load<u64>(slot, 8);
    if (high === 0) continue;
    let target = homeOf(low, high >= LONG ? LONG : high & ~ID_BITS);
    while (load<u64>(target, 8) !== 0) target = slotAfter(target);
    store<u64>(target, low);
    store<u64>(target, high, 8);
  }
}

/** A table of up to 2^14 slots stays in the cache, where a look costs less than staging does. */
const CACHED_SHIFT: u64 = 50;

/** Gives a row its id at once if its key lies where it is first looked for, and stages it otherwise. */
function findOrStage(staged: i32, row: i32, low: u64, high: u64, ids: usize): i32 {
  if (shift >= CACHED_SHIFT) {
    const slot = homeOf(low, high);
    const held = load<u64>(slot, 8) ^ high;
    setInt(ids, row, i32(held >> 32));
    if (((load<u64>(slot) ^ low) | (held & ~ID_BITS)) === 0) return staged;
  }
  return stage(staged, row, low, high);
}

/**
 * A staged key has 32 bytes: its slot, the address at which to look first, where a long key lies and its size, and its
 * row. It returns how many are staged now.
 */
function stage(staged: i32, row: i32, low: u64, high: u64): i32 {
  const key = workspace + (staged << 5);
  store<u64>(key, low);
  store<u64>(key, high, 8);
  store<usize>(key, high === DIRECT ? usize(low) : homeOf(low, high), 16);
  store<i32>(key, row, 28);
  return staged + 1;
}

function shortHigh(start: usize, size: i32): u64 {
  return firstBytes(wordAt(start + 8), max(size - 8, 0)) | (u64(size + 1) << 60);
}

function stageLong(staged: i32, row: i32, start: usize, size: i32): i32 {
  let hash = seed + size;
  for (let at = 0; at + 8 < size; at += 8) hash = mixed(hash ^ wordAt(start + at), seed);
  store<usize>(workspace + (staged << 5), start, 20);
  store<i32>(workspace + (staged << 5), size, 24);
  return stage(staged, row, mixed(hash ^ wordAt(start + size - 8), seed), LONG);
}

/** Finds the ids of the staged keys. It returns the row at which it had to stop, or -1. */
function probe(count: i32, ids: usize): i32 {
  let touched = 0;
  for (let i = 0; i < count; i++) touched += load<i32>(load<usize>(workspace + (i << 5), 16));
  keepLoads(touched);
  for (let i = 0; i < count; i++) {
    const key = workspace + (i << 5);
    const id = load<u64>(key, 8) === DIRECT ? directId(load<usize>(key, 16)) : hashedId(key);
    if (id === FULL) return load<i32>(key, 28);
    setInt(ids, load<i32>(key, 28), id);
  }
  return -1;
}

const FULL = -2;

function directId(address: usize): i32 {
  if (load<i32>(address) === 0 && room >= 0) store<i32>(address, ++nextId);
  return load<i32>(address) - 1;
}

function hashedId(key: usize): i32 {
  const low = load<u64>(key);
  const high = load<u64>(key, 8);
  let slot = load<usize>(key, 16);
  for (let held = load<u64>(slot, 8); held !== 0; held = load<u64>(slot, 8)) {
    if (load<u64>(slot) === low && (high === LONG ? isLongKey(held, key) : (held & ~ID_BITS) === high)) {
      return i32((held & ID_BITS) >> 32);
    }
    slot = slotAfter(slot);
  }
  return room < 0 ? -1 : insert(slot, key);
}

function isLongKey(held: u64, key: usize): bool {
  const stored = longKeys + usize(u32(held));
  const size = load<i32>(key, 24);
  return held >= LONG && load<i32>(stored, 0, 1) === size && sameBytes(stored + 4, load<usize>(key, 20), size);
}

function insert(slot: usize, key: usize): i32 {
  let high = load<u64>(key, 8);
  if (room === 0) return FULL;
  if (high === LONG) {
    const size = load<i32>(key, 24);
    if (size + 4 > longCapacity - longSize) return FULL;
    store<i32>(longKeys + longSize, size, 0, 1);
    copyBytes(longKeys + longSize + 4, load<usize>(key, 20), size);
    high |= u64(longSize);
    longSize += size + 4;
  }
  store<u64>(slot, load<u64>(key));
  store<u64>(slot, high | (u64(nextId) << 32), 8);
  room--;
  return nextId++;
}

function homeOf(low: u64, high: u64): usize {
  return slots + (usize(((mixed(low, seed) ^ high) * seed) >> shift) << 4);
}

function slotAfter(slot: usize): usize {
  return slots + ((slot + 16 - slots) & ((usize(16) << usize(64 - shift)) - 1));
}
