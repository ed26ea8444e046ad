import type { Validity } from "../../columns/arrays/rows.js";
import { Cell, exactOf } from "../../columns/types/scalar-type.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { exactInts, overflow } from "../core/exact-ints.js";
import type { GroupedRows } from "../core/function-kinds.js";
import { Summary, validFrom } from "./accumulator.js";

export class Count extends Summary {
  constructor() {
    super(1);
  }

  /** The operand has done its work once its missing rows are gone. */
  override add(rows: GroupedRows): void {
    super.add(rows, []);
  }

  protected fold(groups: Int32Array): void {
    const { cells } = this;
    for (let row = 0; row < groups.length; row++) cells[groups[row]]++;
  }

  protected combine(at: number, other: Float64Array): void {
    this.cells[at] += other[0];
  }

  protected result(size: number): Column {
    return new NumberVector("int", this.cells.subarray(0, size));
  }
}

/** Cells: the total, and its rounding error. */
export class Sum extends Summary {
  constructor() {
    super(2);
  }

  protected fold(groups: Int32Array, [{ values, residual }]: readonly NumberVector[]): void {
    const { cells } = this;
    for (let row = 0; row < groups.length; row++) addTo(cells, groups[row] * 2, values[row]);
    if (residual !== null) for (let row = 0; row < groups.length; row++) cells[groups[row] * 2 + 1] += residual[row];
  }

  protected combine(at: number, other: Float64Array): void {
    addTo(this.cells, at, other[0]);
    this.cells[at + 1] += other[1];
  }

  protected result(size: number): Column {
    return totalsOf(this.cell(0, size), this.cell(1, size), this.sawFloat);
  }
}

/** Cells: the total, its rounding error, and the count. */
export class Mean extends Summary {
  constructor() {
    super(3);
  }

  protected fold(groups: Int32Array, [{ values, residual }]: readonly NumberVector[]): void {
    const { cells } = this;
    for (let row = 0; row < groups.length; row++) {
      const at = groups[row] * 3;
      addTo(cells, at, values[row]);
      cells[at + 2]++;
    }
    if (residual !== null) for (let row = 0; row < groups.length; row++) cells[groups[row] * 3 + 1] += residual[row];
  }

  protected combine(at: number, other: Float64Array): void {
    addTo(this.cells, at, other[0]);
    this.cells[at + 1] += other[1];
    this.cells[at + 2] += other[2];
  }

  protected result(size: number): Column {
    return meansOf(this.cell(0, size), this.cell(1, size), this.cell(2, size));
  }
}

/**
 * Adds to the total in `cells[at]`, and what that rounded away to `cells[at + 1]`. Knuth's two-sum finds the error
 * exactly and without a branch. For ints the errors are small whole numbers, so the two cells hold the exact sum.
 */
export function addTo(cells: Float64Array, at: number, value: number): void {
  const before = cells[at];
  const total = before + value;
  const taken = total - before;
  cells[at] = total;
  cells[at + 1] += before - (total - taken) + (value - taken);
}

/** Sums from the two cells that `addTo` keeps. It overwrites `totals`. */
export function totalsOf(
  totals: Float64Array,
  errors: Float64Array,
  isFloat: boolean,
  valid: Validity = null,
): NumberVector {
  if (!isFloat && !totals.every((total, i) => Number.isSafeInteger(total + errors[i])))
    return exactInts(totals.length, (i) => (valid?.[i] === 0 ? null : exactOf(totals[i], errors[i])));
  // Beside an infinite total the error is NaN, and means nothing.
  for (let i = 0; i < totals.length; i++) if (Number.isFinite(totals[i])) totals[i] += errors[i];
  return new NumberVector(isFloat ? "float" : "int", totals, valid);
}

export function meansOf(totals: Float64Array, errors: Float64Array, counts: Float64Array): NumberVector {
  const { values } = totalsOf(totals, errors, true);
  for (let i = 0; i < values.length; i++) values[i] /= counts[i];
  return new NumberVector("float", values, validFrom(counts));
}

/**
 * Cells: the product, its residual, and whether there was a value. An int product past 64 bits goes on as a float with a
 * rest of NaN, since a later 0 or a later float would make the overflow moot.
 */
export class Product extends Summary {
  private readonly exact = new Cell();

  constructor() {
    super(3);
  }

  protected fold(groups: Int32Array, [x]: readonly NumberVector[]): void {
    for (let row = 0; row < groups.length; row++) this.multiply(groups[row] * 3, x.values[row], x.residualAt(row));
  }

  protected combine(at: number, other: Float64Array): void {
    if (other[2] === 1) this.multiply(at, other[0], other[1]);
  }

  protected result(size: number): Column {
    const [products, residuals, seen] = [0, 1, 2].map((cell) => this.cell(cell, size));
    if (this.sawFloat) return new NumberVector("float", products, validFrom(seen));
    if (residuals.some(Number.isNaN)) throw overflow();
    return exactInts(size, (group) => (seen[group] === 1 ? exactOf(products[group], residuals[group]) : null));
  }

  private multiply(at: number, value: number, residual: number): void {
    const { cells, exact } = this;
    const before = cells[at + 2] === 1 ? cells[at] : 1;
    const product = before * value;
    if (this.sawFloat || Number.isSafeInteger(product)) exact.set(product);
    else if (before === 0 || value === 0) exact.set(0);
    else if (
      Number.isNaN(cells[at + 1] + residual) ||
      !exact.setExact(exactOf(before, cells[at + 1]) * exactOf(value, residual))
    ) {
      exact.value = product;
      exact.residual = Number.NaN;
    }
    cells[at] = exact.value;
    cells[at + 1] = exact.residual;
    cells[at + 2] = 1;
  }
}

/** `any` and `all`, in three-valued logic. Cells: how many values were false, true and missing. */
export class Quantifier extends Summary {
  constructor(private readonly decisive: 0 | 1) {
    super(3);
  }

  protected fold(groups: Int32Array, [x]: readonly NumberVector[]): void {
    const { cells } = this;
    for (let row = 0; row < groups.length; row++) cells[groups[row] * 3 + (x.has(row) ? x.values[row] : 2)]++;
  }

  protected combine(at: number, other: Float64Array): void {
    for (let cell = 0; cell < 3; cell++) this.cells[at + cell] += other[cell];
  }

  protected result(size: number): Column {
    const { decisive } = this;
    const [settling, others, missing] = [decisive, 1 - decisive, 2].map((cell) => this.cell(cell, size));
    const known = settling.map((count, group) => count + (missing[group] === 0 ? others[group] : 0));
    return new NumberVector(
      "bool",
      settling.map((count) => (count > 0 ? decisive : 1 - decisive)),
      validFrom(known),
    );
  }
}
