// Classifies the bytes of CSV with a one-byte delimiter and doubled quotes, a tile at a time.
//
// A tile is up to 64 chunks of 64 bytes. In a chunk, each kind of byte becomes a mask with one bit for each. A first loop
// finds the delimiters and line feeds, and others correct its masks only where the tile has a CR or a quote.
import { CR, LF } from "../common/ascii";
import { equalMask64, hasByte64, workspace } from "../common/memory";

export const CHUNK = 64;
export const MOST_TILE = 4096;

// Each chunk has a record of its own size in the workspace, with these at these offsets.
/** Delimiters and line ends outside quotes. Of a CRLF, only the CR is a line end. */
export const FIELD_ENDS: usize = 0;
/** All line ends, inside quotes too. */
export const LINE_ENDS: usize = 8;
/** Every delimiter, CR and LF. */
const SEPARATORS: usize = 16;
/** How many ends of rows and of lines lie before the chunk. */
export const ROWS_BEFORE: usize = 24;
export const LINES_BEFORE: usize = 28;

/** The record of the chunk that holds a byte of the tile. Before the first lies one for the end of the tile before. */
export function recordOf(offset: i32): usize {
  return workspace + CHUNK + (offset & -CHUNK);
}

/** Whether the text has ended, or a stray quote was met. */
export let isLastTile = false;
/** How many quoted fields end in the tile, or more if it is the last. */
export let quotedCount = 0;
export let rowEndsSoFar = 0;
export let lineEndsSoFar = 0;

// How the tile before ended, each in bit 0, but for `endedInQuotes`, which is all bits or none.
let endedInQuotes: u64 = 0;
let endedInClosingQuote: u64 = 0;
let endedInCr: u64 = 0;

export function startAtRecord(): void {
  isLastTile = false;
  rowEndsSoFar = lineEndsSoFar = 0;
  endedInQuotes = endedInClosingQuote = endedInCr = 0;
  store<i64>(recordOf(-1), -1, SEPARATORS);
}

/** A call may end at its first odd row, so its tiles start small. */
export function tileAfter(size: i32): i32 {
  return min(size * 2, MOST_TILE);
}

/** Writes the records of the next `size` bytes, of which `left` belong to the text. It returns how many bytes those cover. */
export function classifyTile(tile: usize, size: i32, left: i32, delim: i32, quote: i32): i32 {
  const covered = min(size, (left & -CHUNK) + CHUNK);
  const quotedChunks = findSeparators(tile, covered, delim, quote);
  if (hasReturns || endedInCr !== 0) addReturns(tile, covered);
  const due = quote < 0 ? 0 : quotedChunks | ((endedInQuotes | endedInClosingQuote) & 1);
  const stop = min(left, hideQuoted(tile, covered, quote, due));
  store<u64>(recordOf(-1), load<u64>(recordOf(covered - 1), SEPARATORS), SEPARATORS);
  isLastTile = stop < covered;
  return countEnds(isLastTile ? cutAt(stop) : covered);
}

let hasReturns = false;

/** It returns a bit for each chunk that has a quote, and sets `hasReturns`. */
function findSeparators(tile: usize, size: i32, delim: i32, quote: i32): u64 {
  const records = recordOf(0);
  let quotedChunks: u64 = 0;
  let returns = 0;
  for (let at = size - CHUNK; at >= 0; at -= CHUNK) {
    const feeds = equalMask64(tile + at, LF);
    const separators = equalMask64(tile + at, delim) | feeds;
    quotedChunks = (quotedChunks << 1) | u64(hasByte64(tile + at, quote));
    returns |= i32(hasByte64(tile + at, CR));
    store<u64>(records + at, separators, FIELD_ENDS);
    store<u64>(records + at, feeds, LINE_ENDS);
    store<u64>(records + at, separators, SEPARATORS);
  }
  hasReturns = returns !== 0;
  return quotedChunks;
}

