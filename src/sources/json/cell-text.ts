import { rowsWhere, tidyValidity, type Validity } from "../../columns/arrays/rows.js";
import { QUOTE } from "../../columns/bytes/ascii.js";
import type { ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import { unescapeString } from "../../columns/bytes/json/strings.js";
import { LIST, OBJECT, spaceEnd, stringEnd } from "../../columns/bytes/json/syntax.js";
import { withRowsReplaced } from "../../columns/unify/concat.js";
import { asText } from "../../columns/unify/unify.js";
import { StringBuilder, StringVector } from "../../columns/vectors/string-vector.js";
import { beside } from "../../kernels/arena.js";
import { call, out } from "../../kernels/call.js";
import { type Cells, ESCAPED } from "./cells.js";

/** The text of each cell: a string's value, and for anything else its JSON. It stays in the block where it can. */
export function cellText(bytes: Buffer, cells: Cells): StringVector {
  const { count, starts, ends, kinds } = cells;
  const plain = new StringVector(bytes, starts.subarray(0, count), ends.subarray(0, count), cellValidity(cells));
  if ((cells.allKinds & REWRITTEN) === 0) return plain;
  const rows = rowsWhere(count, (index) => (kinds[index] & REWRITTEN) !== 0);
  const text = new StringBuilder();
  for (const index of rows) {
    (kinds[index] & ESCAPED ? unescapeString : copyWithoutSpace)(text.out, bytes, starts[index], ends[index]);
    text.end();
  }
  return asText(withRowsReplaced(plain, rows, text.finish()));
}

const REWRITTEN = ESCAPED | LIST | OBJECT;

export function cellValidity({ kinds, count }: Cells): Validity {
  const used = kinds.subarray(0, count);
  if (tidyValidity(used) === null) return null;
  const valid = beside(Uint8Array, count, kinds);
  call("markValues", used, count, out(valid));
  return valid;
}

/** Drops the space between tokens, so that a value's text is the same however its document was laid out. */
function copyWithoutSpace(to: ByteBuffer, bytes: Buffer, start: number, end: number): void {
  for (let at = start; at < end; ) {
    const next = bytes[at] === QUOTE ? stringEnd(bytes, at) : at + 1;
    to.copy(bytes, at, next);
    at = spaceEnd(bytes, next);
  }
}
