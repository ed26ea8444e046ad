import { bothValid, tidyValidity, type Validity } from "../../columns/arrays/rows.js";
import { allocate, copyBytes, viewOf } from "../../columns/bytes/byte-buffer.js";
import { CategoricalVector, codesOf, PooledVector } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { isCategorical } from "../../formats/arrow/read-schema.js";
import { check, checkValueCount, span } from "../../formats/faults.js";
import { unpackBits } from "../../formats/values/buffers.js";
import { checkText, readFixed } from "../../formats/values/fixed-width.js";
import { readIntegers } from "../../formats/values/integers.js";
import type { ColumnSettings } from "../../formats/values/stored-column.js";
import type { ArrayData } from "./record-batch.js";

/** Which column of an array to read, and how. */
export interface Selection extends ColumnSettings {
  /** The member to follow in each struct on the way. */
  readonly route: readonly number[];
}

/** The rows of an array that are wanted. */
interface Rows {
  readonly start: number;
  readonly count: number;
  readonly valid: Validity;
}

/** Decodes only `count` rows of an array from `start` on, so that a large record batch can be read in pieces. */
export function readArray(array: ArrayData, selection: Selection, start: number, count: number): Column {
  return read(array, selection, 0, { start, count, valid: null });
}

/** `depth` counts the structs that were entered. A row that is missing in any of them is missing. */
function read(array: ArrayData, selection: Selection, depth: number, outer: Rows): Column {
  const { field, buffers, children } = array;
  const { layout } = field;
  const { start, count } = outer;
  check(start >= 0 && start + count <= array.length, "a child is shorter than its parent");
  checkValueCount(count);
  const hasMask = array.hasMissing && buffers.length > 0 && count > 0;
  const valid = bothValid(outer.valid, hasMask ? tidyValidity(unpackBits(buffers[0](), start, count)) : null);
  const rows = { start, count, valid };
  if (field.dictionary) return readCoded(array, selection, depth, rows);
  switch (layout.kind) {
    case "null":
      return NumberVector.missing(count);
    case "bool":
      return new NumberVector("bool", new Float64Array(unpackBits(buffers[1](), start, count)), valid);
    case "strings": {
      const { starts, ends, first, size } = readOffsets(buffers[1](), layout.width, rows);
      return checkText(new StringVector(span(buffers[2](), first, size), starts, ends, valid));
    }
    case "views":
      return checkText(readViews(array, rows));
    case "struct":
      return read(children[selection.route[depth]], selection, depth + 1, rows);
    case "runs":
      return readRuns(array, selection, depth, rows);
    case "list":
    case "listView":
    case "fixedList": {
      const { starts, ends, first, size } =
        layout.kind === "fixedList"
          ? spansOf(
              rows,
              (row) => (start + row) * layout.size,
              (row) => (start + row + 1) * layout.size,
            )
          : layout.kind === "list"
            ? readOffsets(buffers[1](), layout.width, rows)
            : readListViews(array, layout.width, rows);
      return new ListVector(readArray(children[0], selection, first, size), starts, ends, valid);
    }
    case "opaque":
      throw new Error("an unreadable type was not refused");
    default:
      return readFixed(layout, span(buffers[1](), start * layout.width, count * layout.width), valid, selection);
  }
}

function integersAt(bytes: Buffer, width: number, start: number, count: number, signed = true): Float64Array {
  return readIntegers(span(bytes, start * width, count * width), width, signed, null).values;
}

/** Where each row lies among the `size` bytes or items from `first` on. A missing row has an empty span. */
interface Spans {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly first: number;
  readonly size: number;
}

/** The fast path of `spansOf`, for offsets that must be non-decreasing. */
function readOffsets(bytes: Buffer, width: number, { start, count, valid }: Rows): Spans {
  const offsets = count === 0 ? new Float64Array(1) : integersAt(bytes, width, start, count + 1);
  const [first] = offsets;
  const starts = new Int32Array(count);
  const ends = new Int32Array(count);
  for (let row = 0; row < count; row++) {
    if (offsets[row + 1] < offsets[row]) throw new RangeError();
    starts[row] = offsets[row] - first;
    ends[row] = valid !== null && valid[row] === 0 ? starts[row] : offsets[row + 1] - first;
  }
  check(offsets[count] - first < 2 ** 31, "an offset is out of range");
  return { starts, ends, first, size: offsets[count] - first };
}

function readListViews({ buffers }: ArrayData, width: number, rows: Rows): Spans {
  const [offsets, sizes] = [1, 2].map((index) => integersAt(buffers[index](), width, rows.start, rows.count));
  return spansOf(
    rows,
    (row) => offsets[row],
    (row) => offsets[row] + sizes[row],
  );
}

