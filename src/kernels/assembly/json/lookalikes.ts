// Strings that spell another kind of JSON value, such as "12". Written back, they must stay strings.
import { FALSE_START, isDigit, MINUS, TRUE_WORD } from "../common/ascii";
import { byteAt, digitMask, equalMask, firstBits, intAt, setInt } from "../common/memory";
import { BOOL, LIST, NUMBER, OBJECT, OPEN_LIST, OPEN_OBJECT, STRING } from "./syntax";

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
