// Items that belong to groups, kept as two arrays in the order that they came in.
import { byteAt, floatAt, intAt, isValid, setFloat, setInt } from "../common/memory";

/** Copies the valid rows, whose items have 4 or 8 bytes, and returns how many they are. */
export function appendValid(
  groups: usize,
  items: usize,
  size: i32,
  valid: usize,
  count: i32,
  outGroups: usize,
  outItems: usize,
): i32 {
  let kept = 0;
  for (let row = 0; row < count; row++) {
    setInt(outGroups, kept, intAt(groups, row));
    copyItem(outItems, kept, items, row, size);
    kept += i32(isValid(valid, row));
  }
  return kept;
}

/**
 * A counting sort: puts the items of each group side by side, in the order that they came in. Without `items`, each is its
 * row. Group -1 is left out. `offsets` gets where each group starts, and where the last one ends.
 */
export function sortByGroup(
  groups: usize,
  items: usize,
  size: i32,
  count: i32,
  groupCount: i32,
  offsets: usize,
  out: usize,
): void {
  groupEnds(groups, count, groupCount, offsets);
  for (let row = count - 1; row >= 0; row--) {
    const group = intAt(groups, row);
    if (group < 0) continue;
    const place = intAt(offsets, group) - 1;
    setInt(offsets, group, place);
    if (items === 0) setInt(out, place, row);
    else copyItem(out, place, items, row, size);
  }
}

/** Where each group would end, were the items sorted. One more number follows, which is the end of them all. */
export function groupEnds(groups: usize, count: i32, groupCount: i32, ends: usize): void {
  memory.fill(ends, 0, usize(groupCount + 1) << 2);
  for (let row = 0; row < count; row++) {
    const group = intAt(groups, row);
    if (group >= 0) setInt(ends, group, intAt(ends, group) + 1);
  }
  for (let group = 0; group < groupCount; group++) setInt(ends, group + 1, intAt(ends, group + 1) + intAt(ends, group));
}

function copyItem(to: usize, place: i32, from: usize, row: i32, size: i32): void {
  if (size === 8) store<i64>(to + (usize(place) << 3), load<i64>(from + (usize(row) << 3)));
  else setInt(to, place, intAt(from, row));
}

/**
 * Copies the pairs of group and value whose bit is not set yet, sets it, and returns how many they are.
 * Each value has a row of 2^`shift` bits.
 */
export function appendUnseen(
  groups: usize,
  values: usize,
  count: i32,
  bits: usize,
  shift: i32,
  outGroups: usize,
  outValues: usize,
): i32 {
  let kept = 0;
  for (let row = 0; row < count; row++) {
    const group = intAt(groups, row);
    const value = intAt(values, row);
    const bit = (value << shift) + group;
    const byte = byteAt(bits + (bit >>> 3));
    store<u8>(bits + (bit >>> 3), byte | (1 << (bit & 7)));
    setInt(outGroups, kept, group);
    setInt(outValues, kept, value);
    kept += (~byte >> (bit & 7)) & 1;
  }
  return kept;
}

/**
 * Leaves one of each pair, and returns how many are left. `rows` lists the pairs value by value, so a repeat is a group that
 * has met this very value last. `latest` has a zero for each group. `counts` and `firsts` may be absent.
 */
export function removeRepeats(
  groups: usize,
  values: usize,
  rows: usize,
  count: i32,
  latest: usize,
  counts: usize,
  firsts: usize,
): i32 {
  for (let place = 0; place < count; place++) {
    const row = intAt(rows, place);
    const group = intAt(groups, row);
    const before = intAt(latest, group) - 1;
    if (before < 0 || intAt(values, before) !== intAt(values, row)) setInt(latest, group, row + 1);
    else {
      setInt(groups, row, -1);
      if (counts === 0) continue;
      setFloat(counts, before, floatAt(counts, before) + floatAt(counts, row));
      setFloat(firsts, before, min(floatAt(firsts, before), floatAt(firsts, row)));
    }
  }
  let kept = 0;
  for (let row = 0; row < count; row++) {
    const group = intAt(groups, row);
    setInt(groups, kept, group);
    setInt(values, kept, intAt(values, row));
    if (counts !== 0) {
      copyItem(counts, kept, counts, row, 8);
      copyItem(firsts, kept, firsts, row, 8);
    }
    kept += i32(group >= 0);
  }
  return kept;
}

/**
 * Notes where the first row of each group stood, for rows that start at `position`. If they follow all earlier ones, only the
 * groups from `firstNew` up to `size` need that, and those are numbered in row order. Otherwise `firstNew` is -1.
 */
export function noteFirsts(firsts: usize, groups: usize, count: i32, position: f64, firstNew: i32, size: i32): void {
  if (firstNew < 0) {
    for (let row = 0; row < count; row++) {
      if (position + f64(row) < floatAt(firsts, intAt(groups, row)))
        setFloat(firsts, intAt(groups, row), position + f64(row));
    }
  } else {
    for (let row = 0, next = firstNew; next < size; row++) {
      setFloat(firsts, next, position + f64(row));
      next += i32(intAt(groups, row) === next);
    }
  }
}

/** Whether merging some groups' first positions into `firsts` only adds groups, each after `latest` and the one before it. */
export function followInOrder(groups: usize, positions: usize, count: i32, firsts: usize, latest: f64): bool {
  for (let row = 0, before = latest; row < count; row++) {
    const group = intAt(groups, row);
    const position = floatAt(positions, row);
    if (position >= floatAt(firsts, group)) continue;
    if (floatAt(firsts, group) < Infinity || position <= before) return false;
    before = position;
  }
  return true;
}
