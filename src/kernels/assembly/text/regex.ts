// Regular expressions, in time that is linear in the text. columns/regex/automaton.ts makes the tables.
//
// Each character of a pattern is a position, with a bit of its own. A pass from the end of the text finds, for each offset,
// the positions after which a match can be completed from there. A match then starts where the start is among those, and a
// walk forwards takes at each step the first edge that leads to one. That is the match which backtracking would find.
import { isContinuation, isDigit } from "../common/ascii";
import { byteAt, copyBytes, intAt, isAscii, isValid, setFloat, setInt, workspace } from "../common/memory";

const START = 63;
const ACCEPT = -1;
/** Positions are looked up this many at a time. */
const CHUNK = 10;
const CHUNK_BYTES = 8 << CHUNK;
// What holds at an offset, as the bits of its context.
const AT_START = 1;
const AT_END = 2;
const AT_WORD_EDGE = 4;
/** In `classes`, marks a byte that the tables do not cover. */
const ODD_BYTE: u64 = u64(1) << START;

/** The workspace has the 32 offsets that groups start and end at, and then a set of positions for each offset. */
const SETS = 128;
const LONGEST = 8000;

// The pattern in hand.
/** For each byte, the positions that take it. */
let classes: usize = 0;
/** For each context, chunk and value of that chunk: the positions that have an edge to one of those, or to the end. */
let sources: usize = 0;
let chunks = 0;
/** For each context and position, where its edges start. An edge has a target, the offsets that it sets, and those it clears. */
let edges: usize = 0;
/** The bits of a context that the pattern asks about. */
let asked = 0;

export function openPattern(
  byteClasses: usize,
  sourceTables: usize,
  chunkCount: i32,
  edgeLists: usize,
  contextBits: i32,
): void {
  classes = byteClasses;
  sources = sourceTables;
  chunks = chunkCount;
  edges = edgeLists;
  asked = contextBits;
}

/** Whether each row has a match. This and the next two list the rows that they leave to the caller, and return how many. */
export function testPattern(text: usize, starts: usize, ends: usize, count: i32, out: usize, others: usize): i32 {
  let left = 0;
  for (let row = 0; row < count; row++) {
    const first = search(text + intAt(starts, row), intAt(ends, row) - intAt(starts, row));
    setFloat(out, row, f64(first >= 0));
    if (first === LEFT) setInt(others, left++, row);
  }
  return left;
}

/** The span of one group of each row's first match. */
export function extractPattern(
  text: usize,
  starts: usize,
  ends: usize,
  valid: usize,
  count: i32,
  group: i32,
  outStarts: usize,
  outEnds: usize,
  outValid: usize,
  others: usize,
): i32 {
  let left = 0;
  for (let row = 0; row < count; row++) {
    const start = intAt(starts, row);
    const size = intAt(ends, row) - start;
    const first = isValid(valid, row) ? search(text + start, size) : NONE;
    if (first === LEFT) setInt(others, left++, row);
    if (first >= 0) walk(text + start, size, first);
    const isFound = first >= 0 && hasGroup(group);
    setInt(outStarts, row, isFound ? start + intAt(workspace, group * 2) : 0);
    setInt(outEnds, row, isFound ? start + intAt(workspace, group * 2 + 1) : 0);
    store<u8>(outValid + row, isFound);
  }
  return left;
}

/**
 * Replaces every match by `pieces`, of three numbers each: a group or -1, and then the start and size of some of `literals`.
 * `offsets` gets where each row ends in `out`, which has room for `capacity` bytes.
 */
export function replacePattern(
  text: usize,
  starts: usize,
  ends: usize,
  valid: usize,
  count: i32,
  pieces: usize,
  pieceCount: i32,
  literals: usize,
  offsets: usize,
  out: usize,
  capacity: i32,
  others: usize,
): i32 {
  let left = 0;
  let to = out;
  setInt(offsets, 0, 0);
  for (let row = 0; row < count; row++) {
    if (isValid(valid, row)) {
      const size = intAt(ends, row) - intAt(starts, row);
      const end = replaceAll(text + intAt(starts, row), size, pieces, pieceCount, literals, to, out + capacity);
      if (end === 0) setInt(others, left++, row);
      else to = end;
    }
    setInt(offsets, row + 1, i32(to - out));
  }
  return left;
}

