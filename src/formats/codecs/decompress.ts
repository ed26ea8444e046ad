import { createRequire } from "node:module";
import { allocate } from "../../columns/bytes/byte-buffer.js";
import { check, span } from "../faults.js";

/** Decompresses bytes that must come to exactly `size`. */
export type Codec = (bytes: Buffer, size: number) => Buffer;

// Columns are decoded on demand, where nothing can be awaited.
const load = createRequire(import.meta.url);

/** An LZ4 frame. The blocks are walked here, because lz4js's frame decoder garbles linked ones, which Polars writes. */
export function unLz4Frame(bytes: Buffer, size: number): Buffer {
  const { decompressBlock }: Lz4 = load("lz4js");
  const out = room(bytes, size, LZ4_RATIO);
  check(bytes.readUInt32LE(0) === 0x184d2204, "an LZ4 frame does not start as one");
  const flags = bytes.readUInt8(4);
  const [blockChecksum, contentSize, dictionaryId] = [flags & 16 ? 4 : 0, flags & 8 ? 8 : 0, flags & 1 ? 4 : 0];
  let written = 0;
  for (let at = 7 + contentSize + dictionaryId; bytes.readUInt32LE(at) !== 0; ) {
    const isStored = bytes.readInt32LE(at) < 0;
    const block = span(bytes, at + 4, bytes.readInt32LE(at) & 0x7fffffff);
    if (isStored) out.set(block, written);
    written = isStored ? written + block.length : decompressBlock(block, out, 0, block.length, written);
    at += 4 + block.length + blockChecksum;
  }
  check(written === size, WRONG_SIZE);
  return out;
}

export function unLz4Block(bytes: Buffer, size: number): Buffer {
  const { decompressBlock }: Lz4 = load("lz4js");
  const out = room(bytes, size, LZ4_RATIO);
  check(decompressBlock(bytes, out, 0, bytes.length, 0) === size, WRONG_SIZE);
  return out;
}

/** Zstandard. fzstd allocates whatever a frame's header asks for, so the header is checked against `size`. */
export function unZstd(bytes: Buffer, size: number): Buffer {
  const { decompress, Decompress }: typeof import("fzstd") = load("fzstd");
  const out = room(bytes, size, ZSTD_RATIO);
  const { window, contentSize = 0 } = zstdHeader(bytes);
  check(contentSize <= size, WRONG_SIZE);
  if (contentSize === size) {
    // With the whole output for its window, fzstd has no window to slide.
    decompress(bytes, new Uint8Array(out.buffer, 0, size).fill(0));
    return out;
  }
  let written = 0;
  new Decompress((block) => {
    out.set(block, written);
    written += block.length;
  }).push(window > size ? withWindow(bytes, size) : bytes, true);
  check(written === size, WRONG_SIZE);
  return out;
}

/** Refuses a size that the codec, which expands its input `ratio` times at most, could not reach. */
export function checkRatio(bytes: Buffer, size: number, ratio: number): void {
  check(size >= 0 && size <= bytes.length * ratio, WRONG_SIZE);
}

export const WRONG_SIZE = "compressed bytes do not come to their stated size";
export const LZ4_RATIO = 255;
const ZSTD_RATIO = 1 << 15;

interface Lz4 {
  /** Returns where the output ended. Output that does not fit is dropped. */
  decompressBlock(source: Uint8Array, target: Uint8Array, start: number, size: number, at: number): number;
}

function room(bytes: Buffer, size: number, ratio: number): Buffer {
  checkRatio(bytes, size, ratio);
  return allocate(size);
}

function zstdHeader(bytes: Buffer): { window: number; contentSize: number | undefined } {
  const flags = bytes.readUInt8(4);
  check(bytes.readUInt32LE(0) === 0xfd2fb528 && (flags & 3) === 0, "a zstd frame does not start as one");
  const isOneSegment = (flags & 32) !== 0;
  const stated = span(bytes, isOneSegment ? 5 : 6, [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6]);
  const size = stated.reduceRight((sum, byte) => sum * 256 + byte, 0) + (stated.length === 2 ? 256 : 0);
  const window = isOneSegment ? size : 2 ** (10 + (bytes[5] >> 3)) * (1 + (bytes[5] & 7) / 8);
  return { window, contentSize: stated.length === 0 ? undefined : size };
}

/** The frame with the smallest window that covers `size` bytes, which is as far back as any of them can refer. */
function withWindow(frame: Buffer, size: number): Buffer {
  const copy = Buffer.from(frame);
  copy[5] = Math.max(0, Math.ceil(Math.log2(size)) - 10) << 3;
  return copy;
}
