import { Readable } from "node:stream";

/** A stream of some bytes, cut into pieces of the given sizes, which repeat. */
export function inPieces(bytes, ...sizes) {
  const pieces = [];
  for (let at = 0; at < bytes.length; at += pieces.at(-1).length) {
    pieces.push(bytes.subarray(at, at + sizes[pieces.length % sizes.length]));
  }
  return Readable.from(pieces);
}
