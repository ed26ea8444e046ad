import { type Arena, beside, type View } from "../../kernels/arena.js";
import { call, isWorthLending, out } from "../../kernels/call.js";
import { isInHeap } from "../../kernels/heap.js";
import { asBuffer } from "../bytes/byte-buffer.js";

/** Selections of rows, validity masks, and the loops that gather and grow typed arrays. */

/** One byte per row: 1 for a value, 0 for missing. `null` says that nothing is missing. */
export type Validity = Uint8Array | null;

export const NO_ROWS = new Int32Array(0);

/** The rows from `start` up to but not including `end`. */
export function rowRange(start: number, end: number): Int32Array {
  const rows = new Int32Array(Math.max(0, end - start));
  for (let i = 0; i < rows.length; i++) rows[i] = start + i;
  return rows;
}

/** The rows below `length` that pass a test. */
export function rowsWhere(length: number, test: (row: number) => boolean): Int32Array {
  const rows = new Int32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) if (test(row)) rows[count++] = row;
  return rows.subarray(0, count);
}

/** The rows whose byte is 1. */
export function markedRows(marks: Uint8Array): Int32Array {
  const rows = beside(Int32Array, marks.length, marks);
  return rows.subarray(0, call("markedRows", marks, marks.length, out(rows)));
}

/** `source[rows[i]]` for each i, and `absent` for row -1. */
export function gatherInts(source: Int32Array, rows: Int32Array, absent: number): Int32Array {
  const items = beside(Int32Array, rows.length, rows, source);
  if (gathersInHeap(source, rows, absent, items)) return items;
  for (let i = 0; i < rows.length; i++) items[i] = rows[i] < 0 ? absent : source[rows[i]];
  return items;
}

export function gatherFloats(source: Float64Array, rows: Int32Array): Float64Array {
  const items = beside(Float64Array, rows.length, rows, source);
  if (gathersInHeap(source, rows, 0, items)) return items;
  for (let i = 0; i < rows.length; i++) items[i] = rows[i] < 0 ? 0 : source[rows[i]];
  return items;
}

export function gatherValidity(valid: Validity, rows: Int32Array): Validity {
  if (valid === null && !hasAbsent(rows)) return null;
  const items = beside(Uint8Array, rows.length, rows, valid);
  if (valid === null || !gathersInHeap(valid, rows, 0, items))
    for (let i = 0; i < rows.length; i++) items[i] = rows[i] < 0 ? 0 : valid === null ? 1 : valid[rows[i]];
  return tidyValidity(items);
}

function gathersInHeap(source: View, rows: Int32Array, absent: number, items: View): boolean {
  if (!isWorthLending(source, rows.length)) return false;
  call("gather", source, source.BYTES_PER_ELEMENT, rows, rows.length, absent, out(items));
  return true;
}

/** Whether some row is -1. Searching an array in shared memory is slow in JavaScript. */
export function hasAbsent(rows: Int32Array): boolean {
  return isInHeap(rows) ? Boolean(call("hasAbsent", rows, rows.length)) : rows.includes(-1);
}

/** Valid where both are. */
export function bothValid(a: Validity, b: Validity): Validity {
  if (a === null || b === null) return a ?? b;
  const valid = beside(Uint8Array, a.length, a, b);
  call("bothValid", a, b, a.length, out(valid));
  return valid;
}

/** The masks of several vectors, end to end. */
export function concatValidity(parts: readonly { length: number; valid: Validity }[]): Validity {
  if (parts.every((part) => part.valid === null)) return null;
  const valid = new Uint8Array(parts.reduce((rows, part) => rows + part.length, 0)).fill(1);
  let row = 0;
  for (const part of parts) {
    if (part.valid) valid.set(part.valid, row);
    row += part.length;
  }
  return tidyValidity(valid);
}

/** Drops a mask in which every row is valid, so that kernels can take their fast path. */
export function tidyValidity(valid: Uint8Array): Validity {
  return asBuffer(valid).includes(0) ? valid : null;
}

export function countMissing(valid: Validity): number {
  return valid === null ? 0 : valid.length - call("countValid", valid, valid.length);
}

type NumberArray = Uint8Array | Uint16Array | Uint32Array | Int16Array | Int32Array | Float64Array;

/**
 * `array` if it holds `length` items, else its items in an array of at least twice the size whose new items are `fill`.
 * A large array is the start of a far larger block, and grows within it without a copy. Untouched pages of that block
 * cost no memory.
 */
export function grown<Items extends NumberArray>(array: Items, length: number, fill = 0): Items {
  if (length <= array.length) return array;
  const size = Math.max(length, array.length * 2);
  const bytes = size * array.BYTES_PER_ELEMENT;
  const fits = withRoom.delete(array) && bytes <= array.buffer.byteLength;
  const block = fits ? array.buffer : blockFor(bytes, array.buffer instanceof SharedArrayBuffer);
  const larger: Items = Reflect.construct(array.constructor, [block, 0, size]);
  if (block.byteLength > bytes) withRoom.add(larger);
  if (!fits) larger.set(array);
  if (fill !== 0) larger.fill(fill, array.length);
  return larger;
}

/** The arrays that own the rest of their block. */
const withRoom = new WeakSet<NumberArray>();

function blockFor(bytes: number, isShared: boolean): ArrayBufferLike {
  const Block = isShared ? SharedArrayBuffer : ArrayBuffer;
  try {
    return new Block(bytes < 2 ** 23 ? bytes : Math.max(bytes, Math.min(bytes * 32, 2 ** 31)));
  } catch {
    // A system without overcommit may refuse the larger block.
    return new Block(bytes);
  }
}

/** The items in a buffer of about their size. Posting a view copies its whole buffer, unless that is shared. */
export function trimmed<Items extends NumberArray>(array: Items): Items {
  const isLoose = array.buffer instanceof ArrayBuffer && array.buffer.byteLength > array.byteLength * 2 + 2 ** 16;
  return isLoose ? (Uint8Array.prototype.slice.call(array) as Items) : array;
}

/** A selection that gives `length` missing values. */
export function absentRows(length: number): Int32Array {
  return new Int32Array(length).fill(-1);
}

/** The selection that undoes `take(rows)`: for each of `length` rows, where it stands in `rows`, or -1. */
export function placesOf(rows: Int32Array, length: number): Int32Array {
  const places = absentRows(length);
  for (let i = 0; i < rows.length; i++) places[rows[i]] = i;
  return places;
}

/** The rows of each id, in row order: those of id k are `rows[offsets[k]]` up to `rows[offsets[k + 1]]`. Skips id -1. */
export function rowsById(ids: Int32Array, size: number): { offsets: Int32Array; rows: Int32Array } {
  const [offsets, rows] = [new Int32Array(size + 1), new Int32Array(ids.length)];
  call("sortByGroup", ids, null, 4, ids.length, size, out(offsets), out(rows));
  return { offsets, rows: rows.subarray(0, offsets[size]) };
}

/** The row in which each id from `from` up to `to` first occurs. New ids are handed out in row order. */
export function firstRows(ids: Int32Array, from: number, to: number): Int32Array {
  const rows = beside(Int32Array, to - from, ids);
  if (to > from) call("firstRows", ids, from, to, out(rows));
  return rows;
}

/** The numbers from `first` on. They lie in `arena`, if there is one. */
export function countingFrom(first: number, length: number, arena?: Arena): Float64Array {
  const numbers = arena?.array(Float64Array, length) ?? new Float64Array(length);
  call("countUp", first, length, out(numbers));
  return numbers;
}
