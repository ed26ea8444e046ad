import { allocate, MAX_BYTES, viewOf } from "../byte-buffer.js";
import type { Grid, GridRows } from "./grid.js";

/** Copies the chosen records of grids into one new grid. `undefined` if their shapes differ or they would not fit. */
export function copyRecords(parts: readonly GridRows[]): Grid | undefined {
  const { width, plainDelimiter } = parts[0].grid;
  const quoting = parts.find((part) => part.grid.quoting !== null)?.grid.quoting ?? null;
  const quotesAlike = ({ quoting: own, plainDelimiter: plain }: Grid) =>
    own === null ? quoting === null || plain >= 0 : JSON.stringify(own) === JSON.stringify(quoting);
  if (!parts.every(({ grid }) => grid.width === width && quotesAlike(grid))) return undefined;
  const size = parts.reduce((sum, part) => sum + recordBytes(part), 0);
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  if (size + SLACK > MAX_BYTES || length * (width + 1) > MAX_BYTES) return undefined;

  const lines = new Float64Array(length);
  const plain = parts.every(({ grid, rows }) => grid.plainDelimiter === plainDelimiter && !rows?.includes(-1));
  const target: Grid = {
    bytes: allocate(size + SLACK),
    bounds: new Int32Array(length * (width + 1)),
    width,
    length,
    plainDelimiter: plain ? plainDelimiter : -1,
    quoting,
    lines,
  };
  let row = 0;
  let at = 0;
  for (const part of parts) {
    at = part.rows === null ? copyWhole(part.grid, target, row, at) : copyChosen(part.grid, part.rows, target, row, at);
    for (let i = 0; i < part.length; i++) lines[row++] = part.lineOf(i);
  }
  return target;
}

/** Room for `copyWords` to run past the last record. */
export const SLACK = 8;

/** The bytes that the chosen records span. */
export function recordBytes({ grid: { bytes, bounds, width }, rows }: GridRows): number {
  if (rows === null) return bytes.length;
  let size = 0;
  for (let i = 0; i < rows.length; i++) {
    const first = rows[i] * (width + 1);
    if (first >= 0) size += bounds[first + width] - bounds[first];
  }
  return size;
}

function copyWhole(source: Grid, target: Grid, row: number, at: number): number {
  target.bytes.set(source.bytes, at);
  const { bounds } = source;
  const shifted = target.bounds.subarray(row * (source.width + 1));
  for (let i = 0, count = source.length * (source.width + 1); i < count; i++) shifted[i] = bounds[i] + at;
  return at + source.bytes.length;
}

function copyChosen(source: Grid, rows: Int32Array, target: Grid, row: number, start: number): number {
  const { bounds, width } = source;
  const from = viewOf(source.bytes);
  const to = viewOf(target.bytes);
  const shifted = target.bounds;
  let at = start;
  for (let i = 0, slot = row * (width + 1); i < rows.length; i++, slot += width + 1) {
    const first = rows[i] * (width + 1);
    if (first < 0) continue;
    const shift = at - bounds[first] - 1;
    for (let field = 0; field <= width; field++) shifted[slot + field] = bounds[first + field] + shift;
    at = copyWords(from, bounds[first] + 1, bounds[first + width], to, at);
  }
  return at;
}

/**
 * Copies a span eight bytes at a time, and returns where it ended. It may write up to `SLACK` bytes too many, which the
 * next copy overwrites.
 */
export function copyWords(source: DataView, start: number, end: number, target: DataView, at: number): number {
  let from = start;
  let to = at;
  if (end + 8 <= source.byteLength) {
    for (; from < end; from += 8, to += 8) {
      target.setInt32(to, source.getInt32(from, true), true);
      target.setInt32(to + 4, source.getInt32(from + 4, true), true);
    }
  } else {
    while (from < end) target.setUint8(to++, source.getUint8(from++));
  }
  return end > start ? at + end - start : at;
}
