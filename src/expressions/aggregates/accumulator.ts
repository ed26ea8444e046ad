import { tidyValidity } from "../../columns/arrays/rows.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { call, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";

/** An accumulator that keeps a few numbers for each group, side by side, so that a row touches one cache line. */
export abstract class Summary implements Accumulator {
  private readonly region = new Region(Float64Array);
  /** Whether any operand was a float. It travels as the type of the first column of the state. */
  protected sawFloat = false;

  constructor(private readonly width: number) {}

  /** Takes in rows. The cells of a new group are all 0. */
  protected abstract fold(cells: Float64Array, groups: Int32Array, operands: readonly NumberVector[]): void;
  /** Takes in the groups of another accumulator, with an array for each of their cells. */
  protected abstract combine(cells: Float64Array, groups: Int32Array, state: readonly Float64Array[]): void;
  protected abstract result(cells: Float64Array, size: number): Column;

  add({ groups, size }: GroupedRows, operands: readonly Column[]): void {
    const numbers = operands.map(numbersIn);
    this.fold(this.reserve(size, operands), groups, numbers);
  }

  state(size: number): Column[] {
    const typeOf = (cell: number) => (cell > 0 || this.sawFloat ? "float" : "int");
    return Array.from({ length: this.width }, (_, cell) => new NumberVector(typeOf(cell), this.cell(cell, size)));
  }

  merge(groups: Int32Array, size: number, state: readonly Column[]): void {
    const columns = state.map((column) => numbersIn(column).values);
    this.combine(this.reserve(size, state.slice(0, 1)), groups, columns);
  }

  forget(group: number): void {
    this.region.reserve().fill(0, group * this.width, (group + 1) * this.width);
  }

  finish(size: number): Column {
    return this.result(this.reserve(size), size);
  }

  get byteLength(): number {
    return this.region.byteLength;
  }

  free(): void {
    this.region.free();
  }

  /** One of the cells, for every group. */
  protected cell(index: number, size: number): Float64Array {
    return cellOfEach(this.reserve(size), this.width, index, size);
  }

  private reserve(size: number, operands: readonly Column[] = []): Float64Array {
    this.sawFloat ||= operands.some((operand) => operand.type === "float");
    return this.region.reserve(size * this.width);
  }
}

/** One cell of each of `size` groups, whose `width` cells lie side by side. */
export function cellOfEach(cells: Float64Array, width: number, index: number, size: number): Float64Array {
  const values = new Float64Array(size);
  call("everyNth", cells.subarray(index), width, size, out(values));
  return values;
}

/** A column that is known to hold a fixed-width type. */
export function numbersIn(column: Column): NumberVector {
  const vector = vectorOf(column);
  if (vector instanceof NumberVector) return vector;
  throw new Error(`numbers were expected, not ${vector.type}`);
}

export function positionsOf({ groups, position, offsets }: GroupedRows): Float64Array {
  const positions = new Float64Array(groups.length);
  for (let row = 0; row < positions.length; row++) positions[row] = position + (offsets ? offsets[row] : row);
  return positions;
}

/** Valid where a count is not 0. */
export function validFrom(counts: Float64Array): Uint8Array | null {
  const valid = new Uint8Array(counts.length);
  for (let group = 0; group < valid.length; group++) valid[group] = +(counts[group] > 0);
  return tidyValidity(valid);
}
