import { beside, copyMemory } from "../../kernels/arena.js";
import { callForText, checkedSize, out } from "../../kernels/call.js";
import { hasAbsent } from "../arrays/rows.js";
import { asBuffer, ByteBuffer } from "../bytes/byte-buffer.js";
import type { NumberVector } from "./number-vector.js";
import { StringBuilder, StringVector } from "./string-vector.js";

/** The most bytes that a kernel prints for one value. */
const LONGEST = 27;

/** Each value in the standard spelling of its type. */
export function printed(vector: NumberVector): StringVector {
  const { values, valid, length, scalar } = vector;
  if (scalar.printKernel === undefined) {
    const text = new StringBuilder(length * 16, length);
    for (let row = 0; row < length; row++) text.push(vector.has(row) ? vector.format(row) : null);
    return text.finish();
  }
  const [starts, ends] = [beside(Int32Array, length, values), beside(Int32Array, length, values)];
  const bytes = callForText(
    scalar.printKernel,
    length * LONGEST,
    [values],
    values,
    valid,
    length,
    out(starts),
    out(ends),
  );
  return completed(new StringVector(bytes, starts, ends, valid), (text, row) => text.text(vector.format(row)));
}

/** Completes a kernel's spans in place: `print` writes the rows that the kernel skipped, whose start is -1. */
export function completed(spans: StringVector, print: (out: ByteBuffer, row: number) => void): StringVector {
  const { bytes, starts, ends, valid } = spans;
  if (!hasAbsent(starts)) return spans;
  const others = new ByteBuffer();
  for (let row = 0; row < starts.length; row++) {
    if (starts[row] >= 0) continue;
    starts[row] = bytes.length + others.length;
    print(others, row);
    ends[row] = bytes.length + others.length;
  }
  const all = asBuffer(beside(Uint8Array, checkedSize(bytes.length + others.length), bytes));
  copyMemory(all, bytes);
  copyMemory(all.subarray(bytes.length), others.written());
  return new StringVector(all, starts, ends, valid);
}
