// Finds the records and fields of CSV, from the masks of tiles.ts.
import { CR, LF } from "../common/ascii";
import { byteAt, intAt, setInt } from "../common/memory";
import { listSetBits } from "./set-bits";
import {
  CHUNK,
  classifyTile,
  FIELD_ENDS,
  isLastTile,
  LINE_ENDS,
  LINES_BEFORE,
  lineEndsSoFar,
  MOST_TILE,
  quotedCount,
  ROWS_BEFORE,
  recordOf,
  rowEndsIn,
  rowEndsSoFar,
  startAtRecord,
  tileAfter,
} from "./tiles";

const CRLF = (LF << 8) | CR;

/** Where the latest call stopped, which is the start of a record, and the line ends that it passed on the way. */
export let scanEnd = 0;
export let scanLines = 0;

/**
 * Fills in the bounds of a grid for as long as rows are regular: not blank, `width` fields, and every quote closed
 * properly. The first is on `line`, and the last is the one that reaches `maxLines`. It sets a byte of `quoted` for each field
 * that is quoted in some row. It returns the number of rows, and needs room for one more.
 *
 * The ends of a tile's fields are first listed with no regard to rows, and each row then takes the next `width` of them. So
 * no branch depends on where in a chunk a field ends. If every such row ends in a line end, and the tile has no other, they
 * are all regular. Only otherwise are they checked one by one.
 */
export function scanRows(
  text: usize,
  from: i32,
  size: i32,
  delim: i32,
  quote: i32,
  width: i32,
  bounds: usize,
  line: i32,
  maxLines: i32,
  quoted: usize,
): i32 {
  startAtRecord();
  const stride = (width + 2) << 2;
  let rows = 0;
  let lines = 0;
  store<i32>(bounds, from - 1);
  placedFields = 0;
  for (let tile = from, step = CHUNK; !isLastTile && lines < maxLines; tile += step, step = tileAfter(step)) {
    const covered = classifyTile(text + tile, step, size - tile, delim, quote);
    const listEnd = listFieldEnds(covered);
    markQuoted(text + tile, listEnd, quote, width, quoted);
    const most = min(rowEndsSoFar - rows, maxLines - lines);
    const placed = placeRows(text, tile, listEnd, delim, width, bounds + rows * stride, most, line + lines);
    // Where a row has one field, only the check tells a blank line.
    const areRegular = !hasMisplaced && rows + placed === rowEndsSoFar && width > 1;
    if (areRegular && lines + placed === lineEndsSoFar) {
      rows += placed;
      lines += placed;
      continue;
    }
    for (let last = rows + placed; rows < last && lines < maxLines; rows++) {
      const record = bounds + rows * stride;
      const end = intAt(record, width);
      if (!areRegular && (!isEndOfRow(end - tile, rows) || end === intAt(record, 0) + 1)) break;
      setInt(record, width + 1, line + lines);
      lines = linesUpTo(end - tile);
    }
    if (rows < rowEndsSoFar || placedFields === width) break;
  }
  scanEnd = min(load<i32>(bounds + rows * stride) + 1, size);
  scanLines = lines;
  return rows;
}

/** How many fields the row in hand has so far, and whether a row that `placeRows` made ends in a delimiter. */
let placedFields = 0;
let hasMisplaced = false;

/** Cuts the listed field ends into up to `most` rows, of a line each, and returns how many. The rest start the next row. */
function placeRows(
  text: usize,
  tile: i32,
  listEnd: usize,
  delim: i32,
  width: i32,
  bounds: usize,
  most: i32,
  line: i32,
): i32 {
  let next = recordOf(MOST_TILE);
  let slot = bounds + 4 + (placedFields << 2);
  let lacking = width - placedFields;
  let misplaced = 0;
  let rows = 0;
  for (; rows < most && next + (lacking << 1) <= listEnd; rows++, lacking = width) {
    widen(next, lacking, tile, slot);
    next += lacking << 1;
    slot += lacking << 2;
    const end = tile + load<u16>(next - 2);
    const pair = load<u16>(text + end, 0, 1);
    misplaced |= i32(u8(pair) === delim);
    store<i32>(slot, line + rows);
    store<i32>(slot, end + i32(pair === CRLF), 4);
    slot += 8;
  }
  const rest = min(i32(listEnd - next) >> 1, lacking);
  widen(next, rest, tile, slot);
  placedFields = width - lacking + rest;
  hasMisplaced = misplaced !== 0 || rest === lacking;
  return rows;
}

