import { grown } from "../arrays/rows.js";
import { asBuffer, MAX_BYTES, SLACK } from "../bytes/byte-buffer.js";
import type { Grid, GridRows } from "./grid.js";
import { appendRecords, quotesAlike, recordBytes } from "./grid-copy.js";

/** Other threads can read shared memory without a copy. But the garbage collector is slow to free it. */
export type Memory = ArrayBufferConstructor | SharedArrayBufferConstructor;

/** A grid that grows at the end. */
export class GridBuilder {
  private bytes: Uint8Array;
  private bounds: Int32Array;
  private size = 0;
  private length = 0;
  private shape: Pick<Grid, "width" | "plainDelimiter" | "quoting">;
  /** The line of the first row for as long as the others follow without gaps, and then that of each row. */
  private lines: number | Float64Array;

  /** It starts empty, in the shape of `first`. */
  constructor(
    { width, plainDelimiter, quoting, lines }: Grid,
    private readonly memory: Memory,
  ) {
    this.bytes = new Uint8Array(new memory(0));
    this.bounds = new Int32Array(new memory(0));
    this.shape = { width, plainDelimiter, quoting };
    this.lines = typeof lines === "number" ? lines : 0;
  }

  /** False, with nothing added, if the records have another shape or would not fit. */
  add(records: GridRows): boolean {
    const { grid, rows } = records;
    const { width, plainDelimiter } = this.shape;
    const quoting = this.shape.quoting ?? grid.quoting;
    if (grid.width !== width || !quotesAlike(grid, quoting) || !quotesAlike(this.shape, quoting)) return false;
    const size = this.size + recordBytes(records) + SLACK;
    const slots = (this.length + records.length) * (width + 1);
    if (size > MAX_BYTES / 2 || slots > MAX_BYTES / 8) return false;
    this.bytes = grown(this.bytes, size);
    this.bounds = grown(this.bounds, slots);
    this.size = appendRecords(records, { bytes: asBuffer(this.bytes), bounds: this.bounds }, this.length, this.size);
    this.addLines(records);
    this.length += records.length;
    const isPlain = grid.plainDelimiter === plainDelimiter && !rows?.includes(-1);
    this.shape = { width, quoting, plainDelimiter: isPlain ? plainDelimiter : -1 };
    return true;
  }

  get byteLength(): number {
    return this.size + this.length * ((this.shape.width + 1) * 4 + (typeof this.lines === "number" ? 0 : 8));
  }

  finish(): Grid {
    const { shape, length, lines } = this;
    return {
      bytes: asBuffer(this.bytes.subarray(0, this.size + SLACK)),
      bounds: this.bounds.subarray(0, length * (shape.width + 1)),
      ...shape,
      length,
      lines: typeof lines === "number" ? lines : lines.subarray(0, length),
    };
  }

  private addLines(records: GridRows): void {
    const { length } = this;
    if (typeof this.lines === "number") {
      const first = this.lines;
      if (records.rows === null && records.grid.lines === first + length) return;
      this.lines = grown(new Float64Array(new this.memory(0)), length);
      for (let row = 0; row < length; row++) this.lines[row] = first + row;
    }
    this.lines = grown(this.lines, length + records.length);
    records.copyLines(this.lines, length);
  }
}
