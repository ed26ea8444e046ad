import { gatherInts } from "../arrays/rows.js";
import { allocate, copyBytes } from "../bytes/byte-buffer.js";
import { StringVector } from "../vectors/string-vector.js";

/**
 * Scanned records: the bytes as they were read, and where each field lies. Nothing in it is decoded. Rows stay whole,
 * so a sort or a join moves a record with one copy, however many fields it has.
 */
export interface Grid {
  readonly bytes: Buffer;
  /**
   * `width + 1` offsets for each row: the byte before its first field, then the end of each field. A field starts one
   * byte after the offset before it, and is missing if it ends there or earlier.
   */
  readonly bounds: Int32Array;
  readonly width: number;
  readonly length: number;
  /** The byte between fields, provided that each row is its fields joined by it, with no quote anywhere; else -1. */
  readonly plainDelimiter: number;
  /** How fields are quoted, or `null` if none is. */
  readonly quoting: Quoting | null;
  /** The line of each row in its file; a number is that of the first, and says that the others follow without gaps. */
  readonly lines: number | Float64Array;
}

export interface Quoting {
  readonly open: number;
  readonly close: number;
  /** Inside quotes, makes a following `close` or `escape` literal. */
  readonly escape: number;
}

/** Some rows of a grid. The columns of a batch share one, so a selection is composed once for them all. */
export class GridRows {
  readonly length: number;
  /** The latest `take`, which the next column of the batch is about to ask for again. */
  private latest: { rows: Int32Array; taken: GridRows } | undefined;

  constructor(
    readonly grid: Grid,
    /** `null` for all rows in order. Row -1 has every field missing. */
    readonly rows: Int32Array | null = null,
  ) {
    this.length = rows === null ? grid.length : rows.length;
  }

  take(rows: Int32Array): GridRows {
    if (this.latest?.rows !== rows) {
      this.latest = {
        rows,
        taken: new GridRows(this.grid, this.rows === null ? rows : gatherInts(this.rows, rows, -1)),
      };
    }
    return this.latest.taken;
  }

  lineOf(row: number): number {
    const { lines } = this.grid;
    const at = this.rows === null ? row : this.rows[row];
    return typeof lines === "number" ? lines + at : lines[at];
  }

  /** Writes the line of each row to `target`, from `at` on. */
  copyLines(target: Float64Array, at: number): void {
    const { rows, length } = this;
    const { lines } = this.grid;
    if (typeof lines === "number") for (let i = 0; i < length; i++) target[at + i] = lines + (rows ? rows[i] : i);
    else if (rows === null) target.set(lines.subarray(0, length), at);
    else for (let i = 0; i < length; i++) target[at + i] = lines[Math.max(rows[i], 0)];
  }

  /** One field of each row, without its quotes. An empty field is missing unless it was quoted. */
  field(index: number): StringVector {
    const spans = fieldSpans(this.grid, this.rows, this.length, index);
    return this.grid.quoting === null ? spans : unquote(spans, this.grid.quoting);
  }
}

function fieldSpans(
  { bytes, bounds, width }: Grid,
  rows: Int32Array | null,
  length: number,
  index: number,
): StringVector {
  const starts = new Int32Array(length);
  const ends = new Int32Array(length);
  let valid: Uint8Array | null = null;
  for (let i = 0; i < length; i++) {
    const row = rows === null ? i : rows[i];
    const at = row * (width + 1) + index;
    if (row >= 0 && bounds[at + 1] > bounds[at] + 1) {
      starts[i] = bounds[at] + 1;
      ends[i] = bounds[at + 1];
    } else {
      valid ??= new Uint8Array(length).fill(1);
      valid[i] = 0;
    }
  }
  return new StringVector(bytes, starts, ends, valid);
}

/** Narrows fresh spans to what is inside their quotes, which spaces may follow. Text is copied only if some cell holds an escape. */
export function unquote(spans: StringVector, quoting: Quoting): StringVector {
  const { bytes, starts, ends, length } = spans;
  const { open, close, escape: escapeByte } = quoting;
  let escaped: Uint8Array | null = null;
  for (let row = 0; row < length; row++) {
    if (starts[row] === ends[row] || bytes[starts[row]] !== open) continue;
    let end = ends[row] - 1;
    while (bytes[end] !== close && end > starts[row] + 1) end--;
    ends[row] = end;
    let at = ++starts[row];
    while (at < end && bytes[at] !== escapeByte) at++;
    if (at === end) continue;
    escaped ??= new Uint8Array(length);
    escaped[row] = 1;
  }
  return escaped === null ? spans : withoutEscapes(spans, escaped, quoting);
}

function withoutEscapes(cells: StringVector, escaped: Uint8Array, quoting: Quoting): StringVector {
  const { bytes, starts, ends, length } = cells;
  const { close, escape: escapeByte } = quoting;
  const out = allocate(cells.textLength);
  const offsets = new Int32Array(length + 1);
  let to = 0;
  for (let row = 0; row < length; row++) {
    const end = ends[row];
    if (escaped[row] === 0) to = copyBytes(bytes, starts[row], end, out, to);
    else {
      for (let at = starts[row]; at < end; at++) {
        if (bytes[at] === escapeByte && at + 1 < end && (bytes[at + 1] === close || bytes[at + 1] === escapeByte)) at++;
        out[to++] = bytes[at];
      }
    }
    offsets[row + 1] = to;
  }
  return StringVector.fromOffsets(out, offsets, cells.valid);
}
