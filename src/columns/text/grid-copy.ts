import { PREFETCHED_ROWS, prefetchRecords } from "../arrays/prefetch.js";
import { NO_ROWS } from "../arrays/rows.js";
import { allocate, copyWords, MAX_BYTES, SLACK, viewOf } from "../bytes/byte-buffer.js";
import type { Grid, GridRows, Quoting } from "./grid.js";

/** Copies the chosen records of grids into one new grid. `undefined` if their shapes differ or they would not fit. */
export function copyRecords(parts: readonly GridRows[]): Grid | undefined {
  const { width, plainDelimiter } = parts[0].grid;
  const quoting = parts.find((part) => part.grid.quoting !== null)?.grid.quoting ?? null;
  if (!parts.every(({ grid }) => grid.width === width && quotesAlike(grid, quoting))) return undefined;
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
    at = appendRecords(part, target, row, at);
    part.copyLines(lines, row);
    row += part.length;
  }
  return target;
}

/** Whether a grid's fields read the same under `quoting` as under its own. */
export function quotesAlike(grid: Pick<Grid, "quoting" | "plainDelimiter">, quoting: Quoting | null): boolean {
  if (grid.quoting === null) return quoting === null || grid.plainDelimiter >= 0;
  return JSON.stringify(grid.quoting) === JSON.stringify(quoting);
}

type Target = Pick<Grid, "bytes" | "bounds">;

/** Copies records to `target` as the rows from `row` on, with their bytes from `at` on, and returns where those end. */
export function appendRecords(records: GridRows, target: Target, row: number, at: number): number {
  const stretch = stretchOf(records);
  const { grid, rows } = records;
  return stretch ? copyStretch(grid, stretch, target, row, at) : copyChosen(grid, rows ?? NO_ROWS, target, row, at);
}

/** Records that lie one after another: their bounds, and the span of their bytes. */
interface Stretch {
  readonly bounds: Int32Array;
  readonly start: number;
  readonly end: number;
}

function stretchOf({ grid: { bytes, bounds, width, length, plainDelimiter }, rows }: GridRows): Stretch | undefined {
  if (rows === null) return { bounds: bounds.subarray(0, length * (width + 1)), start: 0, end: bytes.length };
  // Only in a plain grid does every row have a record.
  if (plainDelimiter < 0 || rows.length === 0 || rows[0] < 0) return undefined;
  for (let i = 1; i < rows.length; i++) if (rows[i] !== rows[0] + i) return undefined;
  const own = bounds.subarray(rows[0] * (width + 1), (rows[0] + rows.length) * (width + 1));
  return { bounds: own, start: own[0] + 1, end: own[own.length - 1] };
}

/** The bytes that the chosen records span. */
export function recordBytes(records: GridRows): number {
  const stretch = stretchOf(records);
  if (stretch) return stretch.end - stretch.start;
  const { bounds, width } = records.grid;
  const rows = records.rows ?? NO_ROWS;
  let size = 0;
  for (let i = 0; i < rows.length; i++) {
    const first = rows[i] * (width + 1);
    if (first >= 0) size += bounds[first + width] - bounds[first];
  }
  return size;
}

function copyStretch(source: Grid, { bounds, start, end }: Stretch, target: Target, row: number, at: number): number {
  // Into shared memory, `set` copies a byte at a time.
  if (end > start) target.bytes.fill(source.bytes.subarray(start, end), at, at + end - start);
  const shifted = target.bounds.subarray(row * (source.width + 1));
  for (let i = 0, shift = at - start; i < bounds.length; i++) shifted[i] = bounds[i] + shift;
  return at + end - start;
}

function copyChosen(source: Grid, rows: Int32Array, target: Target, row: number, start: number): number {
  const { bounds, width } = source;
  const from = viewOf(source.bytes);
  const to = viewOf(target.bytes);
  const shifted = target.bounds;
  let at = start;
  for (let i = 0, slot = row * (width + 1); i < rows.length; i++, slot += width + 1) {
    if (i % PREFETCHED_ROWS === 0) prefetchRecords(source.bytes, bounds, width, rows, i);
    const first = rows[i] * (width + 1);
    if (first < 0) continue;
    const shift = at - bounds[first] - 1;
    for (let field = 0; field <= width; field++) shifted[slot + field] = bounds[first + field] + shift;
    at = copyWords(from, bounds[first] + 1, bounds[first + width], to, at);
  }
  return at;
}
