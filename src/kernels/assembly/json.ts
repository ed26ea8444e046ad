// Scans JSON Lines whose keys are all known, and notes where each value lies. It gives up on anything else, such as a
// fault, a new key or a repeated one, and the caller's careful scanner then takes the whole block.
//
// Each function takes the address at which something starts, and returns the one after it, or 0 to give up. The text ends
// in a line end, which stops every loop.
import { BACKSLASH, COLON, COMMA, CR, DOT, isDigit, LF, MINUS, QUOTE, SPACE, TAB, ZERO } from "./ascii";
import { belowMask, byteAt, digitMask, equalMask, firstBits, intAt, sameBytes, setInt, sharedBytes } from "./memory";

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

const NULL = 0;
const NUMBER = 1;
const BOOL = 2;
const STRING = 4;
const LIST = 8;
const OBJECT = 16;
const ESCAPED = 128;

// The words `null`, `true` and `fals`, as little-endian numbers.
export const NULL_WORD: u32 = 0x6c6c756e;
export const TRUE_WORD: u32 = 0x65757274;
export const FALSE_START: u32 = 0x736c6166;
export const OPEN_LIST = 91;
const OPEN_OBJECT = 123;
/** Deeper values are left to the caller, which knows the limit. */
const MAX_DEPTH = 32;

let base: usize = 0;
let row = 0;
/** The kind of the value that was passed last. */
let kind = 0;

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
 * Lists the cells that are strings and may spell another kind of value, and returns how many. `wanted` has the bits of the
 * kinds to look for.
 */
export function listLookalikes(
  text: usize,
  starts: usize,
  ends: usize,
  kinds: usize,
  count: i32,
  wanted: i32,
  out: usize,
): i32 {
  let listed = 0;
  for (let cell = 0; cell < count; cell++) {
    const start = text + intAt(starts, cell);
    const size = intAt(ends, cell) - intAt(starts, cell);
    if (!mayLookAlike(load<u32>(start, 0, 1))) continue;
    if ((byteAt(kinds + cell) & STRING) !== 0 && (likelyKind(start, size) & wanted) !== 0) setInt(out, listed++, cell);
  }
  return listed;
}

/** By the first four bytes of a string. It takes no branch, as those of words are hard to foretell. */
function mayLookAlike(word: u32): i32 {
  const first = word & 0xff;
  const isBracket = i32((first | 32) === OPEN_OBJECT);
  return isBracket | i32(first - MINUS <= 12) | i32(word === TRUE_WORD) | i32(word === FALSE_START);
}

function likelyKind(start: usize, size: i32): i32 {
  const first = byteAt(start);
  const word = load<u32>(start, 0, 1);
  if (word === TRUE_WORD || word === FALSE_START) return BOOL;
  if (first === OPEN_LIST || first === OPEN_OBJECT) return first === OPEN_LIST ? LIST : OBJECT;
  if (first !== MINUS && !isDigit(first)) return STRING;
  // Dates and most codes have a hyphen after a digit.
  return firstBits(equalMask(start, MINUS) & (digitMask(start) << 1), size) === 0 ? NUMBER : STRING;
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

function valueEnd(start: usize, depth: i32): usize {
  const first = byteAt(start);
  if (first === QUOTE) return stringEnd(start);
  if (first === OPEN_LIST || first === OPEN_OBJECT) return depth < MAX_DEPTH ? containerEnd(start, depth + 1) : 0;
  if (first === MINUS || isDigit(first)) return numberEnd(start);

  const word = load<u32>(start, 0, 1);
  kind = word === NULL_WORD ? NULL : BOOL;
  if (word === NULL_WORD || word === TRUE_WORD) return start + 4;
  return word === FALSE_START && byteAt(start + 4) === 0x65 ? start + 5 : 0;
}

/** In ASCII, each closing bracket comes two after its opening one. */
function containerEnd(start: usize, depth: i32): usize {
  const open = byteAt(start);
  let at = spaceEnd(start + 1);
  if (byteAt(at) !== open + 2) {
    for (; ; at = spaceEnd(at + 1)) {
      if (open === OPEN_OBJECT) {
        at = byteAt(at) === QUOTE ? stringEnd(at) : 0;
        if (at === 0 || byteAt(spaceEnd(at)) !== COLON) return 0;
        at = spaceEnd(spaceEnd(at) + 1);
      }
      at = valueEnd(at, depth);
      if (at === 0) return 0;
      at = spaceEnd(at);
      if (byteAt(at) !== COMMA) break;
    }
  }
  kind = open === OPEN_LIST ? LIST : OBJECT;
  return byteAt(at) === open + 2 ? at + 1 : 0;
}

function stringEnd(start: usize): usize {
  kind = STRING;
  let at = plainEnd(start + 1);
  while (byteAt(at) !== QUOTE) {
    kind = STRING | ESCAPED;
    at = byteAt(at) === BACKSLASH ? escapeEnd(at) : 0;
    if (at === 0) return 0;
    at = plainEnd(at);
  }
  return at + 1;
}

/** The next quote, backslash or control character. */
function plainEnd(start: usize): usize {
  let at = start;
  while (stopsInString(at) === 0) at += 16;
  return at + ctz(stopsInString(at));
}

/** A bit for each of 16 bytes, set where it is a quote, a backslash or a control character. */
export function stopsInString(at: usize): i32 {
  if (!ASC_FEATURE_SIMD) return equalMask(at, QUOTE) | equalMask(at, BACKSLASH) | belowMask(at, SPACE);
  // Flipping one bit makes the quote the first byte after the control characters.
  const flipped = v128.xor(v128.load(at), i8x16.splat(2));
  const isLow = i8x16.eq(i8x16.min_u(flipped, i8x16.splat(i8(SPACE))), flipped);
  return i8x16.bitmask(v128.or(isLow, i8x16.eq(flipped, i8x16.splat(i8(BACKSLASH ^ 2)))));
}

/** `"`, `\`, `/`, `b`, `f`, `n`, `r` and `t`. */
const SHORT_ESCAPES = memory.data<u8>([34, 92, 47, 98, 102, 110, 114, 116, 34, 34, 34, 34, 34, 34, 34, 34]);

function escapeEnd(start: usize): usize {
  if (equalMask(SHORT_ESCAPES, byteAt(start + 1)) !== 0) return start + 2;
  if (byteAt(start + 1) !== 0x75) return 0;
  for (let at = start + 2; at < start + 6; at++)
    if (!isDigit(byteAt(at)) && u32((byteAt(at) | 32) - 0x61) > 5) return 0;
  return start + 6;
}

export function numberEnd(start: usize): usize {
  kind = NUMBER;
  let at = start + usize(byteAt(start) === MINUS);
  at = byteAt(at) === ZERO ? at + 1 : digitsEnd(at);
  if (at !== 0 && byteAt(at) === DOT) at = digitsEnd(at + 1);
  if (at === 0 || (byteAt(at) | 32) !== 0x65) return at;
  return digitsEnd(at + 1 + usize(byteAt(at + 1) === MINUS || byteAt(at + 1) === 0x2b));
}

function digitsEnd(start: usize): usize {
  let at = start;
  for (let count = 16; count === 16; at += count) count = ctz(~digitMask(at));
  return at > start ? at : 0;
}

function spaceEnd(start: usize): usize {
  if (byteAt(start) > SPACE) return start;
  let at = start;
  while (byteAt(at) === SPACE || byteAt(at) === TAB) at++;
  return at;
}
