// Reads plain numbers of up to 15 bytes, four at a time. Signs, sizes and leading zeros are checked for all four at once. The
// digits of a cell fill a vector from its end, or half of one if no cell has over 8 bytes, and are joined in twos, fours and eights.
import { MINUS, ZERO } from "../common/ascii";
import { gathered, intsAt, setFlags, upperHalf } from "../common/lanes";

/** Sixteen bytes from offset n on have their last n set. */
// biome-ignore format: a table
const LAST_BYTES = memory.data<i8>([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1]);

/** For each number of decimal places. 16 stands for a number without a point. */
// biome-ignore format: a table
const DIVISORS = memory.data<f64>([1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1]);

/** Where the next row goes that is left to the caller's full parser. */
export let nextOther: usize = 0;

export function startOthers(list: usize): void {
  nextOther = list;
}

export function listOther(row: i32): void {
  store<i32>(nextOther, row);
  nextOther += 4;
}

/**
 * It returns the row at which it stopped: the first of four of which one is neither plain, empty nor a word such as `NA`, or of
 * the last few. Words are listed as it goes, since a column may have them all over.
 */
export function readShortNumbers(
  text: usize,
  starts: usize,
  ends: usize,
  from: i32,
  count: i32,
  values: usize,
  valid: usize,
  point: i32,
): i32 {
  let row = from;
  for (; row + 4 <= count; row += 4) {
    const end = intsAt(ends, row);
    const anyHead = gathered(text, intsAt(starts, row));
    const isFilled = i32x4.gt_s(end, intsAt(starts, row));
    const isWord = v128.and(isFilled, i32x4.gt_s(v128.and(anyHead, i32x4.splat(0xff)), i32x4.splat(0x40)));
    const isPresent = v128.andnot(isFilled, isWord);
    const spans = v128.and(i32x4.sub(end, intsAt(starts, row)), isPresent);
    const head = v128.and(anyHead, isPresent);
    const isNegative = i32x4.eq(v128.and(head, i32x4.splat(0xff)), i32x4.splat(MINUS));
    const sizes = i32x4.add(spans, isNegative);
    const unsigned = v128.bitselect(i32x4.shr_u(head, 8), head, isNegative);
    if (v128.any_true(v128.andnot(isPresent, startsPlainly(unsigned, sizes, point)))) break;
    // -0 is not the plainest spelling of an int.
    if (point === 0 && v128.any_true(v128.and(isNegative, isZero(unsigned)))) break;

    const out = values + (usize(row) << 3);
    const areLong = v128.any_true(i32x4.gt_s(sizes, i32x4.splat(8)));
    if (!(areLong ? readLong(text, end, sizes, point, out) : readHalves(text, end, sizes, point, out))) break;
    v128.store(out, signed(v128.load(out), isNegative));
    v128.store(out, signed(v128.load(out, 16), upperHalf(isNegative)), 16);
    setFlags(valid + row, isFilled);
    for (let words = i32x4.bitmask(isWord); words !== 0; words &= words - 1) listOther(row + ctz(words));
  }
  return row;
}

/** The same from the first row on, for numbers of up to four bytes without a sign, each of which takes only one lane. */
export function readTinyNumbers(
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  values: usize,
  valid: usize,
  point: i32,
): i32 {
  let row = 0;
  for (; row + 4 <= count; row += 4) {
    const end = intsAt(ends, row);
    const sizes = i32x4.sub(end, intsAt(starts, row));
    const size = i8x16.shuffle(sizes, sizes, 0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12);
    const bytes = i8x16.sub(gathered(text - 4, end), i8x16.splat(i8(ZERO)));
    let digits = v128.and(bytes, i8x16.gt_s(size, i32x4.splat(0x00010203)));
    // A cell's first byte, unless it is its only one, must not be a zero. Before a decimal mark it may.
    let faults = v128.and(i8x16.eq(size, i32x4.splat(0x7f020304)), i8x16.eq(bytes, i8x16.splat(0)));
    let powers = i32x4.splat(1);
    if (point !== 0) {
      // A mark counts only between two bytes of the cell. Any other stays, and is no digit.
      const isInner = i8x16.gt_s(size, i32x4.splat(0x7f02037f));
      const marks = v128.and(i8x16.eq(digits, i8x16.splat(i8(point - ZERO))), isInner);
      faults = v128.andnot(faults, i32x4.shr_u(marks, 8));
      const upToMark = v128.or(marks, v128.or(i32x4.shr_u(marks, 8), i32x4.shr_u(marks, 16)));
      digits = v128.bitselect(i32x4.shl(digits, 8), digits, upToMark);
      powers = i32x4.max_s(fours(i8x16.abs(marks)), powers);
    }
    faults = v128.or(faults, i32x4.gt_s(sizes, i32x4.splat(4)));
    if (v128.any_true(v128.or(faults, i8x16.sub_sat_u(digits, i8x16.splat(9))))) break;
    storeQuotients(values + (usize(row) << 3), fours(digits), powers, point !== 0);
    setFlags(valid + row, i32x4.gt_s(sizes, i32x4.splat(0)));
  }
  return row;
}

