import { checkedSize, MAX_BYTES } from "../../kernels/call.js";

/** A growable byte buffer. Hot loops call `reserve` once, then write to `bytes` and move `length` themselves. */
export class ByteBuffer {
  bytes: Buffer;
  view: DataView;
  length = 0;

  constructor(capacity = 64) {
    this.bytes = allocate(capacity);
    this.view = viewOf(this.bytes);
  }

  /** Makes room for `count` more bytes. It may replace `bytes` and `view`. */
  reserve(count: number): void {
    const needed = this.length + count;
    if (needed <= this.bytes.length) return;
    const larger = allocate(Math.max(needed, Math.min(this.bytes.length * 2, MAX_BYTES)));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = viewOf(larger);
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  /** Appends `source[start..end)`. */
  copy(source: Uint8Array, start: number, end: number): void {
    this.reserve(end - start);
    this.length = copyBytes(source, start, end, this.bytes, this.length);
  }

  /** Appends a string as UTF-8. */
  text(text: string): void {
    if (text.length < 32 && this.ascii(text)) return;
    this.reserve(Buffer.byteLength(text));
    this.length += this.bytes.write(text, this.length);
  }

  /** What was written, without copying it. */
  written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  /** Appends the text if all of it is ASCII. For short text a loop beats a call into the runtime. */
  private ascii(text: string): boolean {
    this.reserve(text.length);
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7f) return false;
      bytes[length + i] = code;
    }
    this.length += text.length;
    return true;
  }
}

/** Uninitialised bytes with a memory block of their own, so that they can move to another thread. */
export function allocate(size: number): Buffer {
  return Buffer.allocUnsafeSlow(checkedSize(size));
}

/** Copies `source[start..end)` to `target` at `at`, and returns where it ended. */
export function copyBytes(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): number {
  if (end - start > 64) {
    target.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), at);
    return at + end - start;
  }
  let to = at;
  for (let from = start; from < end; from++) target[to++] = source[from];
  return to;
}

/** The padding that `copyWords` may write past its last span. */
export const SLACK = 8;

/**
 * Copies a span eight bytes at a time, and returns where it ended. It may write up to `SLACK` bytes too many, which the
 * next copy overwrites.
 */
export function copyWords(source: DataView, start: number, end: number, target: DataView, at: number): number {
  let from = start;
  let to = at;
  if (end + 8 <= source.byteLength) {
    for (; from < end; from += 8, to += 8) {
      target.setInt32(to, source.getInt32(from, true), true);
      target.setInt32(to + 4, source.getInt32(from + 4, true), true);
    }
  } else {
    while (from < end) target.setUint8(to++, source.getUint8(from++));
  }
  return end > start ? at + end - start : at;
}

/** The same memory as a `Buffer`. Kernels see only Buffers, which keeps their call sites monomorphic. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
