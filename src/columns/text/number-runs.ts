import { MINUS, ZERO } from "../bytes/ascii.js";
import { viewOf } from "../bytes/byte-buffer.js";
import { productError } from "../types/product-error.js";
import { POWERS_OF_TEN } from "../types/scalar-type.js";
import type { StringVector } from "../vectors/string-vector.js";
import type { CandidateParser } from "./parser-spec.js";

/** Reads the commonest spelling from row `from` on, and returns the first row that needs a closer look. */
type RunReader = (from: number, values: Float64Array) => number;

export function runReader({ type, decimal = "." }: CandidateParser, cells: StringVector): RunReader | undefined {
  const point = decimal.charCodeAt(0);
  if (type !== "int" && (type !== "float" || point > 0x7f)) return undefined;
  const view = viewOf(cells.bytes);
  if (type === "int") return (from, values) => readShortInts(cells, view, from, values);
  return (from, values) => readDecimals(cells, view, from, values, point);
}

/** Up to 15 digits always make an exact float. */
function readShortInts(
  { bytes, starts, ends }: StringVector,
  view: DataView,
  from: number,
  values: Float64Array,
): number {
  const last = bytes.length - 4;
  for (let row = from; row < values.length; row++) {
    const end = ends[row];
    if (end > last) return row;
    const negative = bytes[starts[row]] === MINUS;
    const first = negative ? starts[row] + 1 : starts[row];
    if (first >= end || end - first > 15 || (bytes[first] === ZERO && end - first > 1)) return row;
    const size = numberAt(view, first, end);
    if (size < 0) return row;
    values[row] = negative ? 0 - size : size;
  }
  return values.length;
}

/** Up to 15 digits and a power of ten are both exact, so their quotient is correctly rounded. */
function readDecimals(
  { bytes, starts, ends }: StringVector,
  view: DataView,
  from: number,
  values: Float64Array,
  point: number,
): number {
  const last = bytes.length - 4;
  for (let row = from; row < values.length; row++) {
    const end = ends[row];
    if (end > last) return row;
    const negative = bytes[starts[row]] === MINUS;
    const first = negative ? starts[row] + 1 : starts[row];
    let mark = first;
    while (mark < end && bytes[mark] !== point) mark++;
    if (mark === first || mark - first > 15 || mark + 1 === end || (bytes[first] === ZERO && mark - first > 1))
      return row;
    let size = numberAt(view, first, mark);
    if (mark < end && size >= 0) {
      if (end - first > 16) size = longDecimal(view, size, mark + 1, end);
      else {
        const fraction = numberAt(view, mark + 1, end);
        const power = POWERS_OF_TEN[end - mark - 1];
        size = fraction < 0 ? -1 : (size * power + fraction) / power;
      }
    }
    if (size < 0) return row;
    values[row] = negative ? -size : size;
  }
  return values.length;
}

/**
 * `whole`, then the fraction in `start..end`, correctly rounded; -1 where that is too close to call. All the digits are
 * held exactly as a sum of two floats. Their quotient by the power of ten is a float and a small correction.
 */
function longDecimal(view: DataView, whole: number, start: number, end: number): number {
  if (end - start > 22) return -1;
  const cut = Math.max(start, end - 8);
  const middle = cut > start ? numberAt(view, start, cut) : 0;
  const low = numberAt(view, cut, end);
  const high = whole * POWERS_OF_TEN[cut - start] + middle;
  if (middle < 0 || low < 0 || high >= 2 ** 53) return -1;
  const shift = POWERS_OF_TEN[end - cut];
  const power = POWERS_OF_TEN[end - start];
  const digits = high * shift;
  const quotient = digits / power;
  const product = quotient * power;
  const remainder = digits - product - productError(quotient, power, product);
  const correction = (remainder + (productError(high, shift, digits) + low)) / power;
  const value = quotient + correction * (1 + 2 ** -48);
  return value === quotient + correction * (1 - 2 ** -48) ? value : -1;
}

/** The number that 1 to 15 digits spell, or -1. It may read three bytes past them. */
function numberAt(view: DataView, start: number, end: number): number {
  const lead = ((end - start - 1) & 3) + 1;
  let faults = digitsAt(view, start, lead);
  let number = faults;
  for (let at = start + lead; at < end; at += 4) {
    const four = digitsAt(view, at, 4);
    faults |= four;
    number = number * 10_000 + four;
  }
  return faults < 0 ? -1 : number;
}

/** 1 to 4 digits at once, or -1: they are checked side by side in one word, then joined in pairs, then as a whole. */
function digitsAt(view: DataView, at: number, count: number): number {
  const word = (view.getInt32(at, true) ^ 0x30303030) << (32 - count * 8);
  if ((((word + 0x76767676) | word) & 0x80808080) !== 0) return -1;
  const pairs = (Math.imul(word, 10) + (word >>> 8)) & 0x00ff00ff;
  return (Math.imul(pairs, 100) + (pairs >>> 16)) & 0xffff;
}
