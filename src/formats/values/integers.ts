import type { Validity } from "../../columns/arrays/rows.js";
import { viewOf } from "../../columns/bytes/byte-buffer.js";
import { Cell } from "../../columns/types/scalar-type.js";
import { NumberSlots, NumberVector } from "../../columns/vectors/number-vector.js";

/** Little-endian integers of 1, 2, 4 or 8 bytes, exactly. */
export function readIntegers(bytes: Buffer, width: number, signed: boolean, valid: Validity): NumberVector {
  if (width === 8) return readLongs(bytes, signed, valid);
  // A typed array must start on a multiple of its width, and a copy does.
  const { buffer, byteOffset } = bytes.byteOffset % width === 0 ? bytes : new Uint8Array(bytes);
  const Narrow = (signed ? [Int8Array, Int16Array, Int32Array] : [Uint8Array, Uint16Array, Uint32Array])[width >> 1];
  return new NumberVector(
    "int",
    new Float64Array(Reflect.construct(Narrow, [buffer, byteOffset, bytes.length / width])),
    valid,
  );
}

/** Stores `high * 2^32 + low` with no bigint. The sum rounds once, and its error is small and exact. */
export function setWords(cell: Cell, high: number, low: number): void {
  cell.value = high * WORD + low;
  cell.residual = high * WORD - cell.value + low;
}

function readLongs(bytes: Buffer, signed: boolean, valid: Validity): NumberVector {
  const view = viewOf(bytes);
  const length = bytes.length / 8;
  const slots = new NumberSlots(length);
  const cell = new Cell();
  for (let row = 0; row < length; row++) {
    if (valid !== null && valid[row] === 0) continue;
    const high = view.getInt32(row * 8 + 4, true);
    setWords(cell, signed ? high : high >>> 0, view.getUint32(row * 8, true));
    slots.set(row, cell);
  }
  const { values, residual } = slots.finish("int");
  return new NumberVector("int", values, valid, residual);
}

/** Splits each number into two 32-bit words with no bigint. `residual` may carry into the high word, or borrow from it. */
export function longs(values: Float64Array, residual: Int16Array | null): Int32Array {
  const words = new Int32Array(values.length * 2);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if ((value | 0) === value) {
      words[row * 2] = value;
      words[row * 2 + 1] = value >> 31;
    } else {
      const high = Math.floor(value / WORD);
      const low = value - high * WORD + (residual === null ? 0 : residual[row]);
      words[row * 2] = low;
      words[row * 2 + 1] = high + Math.floor(low / WORD);
    }
  }
  return words;
}

export const WORD = 2 ** 32;
