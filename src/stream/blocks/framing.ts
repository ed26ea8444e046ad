import { CR, LF } from "../../columns/bytes/ascii.js";
import { WeirError } from "../../errors/weir-error.js";

/** Whole records, which end in a line end. Nothing changes their bytes later. */
export interface RecordBlock {
  readonly bytes: Buffer;
  /** The 1-based line on which the block starts. */
  readonly line: number;
  /** The number of line ends in the block, which is at least the number of records. */
  readonly lines: number;
  /** The field offsets, if the framer found them while framing. They lie in the same arena as the bytes. */
  readonly scanned?: FoundFields;
}

/** The `bounds` of a grid, its rows, and a 1 for each field that is quoted in some row. */
export interface FoundFields {
  readonly bounds: Int32Array;
  readonly rows: number;
  readonly quoted: Uint8Array;
}

/**
 * Finds a prefix of `bytes` that is whole records, not always the longest. `bytes` start at a record. With `isAll`, no
 * more bytes will come, so an unfinished record, such as one with an open quote, must end.
 */
export type Framer = (bytes: Buffer, isAll: boolean) => { end: number; lines: number; scanned?: FoundFields };

export const MAX_ROW_BYTES = 64 * 2 ** 20;

/**
 * The whole records at the start of some bytes, as blocks that share their memory. `file` is for the error about a row
 * that is too long. That check is skipped if `line` is 0, which means unknown.
 */
export function cutBlocks(bytes: Buffer, frame: Framer, isAll: boolean, line: number, file?: string): RecordBlock[] {
  const blocks: RecordBlock[] = [];
  for (let start = 0, next = line; start < bytes.length; ) {
    const rest = bytes.subarray(start);
    let cut = frame(rest, isAll);
    if (cut.end === 0 && rest.length > MAX_ROW_BYTES && start === 0 && line > 0)
      cut = overlong(rest, frame, file, next);
    if (cut.end === 0) break;
    blocks.push({ bytes: rest.subarray(0, cut.end), line: next, lines: cut.lines, scanned: cut.scanned });
    next += cut.lines;
    start += cut.end;
  }
  return blocks;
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