/** It returns where the result ends, or 0 for a text that is left to the caller. */
function replaceAll(
  text: usize,
  size: i32,
  pieces: usize,
  pieceCount: i32,
  literals: usize,
  out: usize,
  limit: usize,
): usize {
  let at = search(text, size);
  if (at === LEFT) return 0;
  let to = out;
  let copied = 0;
  for (; u32(at) <= u32(size); at++) {
    if (i64(setAt(at)) >= 0) continue;
    to = put(to, text + copied, at - copied, limit);
    copied = walk(text, size, at);
    for (let piece = pieces; piece < pieces + pieceCount * 12; piece += 12) {
      const group = intAt(piece, 0);
      if (group < 0) to = put(to, literals + intAt(piece, 1), intAt(piece, 2), limit);
      else if (hasGroup(group)) {
        const start = intAt(workspace, group * 2);
        to = put(to, text + start, intAt(workspace, group * 2 + 1) - start, limit);
      }
    }
    at = max(copied - 1, at);
  }
  return put(to, text + copied, size - copied, limit);
}

/** Copies text unless it would pass `limit`. It then returns 0, as it does when it is given that. */
function put(to: usize, from: usize, size: i32, limit: usize): usize {
  return to === 0 || usize(size) > limit - to ? 0 : copyBytes(to, from, size);
}

const NONE = -1;
const LEFT = -2;

/** Finds the set of each offset, and returns the first at which a match starts. */
function search(text: usize, size: i32): i32 {
  if (size > LONGEST) return LEFT;
  let set = sourcesOf(0, contextAt(text, size, size));
  let first = select<i32>(size, NONE, i64(set) < 0);
  let at = size - 1;
  setSet(size, set);
  if (chunks === 1 && (asked & AT_WORD_EDGE) === 0 && isAscii(text, size)) {
    // Most patterns and texts: every offset but the ends has the same table, and the loop takes no branch.
    const table = sources;
    const byteClasses = classes;
    const sets = workspace;
    for (; at > 0; at--) {
      set = load<u64>(table + ((i32(set) & load<i32>(byteClasses + (byteAt(text + at) << 3))) << 3));
      first = select<i32>(at, first, i64(set) < 0);
      store<u64>(sets + (at << 3), set, SETS);
    }
  }
  for (; at >= 0; at--) {
    const byte = byteAt(text + at);
    const takers = load<u64>(classes + (byte << 3));
    if (takers === ODD_BYTE) return LEFT;
    // A character goes by its first byte, and no match starts inside one.
    set = isContinuation(byte) ? set & ~ODD_BYTE : sourcesOf(set & takers, contextAt(text, size, at));
    first = select<i32>(at, first, i64(set) < 0);
    setSet(at, set);
  }
  return first;
}

function sourcesOf(positions: u64, context: i32): u64 {
  let table = sources + context * chunks * CHUNK_BYTES;
  let found: u64 = 0;
  for (let chunk = 0; chunk < chunks; chunk++, table += CHUNK_BYTES)
    found |= load<u64>(table + ((usize(positions >> (chunk * CHUNK)) & ((1 << CHUNK) - 1)) << 3));
  return found;
}

/** Follows the match that starts at `first`, notes where its groups lie, and returns where it ends. */
function walk(text: usize, size: i32, first: i32): i32 {
  let position = START;
  let at = first - 1;
  while (position !== ACCEPT) {
    at++;
    while (at < size && isContinuation(byteAt(text + at))) at++;
    const open = at < size ? setAt(at + 1) & load<u64>(classes + (byteAt(text + at) << 3)) : 0;
    let edge = edges + (intAt(edges, contextAt(text, size, at) * 64 + position) << 2);
    while (intAt(edge, 0) !== ACCEPT && ((open >> intAt(edge, 0)) & 1) === 0) edge += 12;
    for (let slots = intAt(edge, 2); slots !== 0; slots &= slots - 1) setInt(workspace, ctz(slots), -1);
    for (let slots = intAt(edge, 1); slots !== 0; slots &= slots - 1) setInt(workspace, ctz(slots), at);
    position = intAt(edge, 0);
  }
  return at;
}

function hasGroup(group: i32): bool {
  return intAt(workspace, group * 2 + 1) >= 0;
}

function contextAt(text: usize, size: i32, at: i32): i32 {
  if (asked === 0) return 0;
  const isEdge =
    (asked & AT_WORD_EDGE) !== 0 &&
    (at > 0 && isWord(byteAt(text + at - 1))) !== (at < size && isWord(byteAt(text + at)));
  return asked & ((i32(at === 0) * AT_START) | (i32(at === size) * AT_END) | (i32(isEdge) * AT_WORD_EDGE));
}

function isWord(byte: i32): bool {
  return u32((byte | 32) - 0x61) < 26 || isDigit(byte) || byte === 0x5f;
}

function setAt(at: i32): u64 {
  return load<u64>(workspace + (at << 3), SETS);
}

function setSet(at: i32, set: u64): void {
  store<u64>(workspace + (at << 3), set, SETS);
}
