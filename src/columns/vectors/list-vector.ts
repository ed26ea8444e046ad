import { beside, owned } from "../../kernels/arena.js";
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
  withOwnItems(): ListVector {
    const { items, starts, ends, valid, length } = this;
    const offsets = beside(Int32Array, length + 1, starts);
    let isWhole = true;
    offsets[0] = 0;
    for (let row = 0; row < length; row++) {
      offsets[row + 1] = offsets[row] + ends[row] - starts[row];
      isWhole &&= starts[row] === offsets[row];
    }
    if (isWhole && offsets[length] === items.length) return ListVector.fromOffsets(items, offsets, valid);
    const used = beside(Int32Array, offsets[length], starts);
    for (let row = 0, to = 0; row < length; row++) {
      for (let item = starts[row]; item < ends[row]; item++) used[to++] = item;
    }
    return ListVector.fromOffsets(items.take(used), offsets, valid);
  }

  override compact(): ListVector {
    const { items, starts, valid, length } = this.withOwnItems();
    const offsets = owned(new Int32Array(starts.buffer, starts.byteOffset, length + 1));
    return ListVector.fromOffsets(items.compact(), offsets, owned(valid));
  }

  override get byteLength(): number {
    return this.items.byteLength + this.length * 9;
  }
}
