import { positionIn } from "../arrays/positions.js";
import { gatherValidity, type Validity } from "../arrays/rows.js";
import type { Value } from "../types/names.js";
import { Column } from "./column.js";
import { NumberVector } from "./number-vector.js";

type SmallInts = Int8Array | Int16Array | Int32Array;

/**
 * Compact storage for ints or bools, in 1, 2 or 4 bytes each instead of 8. It decodes to a `NumberVector` for kernels.
 */
export class NarrowVector extends Column {
  readonly length: number;

  constructor(
    readonly type: "int" | "bool",
    readonly values: SmallInts,
    readonly valid: Validity,
  ) {
    super();
    this.length = values.length;
  }

  get(position: number): Value {
    const row = positionIn(this.length, position);
    if (this.valid?.[row] === 0) return null;
    return this.type === "bool" ? this.values[row] === 1 : this.values[row];
  }

  take(rows: Int32Array): NumberVector {
    const { values } = this;
    const taken = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) taken[i] = rows[i] < 0 ? 0 : values[rows[i]];
    return new NumberVector(this.type, taken, gatherValidity(this.valid, rows));
  }

  override decode(): NumberVector {
    return new NumberVector(this.type, new Float64Array(this.values), this.valid);
  }

  override get byteLength(): number {
    return this.values.byteLength + (this.valid?.byteLength ?? 0);
  }
}

/** The column in fewer bytes if it holds bools or ints of up to 32 bits, and otherwise as it is. */
export function narrowed(column: Column): Column {
  if (!(column instanceof NumberVector) || (column.type !== "int" && column.type !== "bool")) return column;
  const { values, valid } = column;
  let bound = 0;
  for (let row = 0; row < values.length; row++) {
    if (valid === null || valid[row] === 1) bound = Math.max(bound, values[row], -1 - values[row]);
  }
  if (bound >= 2 ** 31) return column;
  const Ints = bound < 2 ** 7 ? Int8Array : bound < 2 ** 15 ? Int16Array : Int32Array;
  return new NarrowVector(column.type, new Ints(values), valid);
}
