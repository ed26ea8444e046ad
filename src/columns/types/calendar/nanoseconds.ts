import { afterDigits, DOT } from "../../bytes/ascii.js";
import { type CellReader, readDigits } from "../scalar-type.js";

/** Wraps a reader of times or timestamps, so that it ignores fractional digits after the sixth. */
export function truncatingReader(read: CellReader): CellReader {
  return (bytes, start, end, cell) => {
    const from = excessAt(bytes, start, end);
    if (from < 0 || end - start > shorter.length) return read(bytes, start, end, cell);
    let to = 0;
    for (let at = start; at < from; at++) shorter[to++] = bytes[at];
    for (let at = afterDigits(bytes, from, end); at < end; at++) shorter[to++] = bytes[at];
    return read(shorter, 0, to, cell);
  };
}

const shorter = Buffer.alloc(100);

/** Whether `truncatingReader` would drop a non-zero digit from some cell. */
export function hasNanoseconds({
  bytes,
  starts,
  ends,
}: {
  bytes: Buffer;
  starts: Int32Array;
  ends: Int32Array;
}): boolean {
  for (let row = 0; row < starts.length; row++) {
    const from = excessAt(bytes, starts[row], ends[row]);
    if (from >= 0 && readDigits(bytes, from, afterDigits(bytes, from, ends[row]) - from) > 0) return true;
  }
  return false;
}

/** The offset of a seventh fractional digit, or -1. The point of a second follows `H:MM:SS` at least. */
function excessAt(bytes: Buffer, start: number, end: number): number {
  for (let at = end - 8; at >= start + 7; at--) {
    if (bytes[at] === DOT && afterDigits(bytes, at + 1, end) > at + 7) return at + 7;
  }
  return -1;
}
