import { CR, LF } from "../../columns/bytes/ascii.js";
import { call, resultOf } from "../../kernels/call.js";
import type { Framer } from "../../stream/blocks/framing.js";

/** Frames up to `most` whole lines. No JSON value holds a raw line end, so quotes need no attention. */
export function lineFramer(most = Infinity): Framer {
  return (bytes, isAll) => {
    if (bytes.length === 0) return { end: 0, lines: 0 };
    // To the CSV kernel, with no quote and a line feed for a delimiter, each line is a record.
    call("passRecords", bytes, 0, bytes.length, LF, -1, Math.min(most, 2 ** 30));
    const [end, lines] = [resultOf("scanEnd"), resultOf("scanLines")];
    return isAll && lines < most && bytes.at(-1) === CR ? { end: bytes.length, lines: lines + 1 } : { end, lines };
  };
}

const BLOCK_CELLS = 1 << 21;

/** Short blocks keep wide, sparse records from making huge batches, and keep faults past the limit unseen. */
export function jsonFramer(columns: number, limit = Infinity): Framer {
  return lineFramer(Math.max(1, Math.min(Math.floor(BLOCK_CELLS / columns), limit)));
}
