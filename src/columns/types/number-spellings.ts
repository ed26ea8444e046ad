import { afterDigits, COMMA, DOT, isDigit, MINUS, PLUS, startsWith, ZERO } from "../bytes/ascii.js";
import type { NumberMarks, ParserOptions } from "./parser-options.js";
import type { CellReader } from "./scalar-type.js";
import { SCALAR_TRAITS } from "./scalar-type.js";

/** What ints and floats have in common. */
export const NUMBER_TRAITS = {
  ...SCALAR_TRAITS,
  kind: "number",
  isAddable: true,
  isNumeric: true,
  json: "number",
  align: "right",
} as const;

/**
 * The parser of plain digits. With an explicit decimal or group mark, a CSV sink respells them like the other numbers.
 */
export function plainParser({ isExplicit }: NumberMarks): ParserOptions {
  return isExplicit ? { respell: true } : {};
}

/** Wraps a reader of the standard spelling, so that it accepts a parser's decimal mark and digit groups. */
export function numberReader(parser: ParserOptions, readStandard: CellReader): CellReader {
  const read = markedReader(parser, readStandard);
  if (!parser.lenient) return read;
  // Inference leaves `(1.5)` and `2-` alone, as they may as well be notes. In a column of numbers they are negative.
  return (bytes, start, end, cell) => {
    if (read(bytes, start, end, cell)) return true;
    if (end - start > standard.length) return false;
    const text = bytes
      .toString("utf8", start, end)
      .replace(/[０-９．，－]/g, (wide) => wide.normalize("NFKC"))
      .trim();
    const plain = Buffer.from(text.replace(/^\((\d.*)\)$|^(\d.*)-$/, "-$1$2"));
    return plain.length > 0 && read(plain, 0, plain.length, cell);
  };
}

function markedReader({ decimal, groups }: ParserOptions, read: CellReader): CellReader {
  if (decimal === undefined && groups === undefined) return read;
  const point = Buffer.from(decimal ?? ".");
  const marks = [...(groups ?? "")].map((mark) => Buffer.from(mark));
  return (bytes, start, end, cell) => {
    if (end - start > standard.length) return point[0] === DOT && read(bytes, start, end, cell);
    const length = standardize(bytes, start, end, point, marks);
    return length > 0 && read(standard, 0, length, cell);
  };
}

/** The number that is being read, in the standard spelling. */
const standard = Buffer.alloc(400);
const TYPESET_MINUS = Buffer.from("\u2212");

/** Respells a number into `standard`, and returns its length there, or -1 if its marks are out of place. */
function standardize(bytes: Buffer, start: number, end: number, point: Buffer, marks: readonly Buffer[]): number {
  let at = start;
  let to = 0;
  if (bytes[at] === MINUS || bytes[at] === PLUS) standard[to++] = bytes[at++];
  else if (startsWith(bytes, at, TYPESET_MINUS)) {
    standard[to++] = MINUS;
    at += TYPESET_MINUS.length;
  }
  const wholeEnd = afterWholePart(bytes, at, end, marks);
  for (; at < wholeEnd; at++) if (isDigit(bytes[at])) standard[to++] = bytes[at];
  if (at < end && startsWith(bytes, at, point)) {
    at += point.length;
    // `1,` is more likely a list than a number.
    if (point[0] !== DOT && !(at < end && isDigit(bytes[at]))) return -1;
    standard[to++] = DOT;
  }
  for (; at < end; at++) {
    if (bytes[at] === DOT) return -1;
    standard[to++] = bytes[at];
  }
  return to;
}

/** Skips digits, and marks between them for as long as they make groups as in `1,234,567` or `12,34,567`. */
function afterWholePart(bytes: Buffer, start: number, end: number, marks: readonly Buffer[]): number {
  let proper = afterDigits(bytes, start, end);
  if (proper === start || proper - start > 3 || bytes[start] === ZERO) return proper;
  let mark: Buffer | undefined;
  for (const candidate of marks) if (startsWith(bytes, proper, candidate)) mark = candidate;
  let mayBePair = proper - start <= 2 && mark?.[0] === COMMA;
  for (let at = proper; mark !== undefined && at < end && startsWith(bytes, at, mark); ) {
    const first = at + mark.length;
    at = afterDigits(bytes, first, end);
    if (at - first === 3) {
      const afterPairs = first - mark.length > proper;
      proper = at;
      mayBePair = false;
      if (afterPairs) break;
    } else if (at - first !== 2 || !mayBePair) break;
  }
  return proper;
}

export function afterSign(bytes: Buffer, start: number): number {
  return bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
}

/** Inference leaves such a cell as text, since a number would lose the zero. */
export function hasLeadingZero(bytes: Buffer, start: number, end: number): boolean {
  const first = afterSign(bytes, start);
  return bytes[first] === ZERO && first + 1 < end && isDigit(bytes[first + 1]);
}
