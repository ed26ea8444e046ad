// A stable radix sort of rows on normalised keys.
//
// A row's keys are seen as one long run of unsigned 64-bit words. Rows are sorted by the first word, most significant
// digit first, and each run of ties by the next, so that a later word is computed only where it matters.
//
// The rows are always cut into runs that are in order among themselves. A run that is waiting has no use for its part of
// the spare arrays, so its header lies there. That takes no stack, and lets threads sort different runs at once.
import { byteAt, firstBytes, floatAt, intAt, isValid, keepLoads, setInt, wordAt, workspace } from "../common/memory";

// A key is described by eight numbers.
const KIND = 0;
/** Floats, the bytes of text, or 32-bit ids. */
const DATA = 1;
const STARTS = 2;
const ENDS = 3;
const VALID = 4;
const RESIDUALS = 5;
const IS_DESCENDING = 6;
const IS_MISSING_FIRST = 7;

const FLOATS = 0;
const TEXT = 1;

/** Insertion is quicker than another pass for this many rows. */
const SHORT_RUN = 24;

// The sort in hand: a word and a row for each place, and as much spare room.
let keys: usize = 0;
let keyCount = 0;
let words: usize = 0;
let rows: usize = 0;
let spareWords: usize = 0;
let spareRows: usize = 0;

/** `sort` holds the addresses and the count above, in that order. */
function open(sort: usize): void {
  keys = intAt(sort, 0);
  keyCount = intAt(sort, 1);
  words = intAt(sort, 2);
  rows = intAt(sort, 3);
  spareWords = intAt(sort, 4);
  spareRows = intAt(sort, 5);
}

/** Puts the `part`-th stretch of `size` rows in input order, with their first words. */
export function startSort(part: i32, sort: usize, size: i32, count: i32): void {
  open(sort);
  const to = min(part * size + size, count);
  for (let place = part * size; place < to; place++) setInt(rows, place, place);
  fillWords(part * size, to, 0, 0);
  // The first pass is made by one thread, which should not have to pay for fresh pages as well.
  for (let place = part * size + 1; place < to; place += 512) setInt(spareWords, place * 2, 0);
  for (let place = part * size + 1; place < to; place += 1024) setInt(spareRows, place, 0);
  if (part === 0) setRun(0, count, 0, 0, true);
}

/**
 * Splits runs until none has more than `size` rows, and lists places that divide them into stretches of about that size.
 * It returns the number of stretches, which is at most `count / size + 1`.
 */
export function divideSort(sort: usize, count: i32, size: i32, cuts: usize): i32 {
  open(sort);
  let parts = 0;
  setInt(cuts, 0, 0);
  for (let from = 0; from < count; ) {
    const to = runEnd(from);
    if (to - from > size && !isSorted(from)) advance(from, to);
    else {
      if (to - intAt(cuts, parts) >= size || to === count) setInt(cuts, ++parts, to);
      from = to;
    }
  }
  return parts;
}

/** Sorts the runs in one of those stretches. */
export function finishSort(part: i32, sort: usize, cuts: usize): void {
  open(sort);
  for (let from = intAt(cuts, part); from < intAt(cuts, part + 1); ) {
    if (isSorted(from)) from = runEnd(from);
    else advance(from, runEnd(from));
  }
}

/**
 * For one stretch of rows that were sorted by group and then by value, whose runs are therefore ties: gives each row its
 * rank. `firsts` has the place at which each group starts. Dense ranks go on from the rows before, so they take one stretch.
 */
export function rankSorted(
  part: i32,
  sort: usize,
  cuts: usize,
  groups: usize,
  firsts: usize,
  isDense: bool,
  ranks: usize,
): void {
  open(sort);
  let rank = 0;
  for (let from = intAt(cuts, part); from < intAt(cuts, part + 1); from = runEnd(from)) {
    const before = from - intAt(firsts, intAt(groups, intAt(rows, from)));
    rank = select<i32>(rank, before, isDense && before > 0) + 1;
    for (let place = from; place < runEnd(from); place++) setInt(ranks, intAt(rows, place), rank);
  }
}

/** A run's rows tie on all before word `depth` of key `key`. `hasWords` says that those words are in place. */
function setRun(from: i32, to: i32, key: i32, depth: i32, hasWords: bool): void {
  setInt(spareWords, from * 2, to);
  setInt(spareWords, from * 2 + 1, depth);
  setInt(spareRows, from, (select<i32>(key, keyCount, to - from > 1) << 1) | i32(hasWords));
}

function runEnd(from: i32): i32 {
  return intAt(spareWords, from * 2);
}

function isSorted(from: i32): bool {
  return intAt(spareRows, from) >> 1 === keyCount;
}

/** Replaces a run by shorter ones, or moves it on to its next word. */
function advance(from: i32, to: i32): void {
  const key = intAt(spareRows, from) >> 1;
  const depth = intAt(spareWords, from * 2 + 1);
  if ((intAt(spareRows, from) & 1) === 0) fillWords(from, to, key, depth);
  if (to - from > SHORT_RUN) {
    let least = wordOf(from);
    let most = least;
    for (let place = from + 1; place < to; place++) {
      least = min(least, wordOf(place));
      most = max(most, wordOf(place));
    }
    if (least === most) setTies(from, to, key, depth);
    else splitByDigit(from, to, least, most, key, depth);
  } else {
    insertionSort(from, to);
    for (let start = from, end = from + 1; start < to; start = end++) {
      while (end < to && wordOf(end) === wordOf(start)) end++;
      setTies(start, end, key, depth);
    }
  }
}

