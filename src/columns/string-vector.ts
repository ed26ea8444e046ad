import { allocate, ByteBuffer, copyBytes } from "./byte-buffer.js";
import { Column } from "./column.js";
import { concatValidity, gatherInts, gatherValidity, grown, tidyValidity, type Validity } from "./rows.js";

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
    const bytes = allocate(parts.reduce((size, part) => size + part.textLength, 0));
    const offsets = new Int32Array(parts.reduce((rows, part) => rows + part.length, 1));
    let row = 0;
    for (const { bytes: source, starts, ends } of parts) {
      for (let i = 0; i < starts.length; i++, row++) {
        offsets[row + 1] = copyBytes(source, starts[i], ends[i], bytes, offsets[row]);
      }
    }
    return StringVector.fromOffsets(bytes, offsets, concatValidity(parts));
  }

  has(row: number): boolean {
    return this.valid === null || this.valid[row] === 1;
  }

  get(row: number): string | null {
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

  /** The bytes that the rows span. */
  get textLength(): number {
    const { starts, ends } = this;
    let size = 0;
    for (let row = 0; row < starts.length; row++) size += ends[row] - starts[row];
    return size;
  }

  override compact(): StringVector {
    return this.textLength >= this.bytes.buffer.byteLength ? this : StringVector.concat([this]);
  }

  override get byteLength(): number {
    return this.bytes.length + this.length * ((this.starts.buffer === this.ends.buffer ? 4 : 8) + (this.valid ? 1 : 0));
  }
}

/** Accumulates strings. Either `push` one, or write its bytes to `out` and call `end`. */
export class StringBuilder {
  readonly out: ByteBuffer;
  length = 0;
  private offsets = new Int32Array(16);
  private valid = new Uint8Array(16);

  constructor(capacity?: number) {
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
