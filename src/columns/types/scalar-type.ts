import { type DataType, DEFAULT_TRAITS, type Value } from "./data-type.js";
import type { ParserOptions, Spelling } from "./parser-options.js";
import type { ParquetForm, StoredType } from "./stored-type.js";

/**
 * A fixed-width type. Every such type is stored as a 64-bit quantity in two parts: `value`, the nearest float, and
 * `residual`, the small whole number by which that float is off. `residual` is 0 up to 2^53, so kernels compute on plain
 * floats, and the pairs order and compare just as the exact numbers do.
 */
export interface ScalarType<Name extends string = string> extends DataType<Name> {
  readonly storage: "fixed";
  readonly arrow: StoredType;
  readonly parquet: ParquetForm;
  /** A value in the standard spelling, for messages. */
  readonly example: string;

  /** Reads the standard spelling of `bytes[start..end)` into `cell`. False when it is not of this type. */
  read: CellReader;
  /** The standard spelling. */
  format(value: number, residual: number): string;
  /** The kernel that prints a whole column as `format` would, if there is one. */
  readonly printKernel?: string;

  toValue(value: number, residual: number): Value;
  /** Puts a JS value in `cell`. False unless the type holds it exactly. */
  fromValue(value: unknown, cell: Cell): boolean;
  /** The same type, with the parameters that a JS value calls for. */
  suitedTo?(value: unknown): this;

  /** The parsers of the standard spellings, by which a literal is read. */
  readonly standardParsers: readonly ParserOptions[];
  /** The parsers from which the head of the input chooses one, for a column that is declared to have this type. */
  declaredParsers(spelling: Spelling): readonly ParserOptions[];
  /** The parsers that inference tries, after those of every type of a lower rank. Absent if it is never inferred. */
  readonly inference?: { readonly rank: number; parsers(spelling: Spelling): readonly ParserOptions[] };
  /** The reader for one of the parsers that this type offers. */
  reader(options: ParserOptions): CellReader;
  /** The kernel that reads the plainest cells of a whole column as that reader would, if there is one, and its last argument. */
  parseKernel?(options: ParserOptions): { readonly name: string; readonly argument?: number } | undefined;
}

/** The defaults for a fixed-width type that has only its standard spelling. */
export const SCALAR_TRAITS = {
  ...DEFAULT_TRAITS,
  storage: "fixed",
  standardParsers: [{}],
  declaredParsers: (): readonly ParserOptions[] => [{}],
  reader(this: ScalarType): CellReader {
    return this.read;
  },
} as const;

/** The traits of a type whose values JS sees as text in the standard spelling. */
export const SPELLED_TRAITS = {
  ...SCALAR_TRAITS,
  isSpelled: true,
  toValue(this: ScalarType, value: number, residual: number): Value {
    return this.format(value, residual);
  },
  fromValue(this: ScalarType, value: unknown, cell: Cell): boolean {
    return readString(this.read, value, cell);
  },
} as const;

/** False for a value that is not a string. */
export function readString(read: CellReader, value: unknown, cell: Cell): boolean {
  if (typeof value !== "string") return false;
  const bytes = Buffer.from(value);
  return read(bytes, 0, bytes.length, cell);
}

export type CellReader = (bytes: Buffer, start: number, end: number, cell: Cell) => boolean;

/** One parsed number. Readers fill a cell that the caller reuses, so that parsing allocates nothing. */
export class Cell {
  value = Number.NaN;
  residual = 0;

  set(value: number): true {
    this.value = value;
    this.residual = 0;
    return true;
  }

  /** False when the number does not fit in 64 bits. */
  setExact(exact: bigint): boolean {
    if (BigInt.asIntN(64, exact) !== exact) return false;
    this.value = Number(exact);
    this.residual = Number(exact - BigInt(this.value));
    return true;
  }
}

export function exactOf(value: number, residual: number): bigint {
  return residual === 0 ? BigInt(value) : BigInt(value) + BigInt(residual);
}

/** The number spelled by exactly `count` digits, or -1. */
export function readDigits(bytes: Buffer, start: number, count: number): number {
  let number = 0;
  for (let at = start; at < start + count; at++) {
    const digit = bytes[at] - 48;
    if (!(digit >= 0 && digit <= 9)) return -1;
    number = number * 10 + digit;
  }
  return number;
}

export function padded(number: number, width: number): string {
  return String(number).padStart(width, "0");
}

/** The powers of ten that a float holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
