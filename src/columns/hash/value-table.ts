import { inOut } from "../../kernels/call.js";
import { isInHeap } from "../../kernels/heap.js";
import { NO_ROWS } from "../arrays/rows.js";
import { listKey } from "../vectors/column.js";
import { ListVector } from "../vectors/list-vector.js";
import { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import type { Vector } from "../vectors/vector.js";
import type { SharedTable } from "./hash-table.js";
import { HashTable, IdCounter } from "./hash-table.js";
import { RecentKeys } from "./recent-keys.js";
import { SmallNumbers } from "./small-numbers.js";

/** Numbers the distinct values of vectors of one kind. -0 equals 0, NaN equals itself, and 1 equals 1.0. */
export class ValueTable {
  private readonly table: HashTable;
  private readonly small: SmallNumbers;
  private readonly recent = new RecentKeys();

  /** With `spellsInts`, text is likely to be integers. */
  constructor(
    private readonly counter = new IdCounter(),
    private readonly spellsInts = false,
  ) {
    this.table = new HashTable(counter);
    this.small = new SmallNumbers(this.table);
  }

  /** Each row's id. A new value takes the next id if `insert`, and gives -1 otherwise. */
  ids(vector: Vector, insert: boolean): Int32Array {
    if (vector.length === 0) return NO_ROWS;
    const missing = Int32Array.of(this.counter.missing + 1);
    const ids =
      vector instanceof NumberVector
        ? this.numberIds(vector, missing, insert)
        : this.textIds(vector instanceof ListVector ? listKeys(vector) : vector, missing, insert);
    this.counter.missing = missing[0] - 1;
    return ids;
  }

  get byteLength(): number {
    return this.table.byteLength + this.small.byteLength + this.recent.byteLength;
  }

  share(): SharedValues {
    return { table: this.table.share(), small: this.small.share() };
  }

  adopt({ table, small }: SharedValues): this {
    this.table.adopt(table);
    this.small.adopt(small);
    return this;
  }

  free(): void {
    this.table.free();
    this.small.free();
    this.recent.free();
  }

  private textIds(column: StringVector, missing: Int32Array, insert: boolean): Int32Array {
    const text = column.forKernels();
    const lookUp = (rows: StringVector) => this.tabledTextIds(rows, missing, insert);
    return isInHeap(text.bytes) && this.recent.suits(text.length, this.counter.size)
      ? this.recent.ids(text, lookUp)
      : lookUp(text);
  }

  private tabledTextIds(text: StringVector, missing: Int32Array, insert: boolean): Int32Array {
    const { bytes, starts, ends, valid, length } = text;
    const numberAt = (row: number) => (ends[row] - starts[row] > 8 ? 0 : Number(text.format(row)));
    if (insert && this.spellsInts) this.small.growFor(length, numberAt, this.counter.size);
    const keys = [inOut(missing), bytes, starts, ends, valid];
    return this.small.whileOpen(insert, () => this.table.lookUp("textIds", length, starts, insert, keys));
  }

  private numberIds(numbers: NumberVector, missing: Int32Array, insert: boolean): Int32Array {
    const { values, residual, valid, length } = numbers;
    if (insert) this.small.growFor(length, (row) => (numbers.has(row) ? values[row] : 0), this.counter.size);
    const keys = [inOut(missing), values, residual, valid];
    return this.small.whileOpen(insert, () => this.table.lookUp("numberIds", length, values, insert, keys));
  }
}

/** The ids of one vector's values, and how many those are, missing included. */
export function distinctIds(vector: Vector): { ids: Int32Array; count: number; missing: number } {
  const counter = new IdCounter();
  const table = new ValueTable(counter);
  const ids = table.ids(vector, true);
  table.free();
  return { ids, count: counter.size, missing: counter.missing };
}

export interface SharedValues {
  readonly table: SharedTable;
  readonly small: Int32Array;
}

export function listKeys(lists: ListVector): StringVector {
  return StringVector.from(lists.toArray().map((list) => (Array.isArray(list) ? listKey(list) : null)));
}
