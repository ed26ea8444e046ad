// Checks JSON values, and finds where they end.
//
// Each function takes the address at which something starts, and returns the one after it, or 0 to give up. The text ends
// in a line end, which stops every loop.
import {
  BACKSLASH,
  COLON,
  COMMA,
  DOT,
  FALSE_START,
  isDigit,
  MINUS,
  NULL_WORD,
  QUOTE,
  SPACE,
  TAB,
  TRUE_WORD,
  ZERO,
} from "../common/ascii";
import { belowMask, byteAt, digitMask, equalMask } from "../common/memory";

// The kinds of value, as bits.
export const NULL = 0;
export const NUMBER = 1;
export const BOOL = 2;
export const STRING = 4;
export const LIST = 8;
export const OBJECT = 16;
const ESCAPED = 128;

export const OPEN_LIST = 91;
export const OPEN_OBJECT = 123;
/** Deeper values are left to the caller, which knows the limit. */
const MAX_DEPTH = 32;

/** The kind of the value that was passed last. */
export let kind = 0;

export function valueEnd(start: usize, depth: i32): usize {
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
export function plainEnd(start: usize): usize {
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

export function spaceEnd(start: usize): usize {
  if (byteAt(start) > SPACE) return start;
  let at = start;
  while (byteAt(at) === SPACE || byteAt(at) === TAB) at++;
  return at;
}
