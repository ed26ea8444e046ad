import { NumberSlots, type NumberVector } from "../number-vector.js";
import type { StringVector } from "../string-vector.js";
import { SPACE, spells, startsWith, TAB } from "../types/ascii.js";
import { isNumeric, isTemporal, type ScalarName, scalarType } from "../types/index.js";
import { Cell, type CellReader } from "../types/scalar-type.js";
import { DatePattern } from "../types/strftime.js";
import { type DateStyle, styledReader } from "./date-styles.js";
import { cuttingReader } from "./nanoseconds.js";
import { runReader } from "./number-runs.js";
import { numberReader } from "./numbers.js";

/** One way to read a column's text as a type. It is plain data, so that it can go to another thread. */
export interface Reading {
  readonly type: ScalarName;
  /** Timestamps that carry an offset, and are held in UTC. */
  readonly zoned?: boolean;
  /** The decimal mark, where it is not a point. */
  readonly decimal?: string;
  /** The characters that may separate groups of digits. */
  readonly groups?: string;
  /** A family of date spellings. */
  readonly style?: DateStyle;
  /** A strftime pattern. */
  readonly pattern?: string;
  /** The spellings of false, and those of true. */
  readonly words?: readonly [readonly string[], readonly string[]];
  /** The user asked for this type, so it takes what inference would not, such as `007` for an int. */
  readonly lenient?: boolean;
  /** Whether nanoseconds are cut to microseconds. Whoever reads this way must warn of that. */
  readonly cuts?: boolean;
  /** Whether a CSV sink writes the standard spelling of what is read this way. */
  readonly respell?: boolean;
  /** A column that is read this way is a string all the same. */
  readonly staysText?: boolean;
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
  const slots = new NumberSlots(cells.length);
  const misfit = readFrom(0, cells, reading, markers, slots);
  return misfit < cells.length ? misfit : slots.finish(reading.type, reading.zoned ? "UTC" : null);
}

/** The rows that do not fit. */
export function misfitRows(cells: StringVector, reading: Reading, markers: boolean): number[] {
  const slots = new NumberSlots(cells.length);
  const rows: number[] = [];
  for (let row = 0; ; row++) {
    row = readFrom(row, cells, reading, markers, slots);
    if (row === cells.length) return rows;
    rows.push(row);
  }
}

/** Whether one cell that is not blank fits. */
export function fits({ bytes, starts, ends }: StringVector, row: number, reading: Reading): boolean {
  const start = skipSpace(bytes, starts[row], ends[row]);
  return readerOf(reading)(bytes, start, dropSpace(bytes, start, ends[row]), cell);
}

/** Whether `wider` is sure to fit the cells that `reading` has just read as `vector`, which saves a pass over them. */
export function implies(reading: Reading, vector: NumberVector, wider: Reading): boolean {
  if (reading.lenient || reading.pattern || reading.style) return false;
  if (isNumeric(reading.type) && isNumeric(wider.type)) {
    if (reading.groups && reading.groups !== wider.groups) return false;
    return reading.type === "int" ? vector.rest === null : wider.type === "float" && reading.decimal === wider.decimal;
  }
  const takesStandard = wider.style === "year first" || wider.style === "clock";
  return takesStandard && reading.type === wider.type && reading.zoned === wider.zoned;
}

const cell = new Cell();

/** Fills `slots` from row `from` on, and returns the first row that does not fit, or the length. */
function readFrom(from: number, cells: StringVector, reading: Reading, markers: boolean, slots: NumberSlots): number {
  const { bytes, starts, ends, length } = cells;
  const readRun = runReader(reading, cells);
  const read = readerOf(reading);
  for (let row = from; row < length; row++) {
    if (readRun) row = readRun(row, slots.values);
    if (row === length) break;
    const start = skipSpace(bytes, starts[row], ends[row]);
    const end = dropSpace(bytes, start, ends[row]);
    if (start < end && read(bytes, start, end, cell)) slots.set(row, cell);
    else if (isBlank(bytes, start, end, markers)) slots.setMissing(row);
    else return row;
  }
  return length;
}

const MARKERS = ["na", "n/a", "#n/a", "null", "\\n"];

/** Whether a cell is missing in a column of any type but string. */
export function isBlank(bytes: Buffer, from: number, to: number, markers: boolean): boolean {
  const start = skipSpace(bytes, from, to);
  const end = dropSpace(bytes, start, to);
  if (start === end) return true;
  if (!markers || end - start > 4) return false;
  for (const word of MARKERS) if (spells(bytes, start, end, word)) return true;
  return false;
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

const readers = new WeakMap<Reading, CellReader>();

function readerOf(reading: Reading): CellReader {
  let reader = readers.get(reading);
  if (reader === undefined) {
    reader = makeReader(reading);
    readers.set(reading, reader);
  }
  return reader;
}

function makeReader(reading: Reading): CellReader {
  const { type, zoned = false, style, pattern, words, lenient = false } = reading;
  if (isNumeric(type)) return numberReader(reading);
  if (reading.cuts) return cuttingReader(makeReader({ ...reading, cuts: false }));
  if (isTemporal(type) && pattern !== undefined) return new DatePattern(pattern).reader(type);
  if (isTemporal(type) && style !== undefined) return styledReader(style, type, zoned, lenient);
  return words ? wordReader(words) : scalarType(type, zoned ? "UTC" : null).read;
}

function wordReader(words: NonNullable<Reading["words"]>): CellReader {
  const entries = words.flatMap((list, value) => list.map((word) => ({ word: Buffer.from(word), value })));
  return (bytes, start, end, target) => {
    for (const { word, value } of entries) {
      if (end - start === word.length && startsWith(bytes, start, word)) return target.set(value);
    }
    return false;
  };
}
