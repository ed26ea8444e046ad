import { DOT, MINUS, PLUS, spells, ZERO } from "../bytes/ascii.js";
import { intType } from "./int.js";
import { afterSign, hasLeadingZero, NUMBER_TRAITS, numberReader, plainParser } from "./number-spellings.js";
import type { NumberMarks, ParserOptions } from "./parser-options.js";
import { type Cell, POWERS_OF_TEN, readDigits, type ScalarType } from "./scalar-type.js";

/** IEEE 754 doubles, read correctly rounded and written with the fewest digits that read back the same. */
export const floatType: ScalarType<"float"> = {
  ...NUMBER_TRAITS,
  name: "float",
  arrow: { kind: "float", width: 8 },
  parquet: { type: "DOUBLE" },
  example: "1.5",
  read: readFloat,
  format: formatFloat,
  printKernel: "printNumbers",
  parseKernel: ({ decimal = "." }) =>
    decimal < "\x80" ? { name: "parseNumbers", argument: decimal.charCodeAt(0) } : undefined,
  toValue: (value) => value,
  fromValue: (value, cell) =>
    typeof value === "number"
      ? cell.set(value)
      : typeof value === "bigint" && cell.setExact(value) && cell.residual === 0,
  declaredParsers: ({ marks }) => markedParsers(marks),
  inference: {
    rank: 2,
    parsers: ({ marks }) => [...(marks.decimals.includes(".") ? [plainParser(marks)] : []), ...markedParsers(marks)],
  },
  reader: (parser) => numberReader(parser, parser.lenient ? readFloat : inferFloat),
};

/** A decimal comma would be misread in a standard CSV file, so it is respelled. */
function markedParsers({ decimals, groups, isExplicit }: NumberMarks): ParserOptions[] {
  return decimals.map((mark) => ({
    decimal: mark === "." ? undefined : mark,
    groups,
    respell: isExplicit || mark !== ".",
  }));
}

/** Refuses what would be lost as a float: a leading zero, or an integer that would be rounded or passes 64 bits. */
function inferFloat(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  if (hasLeadingZero(bytes, start, end)) return false;
  const first = afterSign(bytes, start);
  const isLongInteger = end - first > 15 && readDigits(bytes, first, end - first) >= 0;
  return isLongInteger
    ? intType.read(bytes, start, end, cell) && cell.residual === 0
    : readFloat(bytes, start, end, cell);
}

function formatFloat(value: number): string {
  return Math.abs(value) === Infinity ? (value < 0 ? "-Inf" : "Inf") : String(value);
}

function readFloat(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  const sign = bytes[start] === MINUS ? -1 : 1;
  const first = sign < 0 || bytes[start] === PLUS ? start + 1 : start;
  let digits = 0;
  let point = -1;
  let at = first;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === DOT && point < 0) point = at;
    else break;
  }
  if (at - first === (point < 0 ? 0 : 1)) return point < 0 && readNonFinite(bytes, first, end, sign, cell);

  const power = (at < end ? readExponent(bytes, at, end) : 0) - (point < 0 ? 0 : at - point - 1);
  if (Number.isNaN(power)) return false;
  // With both operands exact, one multiplication or division rounds correctly.
  if (digits < 2 ** 53 && Math.abs(power) <= 22) {
    return cell.set(sign * (power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power]));
  }
  const value = Number(bytes.toString("latin1", start, end));
  // A number that would turn into infinity or zero is not one that a float can hold.
  return Number.isFinite(value) && (value !== 0 || digits === 0) && cell.set(value);
}

/** The power in `e-12`, or NaN. */
function readExponent(bytes: Buffer, start: number, end: number): number {
  const negative = bytes[start + 1] === MINUS;
  const first = negative || bytes[start + 1] === PLUS ? start + 2 : start + 1;
  const power = spells(bytes, start, start + 1, "e") && first < end ? readDigits(bytes, first, end - first) : -1;
  return power < 0 ? Number.NaN : negative ? -power : power;
}

function readNonFinite(bytes: Buffer, start: number, end: number, sign: number, cell: Cell): boolean {
  if (spells(bytes, start, end, "nan")) return cell.set(Number.NaN);
  return (spells(bytes, start, end, "inf") || spells(bytes, start, end, "infinity")) && cell.set(sign * Infinity);
}