/** Stores four whole numbers as floats, each over its power of ten if they `haveFractions`. */
function storeQuotients(out: usize, numbers: v128, powers: v128, haveFractions: bool): void {
  const early = f64x2.convert_low_i32x4_s(numbers);
  const late = f64x2.convert_low_i32x4_s(upperHalf(numbers));
  if (haveFractions) {
    v128.store(out, f64x2.div(early, f64x2.convert_low_i32x4_s(powers)));
    v128.store(out, f64x2.div(late, f64x2.convert_low_i32x4_s(upperHalf(powers))), 16);
  } else {
    v128.store(out, early);
    v128.store(out, late, 16);
  }
}

/** Stores four unsigned numbers, a vector for each. False if some byte is neither a digit nor the one decimal mark. */
function readLong(text: usize, ends: v128, sizes: v128, point: i32, out: usize): bool {
  let a = cellAt(text + i32x4.extract_lane(ends, 0), i32x4.extract_lane(sizes, 0));
  let b = cellAt(text + i32x4.extract_lane(ends, 1), i32x4.extract_lane(sizes, 1));
  let c = cellAt(text + i32x4.extract_lane(ends, 2), i32x4.extract_lane(sizes, 2));
  let d = cellAt(text + i32x4.extract_lane(ends, 3), i32x4.extract_lane(sizes, 3));
  let early = f64x2.splat(1);
  let late = early;
  if (point !== 0) {
    const marks = i8x16.splat(i8(point - ZERO));
    early = divisors(placesIn(a, marks), placesIn(b, marks));
    late = divisors(placesIn(c, marks), placesIn(d, marks));
    a = withoutPoint(a, placesIn(a, marks));
    b = withoutPoint(b, placesIn(b, marks));
    c = withoutPoint(c, placesIn(c, marks));
    d = withoutPoint(d, placesIn(d, marks));
  }
  v128.store(out, f64x2.div(sixteens(eights(a, b)), early));
  v128.store(out, f64x2.div(sixteens(eights(c, d)), late), 16);
  return areDigits(i8x16.max_u(i8x16.max_u(a, b), i8x16.max_u(c, d)));
}

/** The same with two cells in each vector. A 1 in the place of the decimal mark, read as digits, is the divisor. */
function readHalves(text: usize, ends: v128, sizes: v128, point: i32, out: usize): bool {
  let early = pairAt(text, ends, sizes);
  let late = pairAt(text, upperHalf(ends), upperHalf(sizes));
  let powers = i32x4.splat(1);
  if (point !== 0) {
    const earlyMarks = marksIn(early, point);
    const lateMarks = marksIn(late, point);
    early = withoutMarks(early, earlyMarks);
    late = withoutMarks(late, lateMarks);
    powers = i32x4.max_s(eights(earlyMarks, lateMarks), powers);
  }
  storeQuotients(out, eights(early, late), powers, point !== 0);
  return areDigits(i8x16.max_u(early, late));
}

