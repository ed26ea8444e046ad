import { call, isWorthLending, out } from "../../kernels/call.js";
import { anyInHeap, isInHeap } from "../../kernels/heap.js";
import { positionIn } from "../arrays/positions.js";
import { PREFETCHED_ROWS, prefetchSpans } from "../arrays/prefetch.js";
import { concatValidity, gatherInts, gatherValidity, grown, tidyValidity, type Validity } from "../arrays/rows.js";
import { allocate, ByteBuffer, copyBytes, copyWords, SLACK, viewOf } from "../bytes/byte-buffer.js";
import { Column } from "./column.js";

/** Strings as spans of UTF-8. The spans may lie anywhere in `bytes`, so taking rows copies no text. */
export class StringVector extends Column {
  readonly type = "string";
  readonly length: number;

  constructor(
    readonly bytes: Buffer,
    readonly starts: Int32Array,
    /** A missing row has an empty span. */
    readonly ends: Int32Array,
    readonly valid: Validity = null,
  ) {
    super();
    this.length = starts.length;
  }

  /** Strings that lie end to end: row i spans `offsets[i]` to `offsets[i + 1]`. */
  static fromOffsets(bytes: Buffer, offsets: Int32Array, valid: Validity = null): StringVector {
    return new StringVector(bytes, offsets.subarray(0, offsets.length - 1), offsets.subarray(1), valid);
  }

  static from(strings: Iterable<string | null>): StringVector {
    const builder = new StringBuilder();
    for (const text of strings) builder.push(text);
    return builder.finish();
  }

  /** The parts' rows, copied end to end. */
  static concat(parts: readonly StringVector[]): StringVector {
    const size = parts.reduce((sum, part) => sum + part.textLength, 0);
    const bytes = allocate(size + SLACK);
    const offsets = new Int32Array(parts.reduce((rows, part) => rows + part.length, 1));
    let row = 0;
    for (const part of parts) {
      (part.isEndToEnd ? copyAtOnce : isWorthLending(part.bytes, part.length) ? copyByKernel : copySpans)(
        part,
        bytes,
        offsets.subarray(row),
      );
      row += part.length;
    }
    return StringVector.fromOffsets(bytes.subarray(0, size), offsets, concatValidity(parts));
  }

  has(row: number): boolean {
    return this.valid === null || this.valid[row] === 1;
  }

  get(position: number): string | null {
    const row = positionIn(this.length, position);
    return this.has(row) ? this.format(row) : null;
  }

  /** The text of a row, which is empty where it is missing. */
  format(row: number): string {
    return this.bytes.toString("utf8", this.starts[row], this.ends[row]);
  }

  /** Appends `format(row)`. */
  print(out: ByteBuffer, row: number): void {
    out.copy(this.bytes, this.starts[row], this.ends[row]);
  }

  take(rows: Int32Array): StringVector {
    const valid = gatherValidity(this.valid, rows);
    return new StringVector(this.bytes, gatherInts(this.starts, rows, 0), gatherInts(this.ends, rows, 0), valid);
  }

  override window(start: number, end: number): StringVector {
    const { bytes, starts, ends, valid } = this;
    return new StringVector(bytes, starts.subarray(start, end), ends.subarray(start, end), valid?.subarray(start, end));
  }

  /** Whether there are rows, and they come from `fromOffsets`, so that each starts where the one before it ends. */
  private get isEndToEnd(): boolean {
    const { starts, ends } = this;
    return starts.length > 0 && starts.buffer === ends.buffer && starts.byteOffset + 4 === ends.byteOffset;
  }

  /** The bytes that the rows span. */
  get textLength(): number {
    const { starts, ends } = this;
    if (this.isEndToEnd) return ends[ends.length - 1] - starts[0];
    return call("spanBytes", starts, ends, starts.length);
  }

  override get isBorrowed(): boolean {
    return anyInHeap(this.bytes, this.starts, this.ends, this.valid);
  }

  override compact(): StringVector {
    return !this.isBorrowed && this.textLength + SLACK >= this.bytes.buffer.byteLength
      ? this
      : StringVector.concat([this]);
  }

  /** The strings, compacted if they use little of a buffer outside the heap, which a kernel call copies whole. */
  forKernels(): StringVector {
    return isInHeap(this.bytes) || this.bytes.length <= 4096 + this.length * 128 ? this : this.compact();
  }

  override get byteLength(): number {
    return this.bytes.length + this.length * ((this.starts.buffer === this.ends.buffer ? 4 : 8) + (this.valid ? 1 : 0));
  }
}

/** Copies rows to `target` from `offsets[0]` on, and fills in the offsets after that one. */
function copySpans({ bytes, starts, ends }: StringVector, target: Buffer, offsets: Int32Array): void {
  const [from, to] = [viewOf(bytes), viewOf(target)];
  for (let row = 0, at = offsets[0]; row < starts.length; row++) {
    if (row % PREFETCHED_ROWS === 0) prefetchSpans(bytes, starts, ends, row);
    const isShort = ends[row] - starts[row] <= 64;
    at = isShort
      ? copyWords(from, starts[row], ends[row], to, at)
      : copyBytes(bytes, starts[row], ends[row], target, at);
    offsets[row + 1] = at;
  }
}

function copyByKernel(
  { bytes, starts, ends, length, textLength }: StringVector,
  target: Buffer,
  offsets: Int32Array,
): void {
  const [at] = offsets;
  call(
    "copySpans",
    bytes,
    starts,
    ends,
    length,
    at,
    out(offsets.subarray(1, length + 1)),
    out(target.subarray(at, at + textLength)),
  );
}

function copyAtOnce({ bytes, starts, ends }: StringVector, target: Buffer, offsets: Int32Array): void {
  const shift = offsets[0] - starts[0];
  bytes.copy(target, offsets[0], starts[0], ends[ends.length - 1]);
  for (let row = 0; row < ends.length; row++) offsets[row + 1] = ends[row] + shift;
}

/** Accumulates strings. Either `push` one, or write its bytes to `out` and call `end`. */
export class StringBuilder {
  readonly out: ByteBuffer;
  length = 0;
  private offsets: Int32Array;
  private valid: Uint8Array;

  /** The bytes and the rows to expect. */
  constructor(capacity?: number, rows = 14) {
    this.offsets = new Int32Array(rows + 2);
    this.valid = new Uint8Array(rows + 2);
    this.out = new ByteBuffer(capacity);
  }

  push(text: string | null): void {
    if (text !== null) this.out.text(text);
    this.end(text !== null);
  }

  /** Closes a row over the bytes written since the last one. */
  end(present = true): void {
    if (this.length + 2 > this.offsets.length) {
      this.offsets = grown(this.offsets, this.length + 2);
      this.valid = grown(this.valid, this.offsets.length);
    }
    this.valid[this.length++] = present ? 1 : 0;
    this.offsets[this.length] = this.out.length;
  }

  finish(): StringVector {
    const valid = tidyValidity(this.valid.subarray(0, this.length));
    return StringVector.fromOffsets(this.out.written(), this.offsets.subarray(0, this.length + 1), valid);
  }
}