function addReturns(tile: usize, size: i32): void {
  const records = recordOf(0);
  let afterCr = endedInCr;
  for (let at = 0; at < size; at += CHUNK) {
    const returns = equalMask64(tile + at, CR);
    const separators = load<u64>(records + at, SEPARATORS) | returns;
    const secondHalves = load<u64>(records + at, LINE_ENDS) & ((returns << 1) | afterCr);
    store<u64>(records + at, separators ^ secondHalves, FIELD_ENDS);
    store<u64>(records + at, (load<u64>(records + at, LINE_ENDS) | returns) ^ secondHalves, LINE_ENDS);
    store<u64>(records + at, separators, SEPARATORS);
    afterCr = returns >> 63;
  }
  endedInCr = afterCr;
}

/**
 * Takes what lies inside quotes out of the field ends, in the chunks of `quotedChunks` and those that a quoted field runs
 * into. A prefix XOR over the quotes says which bytes those are. That holds only while every quote opens or closes a field,
 * so it returns the offset of the first other one, whose row is left to the caller's careful splitter.
 */
function hideQuoted(tile: usize, size: i32, quote: i32, quotedChunks: u64): i32 {
  const records = recordOf(0);
  const allChunks = u64.MAX_VALUE >> (64 - size / CHUNK);
  let inQuotes = endedInQuotes;
  let afterClosingQuote = endedInClosingQuote;
  quotedCount = 0;
  for (let due = quotedChunks; due !== 0; ) {
    const at = i32(ctz(due)) * CHUNK;
    const record = records + at;
    const quotes = equalMask64(tile + at, quote);
    const separators = load<u64>(record, SEPARATORS);
    const inside = prefixXor(quotes) ^ inQuotes;
    const afterClosing = ((quotes & ~inside) << 1) | afterClosingQuote;
    const openings = quotes & inside & ~afterClosing;
    store<u64>(record, load<u64>(record, FIELD_ENDS) & ~inside, FIELD_ENDS);
    quotedCount += i32(popcnt(afterClosing & separators));
    // A quote opens at the start of a field, or is the second of a pair; it closes before a separator or its pair.
    const fieldStarts = (separators << 1) | (load<u64>(record - CHUNK, SEPARATORS) >> 63);
    const strays = (openings & ~fieldStarts) | (afterClosing & ~(separators | quotes));
    if (strays !== 0) return at + i32(ctz(strays));
    inQuotes = u64(i64(inside) >> 63);
    afterClosingQuote = (quotes & ~inside) >> 63;
    due = (due & (due - 1)) | (((due & -due) << 1) & allChunks & (inQuotes | -afterClosingQuote));
  }
  endedInQuotes = inQuotes;
  endedInClosingQuote = afterClosingQuote;
  return i32.MAX_VALUE;
}

/** Clears the masks from a byte on, and returns where its chunk ends. */
function cutAt(offset: i32): i32 {
  const record = recordOf(offset);
  const before = (u64(1) << offset) - 1;
  store<u64>(record, load<u64>(record, FIELD_ENDS) & before, FIELD_ENDS);
  store<u64>(record, load<u64>(record, LINE_ENDS) & before, LINE_ENDS);
  return (offset & -CHUNK) + CHUNK;
}

function countEnds(size: i32): i32 {
  let rows = rowEndsSoFar;
  let lines = lineEndsSoFar;
  for (let record = recordOf(0), end = recordOf(size); record < end; record += CHUNK) {
    const rowEnds = rowEndsIn(record);
    const lineEnds = load<u64>(record, LINE_ENDS);
    store<i32>(record, rows, ROWS_BEFORE);
    store<i32>(record, lines, LINES_BEFORE);
    rows += i32(popcnt(rowEnds));
    lines += i32(popcnt(lineEnds));
  }
  rowEndsSoFar = rows;
  lineEndsSoFar = lines;
  return size;
}

export function rowEndsIn(record: usize): u64 {
  return load<u64>(record, FIELD_ENDS) & load<u64>(record, LINE_ENDS);
}

/** Each bit becomes the XOR of itself and all the lower ones. */
function prefixXor(bits: u64): u64 {
  let sum = bits ^ (bits << 1);
  sum ^= sum << 2;
  sum ^= sum << 4;
  sum ^= sum << 8;
  sum ^= sum << 16;
  return sum ^ (sum << 32);
}
