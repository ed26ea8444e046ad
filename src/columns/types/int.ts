import { MINUS, PLUS } from "../bytes/ascii.js";
import { hasLeadingZero, NUMBER_TRAITS, numberReader, plainParser } from "./number-spellings.js";
import type { NumberMarks, ParserOptions } from "./parser-options.js";
import { type Cell, exactOf, readDigits, type ScalarType } from "./scalar-type.js";

/** Exact over all 64 bits. */
export const intType: ScalarType<"int"> = {
  ...NUMBER_TRAITS,
  name: "int",
  arrow: { kind: "int", width: 8, signed: true },
  parquet: { type: "INT64" },
  example: "42",
  widen: (other) => (other.isNumeric ? other : undefined),
  read: readInt,
  format: (value, residual) => String(intValue(value, residual)),
  printKernel: "printNumbers",
  parseKernel: () => ({ name: "parseNumbers" }),
  toValue: intValue,
  fromValue(value, cell) {
    if (typeof value === "bigint") return cell.setExact(value);
    if (typeof value !== "number" || !Number.isInteger(value)) return false;
    return Number.isSafeInteger(value) ? cell.set(value) : cell.setExact(BigInt(value));
  },
  declaredParsers: ({ marks }) => [groupedParser(marks)],
  inference: { rank: 1, parsers: ({ marks }) => [plainParser(marks), groupedParser(marks)] },
  reader: (parser) => numberReader(parser, parser.lenient ? readInt : inferInt),
};

/** `1.234` would be misread in a standard CSV file, so it is respelled. */
function groupedParser({ groups, isExplicit }: NumberMarks): ParserOptions {
  return { groups, respell: isExplicit || groups.includes(".") };
}

function inferInt(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  return !hasLeadingZero(bytes, start, end) && readInt(bytes, start, end, cell);
}

function intValue(value: number, residual: number): number | bigint {
  // Adding 0 turns the -0 that float arithmetic can leave into 0.
  return Number.isSafeInteger(value) ? value + 0 : exactOf(value, residual);
}

function readInt(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  const negative = bytes[start] === MINUS;
  const first = negative || bytes[start] === PLUS ? start + 1 : start;
  const size = end > first ? readDigits(bytes, first, end - first) : -1;
  if (size < 0) return false;
  if (end - first <= 15) return cell.set(negative ? 0 - size : size);
  return size < 1e19 && cell.setExact(BigInt(bytes.toString("latin1", start, end)));
}
