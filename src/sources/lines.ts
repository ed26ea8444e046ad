import { CR, LF } from "../columns/types/ascii.js";

/** Whether a line ends at `at`: with LF, CRLF, CR or the end of the bytes. */
export function isLineEnd(bytes: Buffer, at: number): boolean {
  return at >= bytes.length || bytes[at] === LF || bytes[at] === CR;
}

/** Where the text of the line that holds `from` ends. */
export function lineEnd(bytes: Buffer, from: number): number {
  let at = from;
  while (!isLineEnd(bytes, at)) at++;
  return at;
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
