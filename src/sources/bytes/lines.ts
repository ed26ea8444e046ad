import { CR, LF } from "../../columns/bytes/ascii.js";

/** Whether a line ends at `at`: with LF, CRLF, CR or the end of the bytes. */
export function isLineEnd(bytes: Buffer, at: number): boolean {
  return at >= bytes.length || bytes[at] === LF || bytes[at] === CR;
}

const SHORT_LINE = 256;

/** Where the text of the line that holds `from` ends. */
export function lineEnd(bytes: Buffer, from: number): number {
  for (let at = from; at < from + SHORT_LINE; at++) if (isLineEnd(bytes, at)) return at;
  // Native searches in windows that double: a long line is passed quickly, and little beyond it is looked at.
  for (let at = from + SHORT_LINE, size = SHORT_LINE; at < bytes.length; at += size, size *= 2) {
    const window = bytes.subarray(at, at + size);
    const found = [window.indexOf(LF), window.indexOf(CR)].filter((index) => index >= 0);
    if (found.length > 0) return at + Math.min(...found);
  }
  return bytes.length;
}

/** Where the line `count` lines after the one that holds `from` starts, or the end of the bytes. */
export function afterLine(bytes: Buffer, from: number, count = 1): number {
  let at = from;
  for (let passed = 0; passed < count && at < bytes.length; passed++) {
    at = lineEnd(bytes, at);
    at += bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1;
  }
  return Math.min(at, bytes.length);
}

export function countLineEnds(bytes: Buffer, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) count++;
  return count;
}
