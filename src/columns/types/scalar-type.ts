import type { ByteBuffer } from "../byte-buffer.js";
import type { Value } from "../column.js";

/**
 * All that is particular to one fixed-width type. Every such type is stored as a 64-bit quantity in two parts: `value`,
 * the nearest float, and `rest`, the small whole number by which that float is off. `rest` is 0 up to 2^53, so kernels
 * compute on plain floats, and the pairs order and compare just as the exact numbers do.
 */
export interface ScalarType {
  /** Reads the standard spelling of `bytes[start..end)` into `cell`. False when it is not of this type. */
  read: CellReader;
  /** The standard spelling. */
  format(value: number, rest: number): string;
  /** Appends the standard spelling without making a string. */
  print?(out: ByteBuffer, value: number, rest: number): void;
  toValue(value: number, rest: number): Value;
}

export type CellReader = (bytes: Buffer, start: number, end: number, cell: Cell) => boolean;

/** One number on its way in. Readers fill a cell that the caller reuses, so that parsing allocates nothing. */
export class Cell {
  value = Number.NaN;
  rest = 0;

  set(value: number): true {
    this.value = value;
    this.rest = 0;
    return true;
  }

  /** False when the number does not fit in 64 bits. */
  setExact(exact: bigint): boolean {
    if (BigInt.asIntN(64, exact) !== exact) return false;
    this.value = Number(exact);
    this.rest = Number(exact - BigInt(this.value));
    return true;
  }
}

export function exactOf(value: number, rest: number): bigint {
  return rest === 0 ? BigInt(value) : BigInt(value) + BigInt(rest);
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
