import { allocate, viewOf } from "../columns/byte-buffer.js";
import { PREFETCHED_ROWS, prefetchSpans } from "../columns/prefetch.js";
import { copyWords, SLACK } from "../columns/text/grid-copy.js";

/** For each row, some bytes that are ready to be written: one cell, or a run of cells and the delimiters between them. */
export interface Spans {
  readonly bytes: Buffer;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** Joins spans into lines: each row's parts with `delim` between them, then `lineEnd`. */
export function joinSpans(parts: readonly Spans[], length: number, delim: Buffer, lineEnd: Buffer): Buffer {
  const gaps = Math.max(0, parts.length - 1) * delim.length + lineEnd.length;
  let size = length * gaps;
  for (const { starts, ends } of parts) for (let row = 0; row < length; row++) size += ends[row] - starts[row];
  const out = allocate(size + SLACK);
  const target = viewOf(out);
  const views = parts.map(({ bytes }) => viewOf(bytes));
  const starts = parts.map((part) => part.starts);
  const ends = parts.map((part) => part.ends);
  let at = 0;
  for (let row = 0; row < length; row++) {
    if (row % PREFETCHED_ROWS === 0) for (const part of parts) prefetchSpans(part.bytes, part.starts, part.ends, row);
    for (let part = 0; part < views.length; part++) {
      if (part > 0) for (let i = 0; i < delim.length; i++) out[at++] = delim[i];
      at = copyWords(views[part], starts[part][row], ends[part][row], target, at);
    }
    for (let i = 0; i < lineEnd.length; i++) out[at++] = lineEnd[i];
  }
  return out.subarray(0, size);
}
