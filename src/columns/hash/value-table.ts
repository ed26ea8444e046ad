import { inOut } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import type { Validity } from "../arrays/rows.js";
import { NO_ROWS } from "../arrays/rows.js";
import { listKey } from "../vectors/column.js";
import { ListVector } from "../vectors/list-vector.js";
import { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import type { Vector } from "../vectors/vector.js";
import type { SharedTable } from "./hash-table.js";
import { HashTable, IdCounter } from "./hash-table.js";

/** Numbers the distinct values of vectors of one kind. -0 equals 0, NaN equals itself, and 1 equals 1.0. */
export class ValueTable {
  private readonly table: HashTable;
  /** `id + 1` for the whole numbers below its length, which need no hashing. Sized once, by the first vector. */
  private readonly small = new Region(Int32Array);
  private sharedSmall: Int32Array | undefined;

  constructor(private readonly counter = new IdCounter()) {
    this.table = new HashTable(counter);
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
    return this.table.byteLength + this.small.byteLength;
  }

  share(): SharedValues {
    return { table: this.table.share(), small: this.small.reserve() };
  }

  adopt({ table, small }: SharedValues): this {
    this.table.adopt(table);
    this.sharedSmall = small.length > 0 ? small : undefined;
    return this;
  }

  free(): void {
    this.table.free();
    this.small.free();
  }

  private textIds(text: StringVector, missing: Int32Array, insert: boolean): Int32Array {
    const { bytes, starts, ends, valid, length } = text.forKernels();
    return this.table.lookUp("textIds", length, starts, insert, [inOut(missing), bytes, starts, ends, valid]);
  }

  private numberIds(
    { values, residual, valid, length }: NumberVector,
    missing: Int32Array,
    insert: boolean,
  ): Int32Array {
    const size = this.sharedSmall?.length ?? (this.small.length || smallCountFor(values, valid));
    const small = this.sharedSmall ?? this.small.reserve(size);
    const keys = [inOut(missing), values, residual, valid, insert ? inOut(small) : small, size];
    return this.table.lookUp("numberIds", length, values, insert, keys);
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

/** Room for the numbers that a sample suggests, unless they lie so far apart that most of it would go unused. */
function smallCountFor(values: Float64Array, valid: Validity): number {
  let most = 0;
  for (let row = 0; row < values.length; row += 1 + (values.length >> 8)) {
    if (valid === null || valid[row] === 1) most = Math.max(most, values[row]);
  }
  const limit = Math.max(Math.min(values.length * 64, 1 << 20), Math.min(values.length * 8, 1 << 26));
  return most < limit ? Math.ceil(most * 1.125) + 16 : 1;
}

export function listKeys(lists: ListVector): StringVector {
  return StringVector.from(lists.toArray().map((list) => (Array.isArray(list) ? listKey(list) : null)));
}
