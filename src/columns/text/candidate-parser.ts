import { SPACE, spells, TAB } from "../bytes/ascii.js";
import { isNumeric, SCALAR_TYPES } from "../types/index.js";
import { Cell, type CellReader } from "../types/scalar-type.js";
import type { NumberVector } from "../vectors/number-vector.js";
import type { StringVector } from "../vectors/string-vector.js";
import { readPlainCells } from "./parse-kernels.js";
import type { CandidateParser } from "./parser-spec.js";
import { parsedType, parsersOf } from "./parser-spec.js";

/** The standard spellings, in the order that inference tries them. */
export const STANDARD_PARSERS: readonly CandidateParser[] = parsersOf(SCALAR_TYPES, (type) => type.standardParsers);

/** Reads every cell, or returns the first row that does not fit. With `markers`, `NA` and its like are missing. */
export function readCells(cells: StringVector, parser: CandidateParser, markers: boolean): NumberVector | number {
  const { slots, misfits } = readAll(cells, parser, markers, 1);
  return misfits.at(0) ?? slots.finish(parsedType(parser));
}

/** The rows that do not fit. */
export function misfitRows(cells: StringVector, parser: CandidateParser, markers: boolean): number[] {
  return readAll(cells, parser, markers, Infinity).misfits;
}

/** Whether one cell that is not blank fits. */
export function fits({ bytes, starts, ends }: StringVector, row: number, parser: CandidateParser): boolean {
  const start = skipSpace(bytes, starts[row], ends[row]);
  return readerOf(parser)(bytes, start, dropSpace(bytes, start, ends[row]), cell);
}

/** Whether `wider` is sure to fit the cells that `parser` has just read as `vector`, which saves a pass over them. */
export function implies(parser: CandidateParser, vector: NumberVector, wider: CandidateParser): boolean {
  if (parser.lenient || parser.pattern || parser.style) return false;
  if (isNumeric(parser.type) && isNumeric(wider.type)) {
    if (parser.groups && parser.groups !== wider.groups) return false;
    return parser.type === "int"
      ? vector.residual === null
      : wider.type === "float" && parser.decimal === wider.decimal;
  }
  const takesStandard = wider.style === "year first" || wider.style === "clock";
  return takesStandard && parser.type === wider.type && parser.zoned === wider.zoned;
}

const cell = new Cell();

/** Reads cells, and stops after `most` misfits. */
function readAll(cells: StringVector, parser: CandidateParser, markers: boolean, most: number) {
  const { bytes, starts, ends } = cells;
  const { slots, others } = readPlainCells(cells, parser);
  const read = readerOf(parser);
  const misfits: number[] = [];
  for (let i = 0; i < (others ?? cells).length && misfits.length < most; i++) {
    const row = others === null ? i : others[i];
    const start = skipSpace(bytes, starts[row], ends[row]);
    const end = dropSpace(bytes, start, ends[row]);
    if (start < end && read(bytes, start, end, cell)) slots.set(row, cell);
    else if (isBlank(bytes, start, end, markers)) slots.setMissing(row);
    else misfits.push(row);
  }
  return { slots, misfits };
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

const readers = new WeakMap<CandidateParser, CellReader>();

function readerOf(parser: CandidateParser): CellReader {
  let reader = readers.get(parser);
  if (reader === undefined) {
    reader = parsedType(parser).reader(parser);
    readers.set(parser, reader);
  }
  return reader;
}
