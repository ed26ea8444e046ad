import { beside } from "../../kernels/arena.js";
import { call, out } from "../../kernels/call.js";
import { ListVector } from "./list-vector.js";
import { StringVector } from "./string-vector.js";

/** The pieces between the occurrences of a separator that is not empty. They are spans of the same bytes. */
export function splitAt(text: StringVector, separator: Buffer): ListVector {
  const { bytes, starts, ends, valid, length } = text.forKernels();
  const offsets = beside(Int32Array, length + 1, starts);
  const args = [bytes, starts, ends, valid, length, separator, separator.length, out(offsets)];
  const count = call("splitText", ...args, null, null);
  const [from, to] = [beside(Int32Array, count, starts), beside(Int32Array, count, starts)];
  call("splitText", ...args, out(from), out(to));
  return ListVector.fromOffsets(new StringVector(bytes, from, to), offsets, valid);
}
