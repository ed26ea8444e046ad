import { setImmediate } from "node:timers/promises";
import { CR, LF } from "../../columns/bytes/ascii.js";
import { allocate, ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import type { Framer, RecordBlock } from "../../stream/blocks/framing.js";
import { cutBlocks, MAX_ROW_BYTES } from "../../stream/blocks/framing.js";
import type { FileRest } from "../../stream/blocks/source-plan.js";
import { DEFAULT_BATCH_SIZE } from "../../stream/context/context.js";
import type { ByteReader } from "./byte-reader.js";

export const BLOCK_SIZE = 1 << 19;

const origins = new WeakMap<Buffer, { path: string; offset: number }>();

/** The file and offset of a block whose bytes are a verbatim copy, apart from an added final line end. */
export function originOf(bytes: Buffer): { path: string; offset: number } | undefined {
  return origins.get(bytes);
}

/** Cuts text into blocks that can each be parsed alone, on any thread. */
export async function* recordBlocks(
  reader: ByteReader,
  frame: Framer,
  firstLine = 1,
): AsyncGenerator<RecordBlock & { rest?: FileRest }> {
  const blockSize = reader.blockSize ?? BLOCK_SIZE;
  // One byte more, for a last line end that the input lacks.
  let window = new ByteBuffer(blockSize + 1);
  const { path } = reader;
  let offset = reader.position;
  let line = firstLine;
  // Other threads wait until the steps have resolved their columns on the first block, so a large file's is kept small.
  let size = (reader.source?.size ?? 0) > blockSize * 16 ? Math.ceil(blockSize / 4) : blockSize;
  for (let hasMore = true; hasMore; ) {
    hasMore = await reader.fill(window, size);
    const last = window.bytes[window.length - 1];
    if (!hasMore && window.length > 0 && last !== LF && last !== CR) window.byte(LF);
    let start = 0;
    let isGivenAway = false;
    for (const block of cutBlocks(window.written(), frame, !hasMore, line, reader.file)) {
      // A block that fills most of the window takes over its buffer, and any other is copied.
      const isMost = block.bytes.length * 2 > window.bytes.length;
      const bytes = isMost ? block.bytes : allocate(block.bytes.length);
      if (!isMost) block.bytes.copy(bytes);
      isGivenAway ||= isMost;
      if (path !== undefined) origins.set(bytes, { path, offset });
      offset += bytes.length;
      start += bytes.length;
      line += block.lines;
      let isClaimed = false;
      const claim = () => {
        isClaimed = true;
      };
      yield { ...block, bytes, rest: restOf(reader, frame, { offset, line, block }, claim) };
      if (isClaimed) return;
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

/**
 * A range has about the rows of one batch, so that the fixed cost of a batch is spread over as many rows as possible.
 */
const ROWS_IN_RANGE = DEFAULT_BATCH_SIZE * 0.9;
const [LEAST_RANGE, MOST_RANGE] = [1 << 17, 3 << 20];

/** What follows a block in a regular file, unless that is too little to be worth reading by ranges. */
function restOf(
  reader: ByteReader,
  frame: Framer,
  { offset, line, block }: { offset: number; line: number; block: RecordBlock },
  onClaim: () => void,
): FileRest | undefined {
  const { source, file, blockSize = BLOCK_SIZE } = reader;
  if (source === undefined || file === undefined) return undefined;
  const fitting = Math.round((block.bytes.length / block.lines) * ROWS_IN_RANGE);
  let rangeSize = source.rangeSize ?? Math.min(Math.max(fitting, LEAST_RANGE), Math.max(MOST_RANGE, blockSize));
  if (source.size - offset < rangeSize * 2) return undefined;

  return {
    frame,
    claim(isSmall) {
      onClaim();
      if (isSmall && source.rangeSize === undefined)
        rangeSize = Math.min(rangeSize, Math.max(MOST_RANGE / 2, blockSize));
      return { file, descriptor: source.descriptor, start: offset, line, end: source.size, rangeSize };
    },
    onRange: (index) => source.readUpTo(Math.min(offset + (index + 1) * rangeSize, source.size)),
  };
}