function spansOf({ count, valid }: Rows, startOf: (row: number) => number, endOf: (row: number) => number): Spans {
  const isUsed = (row: number) => valid?.[row] !== 0 && endOf(row) !== startOf(row);
  let first = Infinity;
  let last = 0;
  for (let row = 0; row < count; row++) {
    if (!isUsed(row)) continue;
    check(endOf(row) > startOf(row), "a list's size is negative");
    first = Math.min(first, startOf(row));
    last = Math.max(last, endOf(row));
  }
  first = Math.min(first, last);
  const relative = (of: (row: number) => number) =>
    new Int32Array(count).map((_, row) => (isUsed(row) ? of(row) - first : 0));
  return { starts: relative(startOf), ends: relative(endOf), first, size: last - first };
}

const VIEW_SIZE = 16;
const MOST_INLINE = 12;

/** A view is a length, then either the text itself, or a prefix, a buffer's number and an offset into that. */
function readViews({ buffers }: ArrayData, { start, count, valid }: Rows): StringVector {
  const bytes = span(buffers[1](), start * VIEW_SIZE, count * VIEW_SIZE);
  const views = viewOf(bytes);
  const data = buffers.slice(2).map((buffer) => buffer());
  const offsets = new Int32Array(count + 1);
  let total = 0;
  for (let row = 0, at = 0; row < count; row++, at += VIEW_SIZE) {
    const size = valid !== null && valid[row] === 0 ? 0 : views.getUint32(at, true);
    const end = size + views.getUint32(at + 12, true);
    if (size > MOST_INLINE && !(end <= data[views.getUint32(at + 8, true)]?.length)) throw new RangeError();
    total += size;
    offsets[row + 1] = total;
  }
  const text = allocate(total);
  for (let row = 0, at = 0; row < count; row++, at += VIEW_SIZE) {
    const size = offsets[row + 1] - offsets[row];
    const from = size > MOST_INLINE ? views.getUint32(at + 12, true) : at + 4;
    copyBytes(size > MOST_INLINE ? data[views.getUint32(at + 8, true)] : bytes, from, from + size, text, offsets[row]);
  }
  return StringVector.fromOffsets(text, offsets, valid);
}

function readRuns({ children: [ends, values] }: ArrayData, selection: Selection, depth: number, rows: Rows): Column {
  const { layout } = ends.field;
  check(layout.kind === "int", "the ends of runs are not integers");
  const endOf = (run: number) => integersAt(ends.buffers[1](), layout.width, run, 1)[0];
  let first = 0;
  for (let above = ends.length; first < above; ) {
    const middle = Math.floor((first + above) / 2);
    if (endOf(middle) <= rows.start) first = middle + 1;
    else above = middle;
  }
  const runEnds = integersAt(ends.buffers[1](), layout.width, first, Math.min(rows.count, ends.length - first));
  const chosen = new Int32Array(rows.count);
  let run = 0;
  for (let row = 0; row < rows.count; row++) {
    if (runEnds[run] <= rows.start + row) run++;
    check(runEnds[run] > rows.start + row, "the runs end too soon");
    chosen[row] = rows.valid?.[row] === 0 ? -1 : run;
  }
  return read(values, selection, depth, { start: first, count: rows.count && run + 1, valid: null }).take(chosen);
}

function readCoded({ field, buffers, dictionary }: ArrayData, selection: Selection, depth: number, rows: Rows): Column {
  check(dictionary !== undefined && field.dictionary !== undefined, "a dictionary is absent");
  const { index, isOrdered } = field.dictionary;
  const { pool, entries } = dictionary.poolFor(selection, (part) => {
    const values = read(part, selection, depth, { start: 0, count: part.length, valid: null });
    return isCategorical(field) ? vectorOf(values) : values;
  });
  const { start, count, valid } = rows;
  const indexes = integersAt(buffers[1](), index.width, start, count, index.signed);
  const chosen = new Int32Array(count);
  for (let row = 0; row < count; row++) {
    if (valid !== null && valid[row] === 0) chosen[row] = -1;
    else if (indexes[row] >= 0 && indexes[row] < entries.length) chosen[row] = entries[indexes[row]];
    else throw new Error("an index lies outside its dictionary");
  }
  if (pool.type === "list" || pool.type === "null" || pool.type === "categorical") return pool.take(chosen);
  const codes = codesOf(chosen, pool.length);
  return isCategorical(field) ? new CategoricalVector(codes, pool, isOrdered) : new PooledVector(codes, pool);
}
