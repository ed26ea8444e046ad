import { NumberSlots, type NumberVector } from "../number-vector.js";
import type { StringVector } from "../string-vector.js";
import { DOT, MINUS, PLUS, SPACE, spells, TAB, ZERO } from "../types/ascii.js";
import { floatType, POWERS_OF_TEN } from "../types/float.js";
import { type ScalarName, scalarType } from "../types/index.js";
import { intType } from "../types/int.js";
import { Cell, type CellReader, readDigits } from "../types/scalar-type.js";

/** One way to read a column's text as a type. It is plain data, so that it can go to another thread. */
export interface Reading {
  readonly type: ScalarName;
  /** Timestamps that carry an offset, and are held in UTC. */
  readonly zoned?: boolean;
  /** Set on rival readings, such as day-first and month-first: while two fit, the column is text. It names the flag. */
  readonly doubt?: string;
}

/** The standard spellings, in the order that inference tries them. */
export const STANDARD_READINGS: readonly Reading[] = [
  { type: "int" },
  { type: "float" },
  { type: "date" },
  { type: "timestamp" },
  { type: "timestamp", zoned: true },
  { type: "time" },
  { type: "bool" },
];

/** Reads every cell, or returns the first row that does not fit. With `markers`, `NA` and its like are missing. */
export function readCells(cells: StringVector, reading: Reading, markers: boolean): NumberVector | number {
  const { bytes, starts, ends, length } = cells;
  const slots = new NumberSlots(length);
  const readRun = runReaderOf(reading);
  const read = cellReaderOf(reading);
  const cell = new Cell();
  for (let row = 0; row < length; row++) {
    if (readRun) row = readRun(cells, row, slots.values);
    if (row === length) break;
    const start = skipSpace(bytes, starts[row], ends[row]);
    const end = dropSpace(bytes, start, ends[row]);
    if (start < end && read(bytes, start, end, cell)) slots.set(row, cell);
    else if (isBlank(bytes, start, end, markers)) slots.setMissing(row);
    else return row;
  }
  return slots.finish(reading.type, reading.zoned ? "UTC" : null);
}

const MARKERS = ["na", "n/a", "#n/a", "null", "\\n"];

/** Whether a cell is missing in a column of any type but string. */
export function isBlank(bytes: Buffer, from: number, to: number, markers: boolean): boolean {
  const start = skipSpace(bytes, from, to);
  const end = dropSpace(bytes, start, to);
  return start === end || (markers && end - start <= 4 && MARKERS.some((word) => spells(bytes, start, end, word)));
}

function skipSpace(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
  return at;
}

function dropSpace(bytes: Buffer, start: number, end: number): number {
  let at = end;
  while (at > start && (bytes[at - 1] === SPACE || bytes[at - 1] === TAB)) at--;
  return at;
}

function cellReaderOf({ type, zoned }: Reading): CellReader {
  if (type === "int") return inferInt;
  return type === "float" ? inferFloat : scalarType(type, zoned ? "UTC" : null).read;
}

function inferInt(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  return !hasLeadingZero(bytes, start, end) && intType.read(bytes, start, end, cell);
}

/** Refuses what would be lost as a float: a leading zero, or an integer that would be rounded or passes 64 bits. */
function inferFloat(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  if (hasLeadingZero(bytes, start, end)) return false;
  const first = afterSign(bytes, start);
  const isLongInteger = end - first > 15 && readDigits(bytes, first, end - first) >= 0;
  return isLongInteger
    ? intType.read(bytes, start, end, cell) && cell.rest === 0
    : floatType.read(bytes, start, end, cell);
}

function afterSign(bytes: Buffer, start: number): number {
  return bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
}

function hasLeadingZero(bytes: Buffer, start: number, end: number): boolean {
  const first = afterSign(bytes, start);
  return bytes[first] === ZERO && first + 1 < end && readDigits(bytes, first + 1, 1) >= 0;
}

/** Reads the commonest spelling from row `from` on, and returns the first row that needs a closer look. */
type RunReader = (cells: StringVector, from: number, values: Float64Array) => number;

function runReaderOf({ type }: Reading): RunReader | undefined {
  return type === "int" ? readShortInts : type === "float" ? readShortDecimals : undefined;
}

/** Up to 15 digits always make an exact float. */
function readShortInts({ bytes, starts, ends }: StringVector, from: number, values: Float64Array): number {
  for (let row = from; row < values.length; row++) {
    const end = ends[row];
    const negative = bytes[starts[row]] === MINUS;
    let at = negative ? starts[row] + 1 : starts[row];
    if (at >= end || end - at > 15 || (bytes[at] === ZERO && end - at > 1)) return row;
    let size = 0;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) return row;
      size = size * 10 + digit;
    }
    values[row] = negative ? 0 - size : size;
  }
  return values.length;
}

/** Up to 15 digits and a power of ten are both exact, so their quotient is correctly rounded. */
function readShortDecimals({ bytes, starts, ends }: StringVector, from: number, values: Float64Array): number {
  for (let row = from; row < values.length; row++) {
    const end = ends[row];
    const negative = bytes[starts[row]] === MINUS;
    const first = negative ? starts[row] + 1 : starts[row];
    if (first >= end || end - first > 15) return row;
    if (bytes[first] === ZERO && end - first > 1 && bytes[first + 1] !== DOT) return row;
    let digits = 0;
    let places = -1;
    for (let at = first; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 <= 9) digits = digits * 10 + digit;
      else if (digit === DOT - ZERO && places < 0 && at > first) places = end - at - 1;
      else return row;
    }
    const size = places > 0 ? digits / POWERS_OF_TEN[places] : digits;
    values[row] = negative ? -size : size;
  }
  return values.length;
}
