import { owned } from "../../kernels/arena.js";
import { anyInHeap } from "../../kernels/heap.js";
import { positionIn } from "../arrays/positions.js";
import { gatherInts, gatherValidity, type Validity } from "../arrays/rows.js";
import type { Value } from "../types/names.js";
import { Column } from "./column.js";

/** Lists as spans of a column of items. As with strings, taking rows copies no items. */
export class ListVector extends Column {
  readonly type = "list";
  readonly length: number;

  constructor(
    readonly items: Column,
    readonly starts: Int32Array,
    /** A missing row has an empty span. */
    readonly ends: Int32Array,
    readonly valid: Validity = null,
  ) {
    super();
    this.length = starts.length;
  }

  /** Lists that lie end to end: row i spans `offsets[i]` to `offsets[i + 1]`. */
  static fromOffsets(items: Column, offsets: Int32Array, valid: Validity = null): ListVector {
    return new ListVector(items, offsets.subarray(0, offsets.length - 1), offsets.subarray(1), valid);
  }

  has(row: number): boolean {
    return this.valid === null || this.valid[row] === 1;
  }

  get(position: number): Value[] | null {
    const row = positionIn(this.length, position);
    if (!this.has(row)) return null;
    const start = this.starts[row];
    return Array.from({ length: this.ends[row] - start }, (_, i) => this.items.get(start + i));
  }

  take(rows: Int32Array): ListVector {
    const valid = gatherValidity(this.valid, rows);
    return new ListVector(this.items, gatherInts(this.starts, rows, 0), gatherInts(this.ends, rows, 0), valid);
  }

  override get isBorrowed(): boolean {
    return anyInHeap(this.starts, this.ends, this.valid) || this.items.isBorrowed;
  }

  /** The same lists, whose items are just those of the rows, in row order. */
  override compact(): ListVector {
    const { starts, ends, length } = this;
    const offsets = new Int32Array(length + 1);
    for (let row = 0; row < length; row++) offsets[row + 1] = offsets[row] + ends[row] - starts[row];
    const isWhole = offsets[length] === this.items.length && starts.every((start, row) => start === offsets[row]);
    if (isWhole) return ListVector.fromOffsets(this.items.compact(), offsets, owned(this.valid));
    const used = new Int32Array(offsets[length]);
    for (let row = 0, to = 0; row < length; row++) {
      for (let item = starts[row]; item < ends[row]; item++) used[to++] = item;
    }
    return ListVector.fromOffsets(this.items.take(used).compact(), offsets, owned(this.valid));
  }

  override get byteLength(): number {
    return this.items.byteLength + this.length * 9;
  }
}
