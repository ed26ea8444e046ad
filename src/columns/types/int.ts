import { MINUS, PLUS, ZERO } from "../bytes/ascii.js";
import type { ByteBuffer } from "../bytes/byte-buffer.js";
import { type Cell, exactOf, readDigits, type ScalarType } from "./scalar-type.js";

/** Exact over all 64 bits. */
export const intType: ScalarType = {
  read: readInt,
  format: (value, residual) => String(intValue(value, residual)),
  print: printInt,
  toValue: intValue,
};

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

function printInt(out: ByteBuffer, value: number, residual: number): void {
  if (Math.abs(value) > 0x7fffffff) {
    out.text(String(intValue(value, residual)));
    return;
  }
  out.reserve(11);
  const { bytes } = out;
  if (value < 0) bytes[out.length++] = MINUS;
  let size = Math.abs(value) | 0;
  let end = out.length + 1;
  for (let power = 10; power <= size; power *= 10) end++;
  for (let at = end - 1; at >= out.length; at--) {
    const tens = (size / 10) | 0;
    bytes[at] = ZERO + size - tens * 10;
    size = tens;
  }
  out.length = end;
}
