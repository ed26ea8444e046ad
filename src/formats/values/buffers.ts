import type { NumberVector } from "../../columns/vectors/number-vector.js";
import { longs } from "./integers.js";

/**
 * Numbers as Arrow and Parquet both store them: bools as bits, floats as they are, and the other types as integers
 * of 32 or 64 bits. A missing row is zero, so that the bytes depend on the values alone.
 */
export function numberBytes({ dataType: { arrow }, values, valid, residual }: NumberVector): Uint8Array {
  const numbers = valid === null ? values : zeroed(values, valid);
  if (arrow.kind === "bool") return packBits(new Uint8Array(numbers));
  if (arrow.kind === "float") return bytesOf(numbers);
  return bytesOf(
    "width" in arrow && arrow.width === 4
      ? new Int32Array(numbers)
      : longs(numbers, residual && valid ? residual.map((off, row) => off * valid[row]) : residual),
  );
}

/** One bit for each byte, which is 0 or 1, lowest bit first. */
export function packBits(flags: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(flags.length / 8));
  for (let i = 0; i < flags.length; i++) bits[i >>> 3] |= flags[i] << (i & 7);
  return bits;
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

function zeroed(values: Float64Array, valid: Uint8Array): Float64Array {
  const out = new Float64Array(values.length);
  for (let row = 0; row < out.length; row++) if (valid[row] === 1) out[row] = values[row];
  return out;
}

/** One byte for each of `count` bits, from bit `start` on, lowest bit first. */
export function unpackBits(bits: Buffer, start: number, count: number): Uint8Array {
  if (start + count > bits.length * 8) throw new RangeError();
  const bytes = new Uint8Array(count);
  for (let i = 0, bit = start; i < count; i++, bit++) bytes[i] = (bits[bit >>> 3] >> (bit & 7)) & 1;
  return bytes;
}
