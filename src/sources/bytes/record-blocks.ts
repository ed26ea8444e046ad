import { setImmediate } from "node:timers/promises";
import { CR, LF } from "../../columns/bytes/ascii.js";
import { allocate, ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import { WeirError } from "../../errors/weir-error.js";
import type { ByteReader } from "./byte-reader.js";

/** Whole records, which end in a line end. Nothing changes their bytes later. */
export interface RecordBlock {
  readonly bytes: Buffer;
  /** The 1-based line on which the block starts. */
  readonly line: number;
  /** The line ends in it, which is at least the number of records. */
  readonly lines: number;
}

/**
 * Finds how much of `bytes`, which start at a record, is whole records; it may leave some for the next call.
 * With `isAll`, no more bytes will come, and a record that waits for more, such as one with an open quote, must end.
 */
export type Framer = (bytes: Buffer, isAll: boolean) => { end: number; lines: number };

export const BLOCK_SIZE = 1 << 19;
export const MAX_ROW_BYTES = 64 * 2 ** 20;

const origins = new WeakMap<Buffer, { path: string; offset: number }>();

/** Where in a regular file a block's bytes stand as they are, but perhaps for a last line end that the file lacks. */
export function originOf(bytes: Buffer): { path: string; offset: number } | undefined {
  return origins.get(bytes);
}

/** Cuts text into blocks that can each be parsed alone, on any thread. */
export async function* recordBlocks(reader: ByteReader, frame: Framer, firstLine = 1): AsyncGenerator<RecordBlock> {
  const blockSize = reader.blockSize ?? BLOCK_SIZE;
  // One byte more, for a last line end that the input lacks.
  let window = new ByteBuffer(blockSize + 1);
  const { path } = reader;
  let offset = reader.position;
  let line = firstLine;
  let size = blockSize;
  for (let hasMore = true; hasMore; ) {
    hasMore = await reader.fill(window, size);
    const last = window.bytes[window.length - 1];
    if (!hasMore && window.length > 0 && last !== LF && last !== CR) window.byte(LF);
    let start = 0;
    let isGivenAway = false;
    while (start < window.length) {
      const rest = window.bytes.subarray(start, window.length);
      let cut = frame(rest, !hasMore);
      if (cut.end === 0 && rest.length > MAX_ROW_BYTES) cut = overlong(rest, frame, reader.file, line);
      if (cut.end === 0) break;
      // A block that is most of the window takes its memory along, and any other is copied.
      const isMost = cut.end * 2 > window.bytes.length;
      const bytes = isMost ? rest.subarray(0, cut.end) : allocate(cut.end);
      if (!isMost) rest.copy(bytes, 0, 0, cut.end);
      isGivenAway ||= isMost;
      if (path !== undefined) origins.set(bytes, { path, offset });
      offset += cut.end;
      yield { bytes, line, lines: cut.lines };
      line += cut.lines;
      start += cut.end;
    }
    const left = window.bytes.subarray(start, window.length);
    // Doubling keeps the time spent on a long row linear in its size.
    size = Math.min(Math.max(blockSize, left.length * 2), MAX_ROW_BYTES + 2);
    if (isGivenAway) window = new ByteBuffer(size + 1);
    window.length = 0;
    window.copy(left, 0, left.length);
    // Files are read synchronously, so let timers, signals and other streams have their turn.
    await setImmediate();
  }
}

/** A quote that is still open after the longest row allowed is a stray one, and costs only its line. */
function overlong(bytes: Buffer, frame: Framer, file: string | undefined, line: number): ReturnType<Framer> {
  const cut = frame(bytes.subarray(0, bytes.lastIndexOf(LF) + 1 || bytes.lastIndexOf(CR, -2) + 1), true);
  if (cut.end > 0) return cut;
  throw rowTooLong(file, line);
}

export function rowTooLong(file: string | undefined, line: number): WeirError {
  const reason = "this row is longer than the limit of 64 MB. Check the format and the line ends.";
  return new WeirError("LIMIT", reason, { file, line });
}