function setTies(from: i32, to: i32, key: i32, depth: i32): void {
  if (to - from > 1 && hasNextWord(keys + key * 32, wordOf(from), depth)) setRun(from, to, key, depth + 1, false);
  else setRun(from, to, key + 1, 0, false);
}

/** One counting-sort pass over the leading bits of the range in which the words lie. */
function splitByDigit(from: i32, to: i32, least: u64, most: u64, key: i32, depth: i32): void {
  const bits = min(30 - clz(to - from), 10);
  const shift = u64(max(64 - i32(clz(most - least)) - bits, 0));
  const digits = i32((most - least) >> shift) + 1;
  const places = workspace;
  memory.fill(places, 0, digits * 4);
  for (let place = from; place < to; place++) {
    const digit = i32((wordOf(place) - least) >> shift);
    setInt(places, digit, intAt(places, digit) + 1);
  }
  for (let digit = 0, next = from; digit < digits; digit++) {
    const count = intAt(places, digit);
    setInt(places, digit, next);
    next += count;
  }
  for (let place = from; place < to; place++) {
    const word = wordOf(place);
    const digit = i32((word - least) >> shift);
    const target = intAt(places, digit);
    setInt(places, digit, target + 1);
    store<u64>(spareWords + (usize(target) << 3), word);
    setInt(spareRows, target, intAt(rows, place));
  }
  memory.copy(words + (usize(from) << 3), spareWords + (usize(from) << 3), usize(to - from) << 3);
  memory.copy(rows + (usize(from) << 2), spareRows + (usize(from) << 2), usize(to - from) << 2);
  for (let digit = 0, start = from; digit < digits; start = intAt(places, digit++)) {
    if (intAt(places, digit) > start) setRun(start, intAt(places, digit), key, depth, true);
  }
}

function insertionSort(from: i32, to: i32): void {
  for (let next = from + 1; next < to; next++) {
    const word = wordOf(next);
    const row = intAt(rows, next);
    let place = next;
    for (; place > from && wordOf(place - 1) > word; place--) {
      setWordOf(place, wordOf(place - 1));
      setInt(rows, place, intAt(rows, place - 1));
    }
    setWordOf(place, word);
    setInt(rows, place, row);
  }
}

function fillWords(from: i32, to: i32, key: i32, depth: i32): void {
  const own = keys + key * 32;
  for (let place = from; place < to; ) {
    const end = min(place + 128, to);
    if (key + depth > 0 && intAt(own, KIND) === TEXT) touchText(own, place, end, depth);
    for (; place < end; place++) setWordOf(place, keyWord(own, intAt(rows, place), depth));
  }
}

/** After the first pass, the rows of a run lie scattered. */
function touchText(key: usize, from: i32, to: i32, depth: i32): void {
  const text = usize(intAt(key, DATA)) + depth * 7;
  const starts = usize(intAt(key, STARTS));
  const ends = usize(intAt(key, ENDS));
  let sum = 0;
  for (let place = from; place < to; place++)
    sum += intAt(starts, intAt(rows, place)) + intAt(ends, intAt(rows, place));
  for (let place = from; place < to; place++) sum += byteAt(text + intAt(starts, intAt(rows, place)));
  keepLoads(sum);
}

/** The upper half of each row's first word. */
export function leadingWords(key: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) setInt(out, row, i32(keyWord(key, row, 0) >> 32));
}

/** No value has a word of all zeros or all ones, which leaves those for missing. */
function keyWord(key: usize, row: i32, depth: i32): u64 {
  if (!isValid(intAt(key, VALID), row)) return u64(i64(intAt(key, IS_MISSING_FIRST)) - 1);
  const kind = intAt(key, KIND);
  const word =
    kind === FLOATS
      ? numberWord(key, row, depth)
      : kind === TEXT
        ? textWord(key, row, depth)
        : u64(intAt(intAt(key, DATA), row) + 1);
  return word ^ u64(-i64(intAt(key, IS_DESCENDING)));
}

/** A float's bits order as an unsigned word once a positive one has its sign set and a negative one is inverted. */
function numberWord(key: usize, row: i32, depth: i32): u64 {
  if (depth > 0) return u64(load<i16>(usize(intAt(key, RESIDUALS)) + (usize(row) << 1)) + 0x10000);
  const value = floatAt(intAt(key, DATA), row);
  const bits = reinterpret<i64>(value);
  if (isNaN(value)) return u64.MAX_VALUE - 1;
  return value === 0 ? u64(i64.MIN_VALUE) : u64(bits ^ ((bits >> 63) | i64.MIN_VALUE));
}

const MORE_TEXT = 9;

/** Seven bytes of text, then one more than how many were left, up to `MORE_TEXT`. UTF-8 sorts by code point. */
function textWord(key: usize, row: i32, depth: i32): u64 {
  const start = intAt(intAt(key, STARTS), row) + depth * 7;
  const left = min(intAt(intAt(key, ENDS), row) - start, MORE_TEXT - 1);
  return bswap<u64>(firstBytes(wordAt(usize(intAt(key, DATA)) + start), min(left, 7))) | u64(left + 1);
}

function hasNextWord(key: usize, word: u64, depth: i32): bool {
  if (intAt(key, KIND) === TEXT) return ((i32(word) ^ -intAt(key, IS_DESCENDING)) & 0xff) === MORE_TEXT;
  return depth === 0 && intAt(key, RESIDUALS) !== 0;
}

function wordOf(place: i32): u64 {
  return load<u64>(words + (usize(place) << 3));
}

function setWordOf(place: i32, word: u64): void {
  store<u64>(words + (usize(place) << 3), word);
}
