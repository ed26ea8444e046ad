import { owned } from "../../kernels/arena.js";
import { anyInHeap } from "../../kernels/heap.js";
import { positionIn } from "../arrays/positions.js";
import { gatherFloats, gatherValidity, tidyValidity, trimmed, type Validity } from "../arrays/rows.js";
import type { ByteBuffer } from "../bytes/byte-buffer.js";
import { type ScalarName, scalarType } from "../types/index.js";
import type { Value } from "../types/names.js";
import type { Cell, ScalarType } from "../types/scalar-type.js";
import { Column } from "./column.js";

/** Plain storage for every fixed-width type. `ScalarType` explains `values` and `residual`. */
export class NumberVector extends Column {
  readonly length: number;
  readonly type: ScalarName;
  readonly scalar: ScalarType<ScalarName>;

  constructor(
    /** A name stands for the type with its default parameters. */
    type: ScalarName | ScalarType<ScalarName>,
    /** A missing row may hold any number. */
    readonly values: Float64Array,
    readonly valid: Validity = null,
    /** `null` unless the column has, or had before rows were dropped, a number that a float would round. */
    readonly residual: Int16Array | null = null,
  ) {
    super();
    this.length = values.length;
    this.scalar = typeof type === "string" ? scalarType(type) : type;
    this.type = this.scalar.name;
  }

  override get dataType(): ScalarType<ScalarName> {
    return this.scalar;
  }

  /** A column in which every row is missing. */
  static missing(length: number, type: ScalarName | ScalarType<ScalarName> = "null"): NumberVector {
    return new NumberVector(type, new Float64Array(length), new Uint8Array(length));
  }

  has(row: number): boolean {
    return this.valid === null || this.valid[row] === 1;
  }

  residualAt(row: number): number {
    return this.residual === null ? 0 : this.residual[row];
  }

  get(position: number): Value {
    const row = positionIn(this.length, position);
    return this.has(row) ? this.scalar.toValue(this.values[row], this.residualAt(row)) : null;
  }

  /** The standard spelling of a row that is not missing. */
  format(row: number): string {
    return this.scalar.format(this.values[row], this.residualAt(row));
  }

  /** Appends `format(row)`. */
  print(out: ByteBuffer, row: number): void {
    out.text(this.format(row));
  }

  take(rows: Int32Array): NumberVector {
    const { residual } = this;
    return new NumberVector(
      this.scalar,
      gatherFloats(this.values, rows),
      gatherValidity(this.valid, rows),
      residual && Int16Array.from(rows, (row) => (row < 0 ? 0 : residual[row])),
    );
  }

  override window(start: number, end: number): NumberVector {
    const { values, valid, residual } = this;
    const ownValid = valid && tidyValidity(valid.subarray(start, end));
    return new NumberVector(this.scalar, values.subarray(start, end), ownValid, residual?.slice(start, end));
  }

  override get isBorrowed(): boolean {
    return anyInHeap(this.values, this.valid);
  }

  override compact(): NumberVector {
    const { values, valid, residual } = this;
    const [ownValues, ownValid] = [trimmed(owned(values)), valid && trimmed(owned(valid))];
    return ownValues === values && ownValid === valid
      ? this
      : new NumberVector(this.scalar, ownValues, ownValid, residual);
  }

  override get byteLength(): number {
    return this.length * (8 + (this.valid ? 1 : 0) + (this.residual ? 2 : 0));
  }
}

/** Fills a `NumberVector` of known length in any order. It allocates a mask or a residual only once one is needed. */
export class NumberSlots {
  private residual: Int16Array | null = null;

  readonly values: Float64Array;

  /** Takes a length, or values and a mask that are partly filled in. */
  constructor(
    values: number | Float64Array,
    private valid: Validity = null,
  ) {
    this.values = typeof values === "number" ? new Float64Array(values) : values;
  }

  set(row: number, cell: Cell): void {
    this.values[row] = cell.value;
    if (cell.residual === 0) return;
    this.residual ??= new Int16Array(this.values.length);
    this.residual[row] = cell.residual;
  }

  setMissing(row: number): void {
    this.valid ??= new Uint8Array(this.values.length).fill(1);
    this.valid[row] = 0;
  }

  finish(type: ScalarName | ScalarType<ScalarName>): NumberVector {
    return new NumberVector(type, this.values, this.valid, this.residual);
  }
}
