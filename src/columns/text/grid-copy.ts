import { type Arena, beside, copyMemory } from "../../kernels/arena.js";
import { call, callForText, MAX_BYTES, out } from "../../kernels/call.js";
import { isInHeap } from "../../kernels/heap.js";
import { PREFETCHED_ROWS, prefetchRecords } from "../arrays/prefetch.js";
import { hasAbsent } from "../arrays/rows.js";
import { allocate, copyWords, SLACK, viewOf } from "../bytes/byte-buffer.js";
import type { Grid, GridRows, GridShape } from "./grid.js";

/**
 * Copies the chosen records of grids into one new grid, which lies in `arena` if there is one. `undefined` if their shapes
 * differ or they would not fit.
 */
export function copyRecords(parts: readonly GridRows[], arena?: Arena): Grid | undefined {
  const shape = parts.reduce<GridShape | undefined>((so, part) => so && shapeWith(so, part), parts[0].grid);
  if (shape === undefined) return undefined;
  const size = parts.reduce((sum, part) => sum + recordBytes(part), SLACK);
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const slots = length * (shape.width + 2);
  if (size > MAX_BYTES || slots > MAX_BYTES / 4) return undefined;

  const bytes = arena?.bytes(size) ?? allocate(size);
  const target: Grid = { ...shape, bytes, bounds: arena?.array(Int32Array, slots) ?? new Int32Array(slots), length };
  let [row, at] = [0, 0];
  for (const part of parts) {
    at = appendRecords(part, target, row, at);
    row += part.length;
  }
  return target;
}

/** A grid of some fields of the chosen records. Line numbers are kept. */
export function copyFields(records: GridRows, fields: readonly number[]): Grid {
  const { grid, rows, length } = records;
  const bounds = beside(Int32Array, length * (fields.length + 2), rows, grid.bounds);
  const chosen = [grid.bytes, grid.bounds, grid.width, rows, length, Int32Array.from(fields), fields.length];
  const capacity = recordBytes(records) + length * fields.length;
  return {
    ...grid,
    bytes: callForText("copyFields", capacity, [rows, grid.bounds], ...chosen, grid.delimiter, out(bounds)),
    bounds,
    length,
    width: fields.length,
    delimiter: rows && hasAbsent(rows) ? -1 : grid.delimiter,
    quotedFields: Uint8Array.from(fields, (field) => grid.quotedFields[field]),
  };
}

/** The shape of a grid once some records are added to it, or `undefined` if their width or quoting differs. */
export function shapeWith(shape: GridShape, { grid, rows }: GridRows): GridShape | undefined {
  const { width, firstLine, quoting, quotedFields } = shape;
  const quotesAlike = quoting === grid.quoting || JSON.stringify(quoting) === JSON.stringify(grid.quoting);
  if (grid.width !== width || !quotesAlike) return undefined;
  return {
    width,
    firstLine,
    delimiter: grid.delimiter === shape.delimiter && !(rows && hasAbsent(rows)) ? shape.delimiter : -1,
    quoting,
    quotedFields: quotedFields.map((isQuoted, field) => isQuoted | grid.quotedFields[field]),
  };
}

type Target = Pick<Grid, "bytes" | "bounds" | "firstLine">;

/** Copies records to `target` as the rows from `row` on, with their bytes from `at` on, and returns where those end. */
export function appendRecords(records: GridRows, target: Target, row: number, at: number): number {
  const { grid, rows } = records;
  const bounds = target.bounds.subarray(row * (grid.width + 2));
  const lineShift = grid.firstLine - target.firstLine;
  const span = contiguousSpan(records);
  if (span === undefined && rows !== null && isInHeap(grid.bytes) && isInHeap(grid.bounds)) {
    const room = [
      out(bounds.subarray(0, rows.length * (grid.width + 2))),
      out(target.bytes.subarray(at, at + recordBytes(records))),
    ];
    return at + call("copyRecords", grid.bytes, grid.bounds, grid.width, rows, rows.length, at, lineShift, ...room);
  }
  if (span === undefined) return copyChosen(grid, rows ?? new Int32Array(0), target.bytes, bounds, at, lineShift);
  copyMemory(target.bytes.subarray(at), grid.bytes.subarray(span.start, span.end));
  const count = span.bounds.length / (grid.width + 2);
  call(
    "shiftBounds",
    span.bounds,
    grid.width,
    count,
    at - span.start,
    lineShift,
    out(bounds.subarray(0, span.bounds.length)),
  );
  return at + span.end - span.start;
}

/** A contiguous run of records: their bounds, and the span of their bytes. */
interface RecordSpan {
  readonly bounds: Int32Array;
  readonly start: number;
  readonly end: number;
}

function contiguousSpan({ grid: { bytes, bounds, width, length, delimiter }, rows }: GridRows): RecordSpan | undefined {
  if (rows === null) return { bounds: bounds.subarray(0, length * (width + 2)), start: 0, end: bytes.length };
  // Without a delimiter, some rows may be missing ones that have no record.
  if (delimiter < 0 || rows.length === 0 || rows[0] < 0) return undefined;
  for (let i = 1; i < rows.length; i++) if (rows[i] !== rows[0] + i) return undefined;
  const own = bounds.subarray(rows[0] * (width + 2), (rows[0] + rows.length) * (width + 2));
  return { bounds: own, start: own[0] + 1, end: own[own.length - 2] };
}

/** The bytes that the chosen records span. */
export function recordBytes(records: GridRows): number {
  const span = contiguousSpan(records);
  if (span) return span.end - span.start;
  const { bounds, width } = records.grid;
  const { rows } = records;
  if (isInHeap(bounds)) return call("recordBytes", bounds, width, rows, records.length);
  let size = 0;
  for (let i = 0; rows !== null && i < rows.length; i++) {
    const first = rows[i] * (width + 2);
    if (first >= 0) size += bounds[first + width] - bounds[first];
  }
  return size;
}

function copyChosen(
  source: Grid,
  rows: Int32Array,
  bytes: Buffer,
  shifted: Int32Array,
  start: number,
  lineShift: number,
): number {
  const { bounds, width } = source;
  const from = viewOf(source.bytes);
  const to = viewOf(bytes);
  let at = start;
  for (let i = 0, slot = 0; i < rows.length; i++, slot += width + 2) {
    if (i % PREFETCHED_ROWS === 0) prefetchRecords(source.bytes, bounds, width, rows, i);
    const first = rows[i] * (width + 2);
    if (first < 0) {
      shifted.fill(0, slot, slot + width + 2);
      continue;
    }
    const shift = at - bounds[first] - 1;
    for (let field = 0; field <= width; field++) shifted[slot + field] = bounds[first + field] + shift;
    shifted[slot + width + 1] = bounds[first + width + 1] + lineShift;
    at = copyWords(from, bounds[first] + 1, bounds[first + width], to, at);
  }
  return at;
}