/** `cellAt` for the cells in lanes 0 and 1. */
function pairAt(text: usize, ends: v128, sizes: v128): v128 {
  const first = v128.load64_zero(text - 8 + i32x4.extract_lane(ends, 0), 0, 1);
  const both = v128.load64_lane(text - 8 + i32x4.extract_lane(ends, 1), first, 1, 0, 1);
  const size = i8x16.swizzle(sizes, i32x4(0, 0, 0x04040404, 0x04040404));
  const isInside = i8x16.gt_s(size, i32x4(0x04050607, 0x00010203, 0x04050607, 0x00010203));
  return v128.and(i8x16.sub(both, i8x16.splat(i8(ZERO))), isInside);
}

/** 1 in each byte that is a decimal mark, unless it is a cell's last. */
function marksIn(pair: v128, point: i32): v128 {
  return v128.and(i8x16.eq(pair, i8x16.splat(i8(point - ZERO))), i64x2.splat(0x0001010101010101));
}

/** The digits before each cell's first mark move up over it. A second mark stays, and is no digit. */
function withoutMarks(pair: v128, marks: v128): v128 {
  const after = i64x2.shl(marks, 8);
  const upToMark = v128.andnot(i64x2.sub(after, i64x2.splat(1)), after);
  return v128.bitselect(i64x2.shl(pair, 8), pair, v128.andnot(upToMark, i64x2.eq(marks, i64x2.splat(0))));
}

function areDigits(bytes: v128): bool {
  return !v128.any_true(i8x16.sub_sat_u(bytes, i8x16.splat(9)));
}

/** Whether cells have 1 to 15 bytes, and start with a digit that is no leading zero. `heads` are their first bytes. */
function startsPlainly(heads: v128, sizes: v128, point: i32): v128 {
  const first = v128.and(heads, i32x4.splat(0xff));
  const isWholeZero = v128.or(
    i32x4.eq(sizes, i32x4.splat(1)),
    i32x4.eq(v128.and(heads, i32x4.splat(0xff00)), i32x4.splat(point << 8)),
  );
  const isDigit = i32x4.gt_s(first, i32x4.add(i32x4.splat(ZERO), isWholeZero));
  return v128.and(isDigit, v128.and(i32x4.gt_s(sizes, i32x4.splat(0)), i32x4.lt_s(sizes, i32x4.splat(16))));
}

function isZero(heads: v128): v128 {
  return i32x4.eq(v128.and(heads, i32x4.splat(0xff)), i32x4.splat(ZERO));
}

/** The `size` bytes before `end` as the values of digits, after zeros. */
function cellAt(end: usize, size: i32): v128 {
  return v128.and(i8x16.sub(v128.load(end - 16), i8x16.splat(i8(ZERO))), v128.load(LAST_BYTES + size));
}

/** How many bytes follow the decimal mark, or 16 if there is none. A mark in the last byte does not count, and so stays. */
function placesIn(cell: v128, marks: v128): i32 {
  return clz((i8x16.bitmask(i8x16.eq(cell, marks)) << 17) | 0x10000) + 1;
}

function divisors(places: i32, nextPlaces: i32): v128 {
  return v128.load64_lane(DIVISORS + (nextPlaces << 3), v128.load64_zero(DIVISORS + (places << 3)), 1);
}

/** The digits before the mark move up by one byte, which closes the gap.  */
function withoutPoint(cell: v128, places: i32): v128 {
  const moved = i8x16.shuffle(i8x16.splat(0), cell, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30);
  return v128.bitselect(cell, moved, v128.load(LAST_BYTES + places));
}

/** The four numbers that the halves of two vectors of digits spell. */
function eights(a: v128, b: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(fours(a), fours(b)), i32x4.splat(0x00012710));
}

function sixteens(parts: v128): v128 {
  const halves = i32x4.shuffle(parts, parts, 0, 2, 1, 3);
  const high = f64x2.mul(f64x2.convert_low_i32x4_s(halves), f64x2.splat(1e8));
  return f64x2.add(high, f64x2.convert_low_i32x4_s(upperHalf(halves)));
}

function fours(digits: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, i16x8.splat(0x0a01)), 8), i32x4.splat(0x00010064));
}

function signed(numbers: v128, isNegative: v128): v128 {
  return v128.or(numbers, i64x2.shl(i64x2.extend_low_i32x4_s(isNegative), 63));
}
