import { PREFETCHED_ROWS, prefetchSpans } from "../columns/arrays/prefetch.js";
import { allocate, viewOf } from "../columns/bytes/byte-buffer.js";

/** For each row, some bytes that are ready to be written: one cell, or a run of cells and the delimiters between them. */
export interface Spans {
  readonly bytes: Buffer;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/**
 * Joins spans into lines: each row's parts with `delim` between them, then `lineEnd`. It writes one part of many rows at
 * a time, since those are about as long as each other, which the processor can foresee.
 */
export function joinSpans(parts: readonly Spans[], length: number, delim: Buffer, lineEnd: Buffer): Buffer {
  const places = new Int32Array(length);
  for (const part of parts) addSizes(part, places);
  const out = allocate(placeRows(places, Math.max(0, parts.length - 1) * delim.length + lineEnd.length));
  const target = viewOf(out);
  const views = parts.map(({ bytes }) => viewOf(bytes));
  for (let from = 0; from < length; from += PREFETCHED_ROWS) {
    const to = Math.min(from + PREFETCHED_ROWS, length);
    for (let index = 0; index < parts.length; index++) {
      const { bytes, starts, ends } = parts[index];
      prefetchSpans(bytes, starts, ends, from);
      writePart(views[index], starts, ends, from, to, target, places);
      if (index + 1 < parts.length) writeMark(delim, from, to, out, places);
    }
    writeMark(lineEnd, from, to, out, places);
  }
  return out;
}

function addSizes({ starts, ends }: Spans, sizes: Int32Array): void {
  for (let row = 0; row < sizes.length; row++) sizes[row] += ends[row] - starts[row];
}

/** Turns the size of each row into the place where it starts, and returns where the last one ends. */
function placeRows(sizes: Int32Array, gaps: number): number {
  let place = 0;
  for (let row = 0; row < sizes.length; row++) {
    const size = sizes[row] + gaps;
    sizes[row] = place;
    place += size;
  }
  return place;
}

/** Copies a word at a time. The last word of a span overlaps the one before, so that no byte of a neighbour is touched. */
function writePart(
  source: DataView,
  starts: Int32Array,
  ends: Int32Array,
  from: number,
  to: number,
  target: DataView,
  places: Int32Array,
): void {
  for (let row = from; row < to; row++) {
    const end = ends[row];
    let at = starts[row];
    const shift = places[row] - at;
    places[row] = end + shift;
    if (end - at < 4) for (; at < end; at++) target.setUint8(at + shift, source.getUint8(at));
    else {
      for (; at + 4 < end; at += 4) target.setInt32(at + shift, source.getInt32(at, true), true);
      target.setInt32(end - 4 + shift, source.getInt32(end - 4, true), true);
    }
  }
}

function writeMark(mark: Buffer, from: number, to: number, out: Buffer, places: Int32Array): void {
  for (const byte of mark) for (let row = from; row < to; row++) out[places[row]++] = byte;
}
