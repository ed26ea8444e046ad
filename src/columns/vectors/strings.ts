// Whole columns to and from the strings of JavaScript. One call into the runtime for each is several times as fast as one for
// each row, so the rows travel as one text, with a NUL after each.
import { beside } from "../../kernels/arena.js";
import { call, out } from "../../kernels/call.js";
import { tidyValidity } from "../arrays/rows.js";
import { asBuffer } from "../bytes/byte-buffer.js";
import { joinedRows } from "./join-spans.js";
import { StringVector } from "./string-vector.js";

const NUL = Buffer.alloc(1);
/** Far below the longest string that the engine allows. */
const MOST_BYTES = 1 << 26;

/** The text of each row, which is empty where it is missing. */
export function stringsOf(text: StringVector): string[] {
  const { length } = text;
  const pieces =
    text.textLength < MOST_BYTES
      ? joinedRows([{ spans: text, mark: NUL }], length)
          .toString()
          .split("\0")
      : [];
  if (pieces.length !== length + 1) return Array.from({ length }, (_, row) => text.format(row));
  pieces.pop();
  return pieces;
}

/** Builds a vector in the same arena as `near`, the column that the strings were computed from. */
export function vectorOfStrings(strings: readonly (string | null)[], near: StringVector): StringVector {
  const { length } = strings;
  const valid = beside(Uint8Array, length, near.starts);
  let size = length;
  for (let row = 0; row < length; row++) {
    valid[row] = Number(strings[row] !== null);
    size += strings[row]?.length ?? 0;
  }
  if (size > MOST_BYTES) return StringVector.from(strings);
  const joined = `${strings.join("\0")}\0`;
  const bytes = asBuffer(beside(Uint8Array, Buffer.byteLength(joined), near.starts));
  bytes.write(joined);
  const [starts, ends] = [beside(Int32Array, length, near.starts), beside(Int32Array, length, near.starts)];
  const isWhole = call("splitAtNuls", bytes, bytes.length, length, out(starts), out(ends));
  return isWhole ? new StringVector(bytes, starts, ends, tidyValidity(valid)) : StringVector.from(strings);
}