/** Passes whole records, until `maxLines` line ends are behind it or something needs care: a stray quote, or the end. */
export function passRecords(text: usize, from: i32, size: i32, delim: i32, quote: i32, maxLines: i32): void {
  startAtRecord();
  let start = from;
  let lines = 0;
  // A last CR may be the first half of a CRLF.
  const known = byteAt(text + size - 1) === CR ? size - 1 : size;
  for (let tile = from, step = CHUNK; !isLastTile && lines < maxLines; tile += step, step = tileAfter(step)) {
    const end = lastRowEnd(classifyTile(text + tile, step, known - tile, delim, quote), maxLines);
    if (end < 0) continue;
    lines = linesUpTo(end);
    start = tile + end + 1 + i32(load<u16>(text + tile + end, 0, 1) === CRLF);
  }
  scanEnd = min(start, size);
  scanLines = lines;
}

/** The end of the first row in the tile that reaches `maxLines`, or else of the last one, or -1. It looks from the back. */
function lastRowEnd(covered: i32, maxLines: i32): i32 {
  let found = -1;
  for (let chunk = covered - CHUNK; chunk >= 0; chunk -= CHUNK) {
    for (let ends = rowEndsIn(recordOf(chunk)); ends !== 0; ends ^= u64(1) << (63 - clz(ends))) {
      const end = chunk + 63 - i32(clz(ends));
      if (linesUpTo(end) < maxLines) return found < 0 ? end : found;
      found = end;
    }
  }
  return found;
}

/** The list lies after the records. It returns where it ends. */
function listFieldEnds(covered: i32): usize {
  let end = recordOf(MOST_TILE);
  for (let at = 0; at < covered; at += CHUNK) end = listSetBits(load<u64>(recordOf(at), FIELD_ENDS), at, end);
  return end;
}

/** Stores `base` plus each of some 16-bit numbers in 32 bits, and up to 7 more. */
function widen(from: usize, count: i32, base: i32, to: usize): void {
  if (ASC_FEATURE_SIMD) {
    const bases = i32x4.splat(base);
    let i = 0;
    do {
      v128.store(to + (i << 2), i32x4.add(v128.load16x4_u(from + (i << 1), 0, 1), bases));
      v128.store(to + (i << 2), i32x4.add(v128.load16x4_u(from + (i << 1), 8, 1), bases), 16);
      i += 8;
    } while (i < count);
  } else for (let i = 0; i < count; i++) store<i32>(to + (i << 2), base + load<u16>(from + (i << 1)));
}

/**
 * Marks the fields that end in a quote in some row of the tile. It looks at those that are marked already first, and is done
 * once they account for all the quoted ones. Past an irregular row it may mark the wrong fields, which costs only time.
 */
function markQuoted(tile: usize, listEnd: usize, quote: i32, width: i32, quoted: usize): void {
  const list = recordOf(MOST_TILE);
  const fields = min(width, i32(listEnd - list) >> 1);
  // What lies before the text may look like the closing quote of an empty first field.
  const due = quotedCount + i32(quotedCount > 0 && byteAt(tile - 1) === quote);
  for (let wanted = 1, left = due; wanted >= 0; wanted--) {
    for (let i = 0; i < fields && left > 0; i++) {
      const mark = quoted + (placedFields + i - select<i32>(width, 0, placedFields + i >= width));
      if (byteAt(mark) !== wanted) continue;
      let found = 0;
      for (let next = list + (i << 1); next < listEnd; next += width << 1)
        found += i32(byteAt(tile - 1 + load<u16>(next)) === quote);
      store<u8>(mark, wanted | i32(found > 0));
      left -= found;
    }
  }
}

/** Whether a byte of the tile ends a row, with just `rows` others before it. */
function isEndOfRow(offset: i32, rows: i32): bool {
  const upToIt = rowEndsIn(recordOf(offset)) << ~offset;
  return i64(upToIt) < 0 && load<i32>(recordOf(offset), ROWS_BEFORE) + i32(popcnt(upToIt)) === rows + 1;
}

/** The line ends since the start of the call, up to and including a byte of the tile. */
function linesUpTo(offset: i32): i32 {
  return load<i32>(recordOf(offset), LINES_BEFORE) + i32(popcnt(load<u64>(recordOf(offset), LINE_ENDS) << ~offset));
}
