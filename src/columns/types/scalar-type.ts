import type { ByteBuffer } from "../bytes/byte-buffer.js";
import type { Value } from "./names.js";

/**
 * All that is particular to one fixed-width type. Every such type is stored as a 64-bit quantity in two parts: `value`,
 * the nearest float, and `residual`, the small whole number by which that float is off. `residual` is 0 up to 2^53, so kernels
 * compute on plain floats, and the pairs order and compare just as the exact numbers do.
 */
export interface ScalarType {
  /** Reads the standard spelling of `bytes[start..end)` into `cell`. False when it is not of this type. */
  read: CellReader;
  /** The standard spelling. */
  format(value: number, residual: number): string;
  /** Appends the standard spelling without making a string. */
  print?(out: ByteBuffer, value: number, residual: number): void;
  toValue(value: number, residual: number): Value;
}

export type CellReader = (bytes: Buffer, start: number, end: number, cell: Cell) => boolean;

/** One number on its way in. Readers fill a cell that the caller reuses, so that parsing allocates nothing. */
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
