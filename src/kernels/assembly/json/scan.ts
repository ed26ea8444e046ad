// Scans JSON Lines whose keys are all known, and notes where each value lies. It gives up on anything else, such as a
// fault, a new key or a repeated one, and the caller's careful scanner then takes the whole block. Its functions take and return
// addresses as those of syntax.ts do.
import { COLON, COMMA, CR, isDigit, LF, QUOTE } from "../common/ascii";
import { byteAt, intAt, sameBytes, setInt, sharedBytes } from "../common/memory";
import {
  kind,
  LIST,
  NULL,
  NUMBER,
  numberEnd,
  OBJECT,
  OPEN_LIST,
  OPEN_OBJECT,
  plainEnd,
  STRING,
  spaceEnd,
  valueEnd,
} from "./syntax";

// A key is described by twelve numbers. The first key stands for the record itself.
/** Its name in quotes. */
const LABEL = 0;
const LABEL_SIZE = 1;
/** The address of its first key, if it is an object. */
const FIRST_CHILD = 2;
/** That of the next key of the same object. The last one leads back to the first. */
const SIBLING = 3;
/** How many values it has had, or -1 if it is known only as an object, or `UNREAD`. The arrays of those values follow. */
const COUNT = 4;
const UNREAD = -2;
const ROWS = 5;
const STARTS = 6;
const ENDS = 7;
const KINDS = 8;
const ALL_KINDS = 9;
/** One more than the latest row that had it. */
const SEEN_IN = 10;

let base: usize = 0;
let row = 0;
/** Scans lines that are each a record, notes where each starts, and returns how many they are, or -1. */
export function scanJsonLines(text: usize, size: i32, known: usize, starts: usize): i32 {
  base = text;
  row = 0;
  for (let at = text; at < text + size; row++) {
    setInt(starts, row, i32(at - text));
    at = byteAt(at) === OPEN_OBJECT ? recordEnd(known, at) : 0;
    if (at === 0) return -1;
    at = spaceEnd(at);
    at += usize(byteAt(at) === CR);
    if (at >= text + size || byteAt(at++) !== LF) return -1;
  }
  return row;
}

/**
 * Notes the items of the cells that are arrays, which are known to be valid, as values of `key`. `offsets` gets where those of
 * each cell end among them. False if one is nested too deeply.
 */
export function scanItems(text: usize, starts: usize, kinds: usize, count: i32, key: usize, offsets: usize): bool {
  base = text;
  row = 0;
  setInt(offsets, 0, 0);
  for (let cell = 0; cell < count; cell++) {
    let at = byteAt(kinds + cell) === LIST ? spaceEnd(text + intAt(starts, cell) + 1) : 0;
    for (; at !== 0 && byteAt(at) !== OPEN_LIST + 2; row++) {
      at = cellEnd(key, at);
      if (at === 0) return false;
      at = spaceEnd(at);
      if (byteAt(at) === COMMA) at = spaceEnd(at + 1);
    }
    setInt(offsets, cell + 1, row);
  }
  return true;
}

/** 1 for each cell that is not null. */
export function markValues(kinds: usize, count: i32, valid: usize): void {
  for (let cell = 0; cell < count; cell++) store<u8>(valid + cell, byteAt(kinds + cell) !== NULL);
}

/** An object that has members, whose keys are the children of `parent`. */
function recordEnd(parent: usize, start: usize): usize {
  let expected = load<usize>(parent, FIRST_CHILD << 2);
  let at = start;
  if (expected === 0) return 0;
  do {
    at = spaceEnd(at + 1);
    const key = keyAt(at, expected);
    if (key === 0 || load<i32>(key, SEEN_IN << 2) > row) return 0;
    store<i32>(key, row + 1, SEEN_IN << 2);
    expected = load<usize>(key, SIBLING << 2);
    at += load<i32>(key, LABEL_SIZE << 2);
    if (byteAt(at) !== COLON) at = spaceEnd(at);
    at = byteAt(at) === COLON ? memberEnd(key, spaceEnd(at + 1)) : 0;
    if (at === 0) return 0;
    at = spaceEnd(at);
  } while (byteAt(at) === COMMA);
  return byteAt(at) === OPEN_OBJECT + 2 ? at + 1 : 0;
}

/** Keys mostly come in the same order, so the search starts with the one after the latest. */
function keyAt(at: usize, expected: usize): usize {
  let key = expected;
  do {
    const size = load<i32>(key, LABEL_SIZE << 2);
    const label = load<usize>(key, LABEL << 2);
    if (sharedBytes(at, label) >= size || (size > 16 && sameBytes(at, label, size))) return key;
    key = load<usize>(key, SIBLING << 2);
  } while (key !== expected);
  return 0;
}

/** Passes the value of a key, and notes it. The commonest kinds are spared a call. */
function memberEnd(key: usize, start: usize): usize {
  const first = byteAt(start);
  if (first === QUOTE) {
    const plain = plainEnd(start + 1);
    if (byteAt(plain) === QUOTE) return noted(key, STRING, start + 1, plain) ? plain + 1 : 0;
  } else if (isDigit(first)) {
    const end = numberEnd(start);
    return noted(key, NUMBER, start, end) ? end : 0;
  } else if (first === OPEN_OBJECT && byteAt(spaceEnd(start + 1)) !== OPEN_OBJECT + 2) return recordEnd(key, start);
  return cellEnd(key, start);
}

/** The same for any value, of which an object is one cell too. */
function cellEnd(key: usize, start: usize): usize {
  const end = valueEnd(start, 0);
  const quotes = i32((kind & STRING) !== 0);
  return noted(key, kind, start + quotes, kind === NULL ? start : end - quotes) ? end : 0;
}

/** Adds a value to those of its key, if it may have one. A string's span is inside its quotes. */
function noted(key: usize, ownKind: i32, start: usize, end: usize): bool {
  const count = load<i32>(key, COUNT << 2);
  // `null` or `{}` in the place of an object says only that the columns under it are missing.
  if (count < 0) return count === UNREAD || ownKind === NULL || ownKind === OBJECT;
  setInt(load<usize>(key, ROWS << 2), count, row);
  setInt(load<usize>(key, STARTS << 2), count, i32(start - base));
  setInt(load<usize>(key, ENDS << 2), count, i32(end - base));
  store<u8>(load<usize>(key, KINDS << 2) + count, ownKind);
  store<i32>(key, load<i32>(key, ALL_KINDS << 2) | ownKind, ALL_KINDS << 2);
  store<i32>(key, count + 1, COUNT << 2);
  return true;
}
