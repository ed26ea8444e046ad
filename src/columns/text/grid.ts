import { beside, type View } from "../../kernels/arena.js";
import { call, callForText, inOut, out } from "../../kernels/call.js";
import { anyInHeap } from "../../kernels/heap.js";
import { gatherInts } from "../arrays/rows.js";
import { StringVector } from "../vectors/string-vector.js";

/**
 * Scanned records: the bytes as they were read, and where each field lies. Nothing in it is decoded. Rows stay whole,
 * so a sort or a join moves a record with one copy, however many fields it has.
 */
export interface Grid extends GridShape {
  readonly bytes: Buffer;
  /**
   * `width + 2` numbers for each row: the offset before its first field, the end of each field, and its line, counted from
   * `firstLine`. A field starts one byte after the offset before it, and is missing if it ends there or earlier.
   */
  readonly bounds: Int32Array;
  readonly length: number;
}

export interface GridShape {
  readonly width: number;
  readonly firstLine: number;
  /** The byte between fields, if each row is just its joined fields and only quoted ones hold a quote; else -1. */
  readonly delimiter: number;
  readonly quoting: Quoting | null;
  /** 1 for each field that may be quoted in some row. */
  readonly quotedFields: Uint8Array;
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
    /** Arrays computed from the records are allocated in the same arena as this one. */
    private readonly near: View | null = rows,
  ) {
    this.length = rows === null ? grid.length : rows.length;
  }

  get isBorrowed(): boolean {
    return anyInHeap(this.grid.bytes, this.grid.bounds, this.rows);
  }

  take(rows: Int32Array): GridRows {
    if (this.latest?.rows !== rows) {
      const taken = new GridRows(this.grid, this.rows === null ? rows : gatherInts(this.rows, rows, -1));
      this.latest = { rows, taken };
    }
    return this.latest.taken;
  }

  lineOf(row: number): number {
    const { bounds, width, firstLine } = this.grid;
    const at = this.rows === null ? row : Math.max(this.rows[row], 0);
    return firstLine + bounds[at * (width + 2) + width + 1];
  }

  /** One field of each row, without its quotes. An empty field is missing unless it was quoted. */
  field(index: number): StringVector {
    const { quoting, quotedFields } = this.grid;
    const spans = this.spans(index, index);
    return quoting !== null && quotedFields[index] === 1 ? unquote(spans, quoting) : spans;
  }

  /** The raw bytes of each row from field `first` to field `last`. */
  spans(first: number, last: number): StringVector {
    const { rows, length, near } = this;
    const { bytes, bounds, width } = this.grid;
    const [starts, ends] = [beside(Int32Array, length, near, bounds), beside(Int32Array, length, near, bounds)];
    const valid = beside(Uint8Array, length, near, bounds);
    // Bounds outside the heap are copied for each kernel call, so pass only those of these rows and fields.
    const own = anyInHeap(bounds) ? { bounds, stride: width + 2, rows, first, last } : this.narrowed(first, last);
    const empty = call(
      "fieldSpans",
      own.bounds,
      own.stride,
      own.rows,
      length,
      own.first,
      own.last,
      out(starts),
      out(ends),
      out(valid),
    );
    return new StringVector(bytes, starts, ends, empty > 0 ? valid : null);
  }

  private narrowed(first: number, last: number) {
    const { rows, length } = this;
    const { bounds, width } = this.grid;
    const pairs = new Int32Array(length * 2);
    for (let i = 0; i < length; i++) {
      const at = (rows === null ? i : rows[i]) * (width + 2);
      if (at < 0) continue;
      pairs[i * 2] = bounds[at + first];
      pairs[i * 2 + 1] = bounds[at + last + 1];
    }
    return { bounds: pairs, stride: 2, rows: null, first: 0, last: 0 };
  }
}

/** Trims spans in place to inside their quotes, which spaces may follow. Copies only if a cell has an escape. */
export function unquote(fresh: StringVector, { open, close, escape: escapeByte }: Quoting): StringVector {
  const spans = fresh.forKernels();
  const { bytes, valid, length } = spans;
  // The spans of a compact vector share their offsets, which cannot be narrowed in place.
  const [starts, ends] = spans === fresh ? [spans.starts, spans.ends] : [spans.starts.slice(), spans.ends.slice()];
  const escaped = beside(Uint8Array, length, starts);
  const count = call("trimQuotes", bytes, inOut(starts), inOut(ends), length, open, close, escapeByte, out(escaped));
  const cells = new StringVector(bytes, starts, ends, valid);
  if (count === 0) return cells;
  const offsets = beside(Int32Array, length + 1, starts);
  const text = callForText(
    "removeEscapes",
    cells.textLength,
    [starts],
    bytes,
    starts,
    ends,
    length,
    close,
    escapeByte,
    escaped,
    out(offsets),
  );
  return StringVector.fromOffsets(text, offsets, valid);
}
