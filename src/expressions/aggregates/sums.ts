import { countMissing, type Validity } from "../../columns/arrays/rows.js";
import { exactOf } from "../../columns/types/scalar-type.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { call, inOut, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import { exactInts, overflow } from "../core/exact-ints.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";
import { numbersIn, Summary, validFrom } from "./accumulator.js";
import { ExactSums } from "./exact-sums.js";
import { nearestFloat, ONE } from "./fixed-point.js";

export class Count implements Accumulator {
  readonly takesMask = true;
  private readonly counts = new Region(Float64Array);

  add(
    { groups, size }: Pick<GroupedRows, "groups" | "size">,
    _operands: readonly Column[],
    valid: Validity = null,
  ): void {
    const counts = this.counts.reserve(size);
    if (size === 1) counts[0] += groups.length - countMissing(valid);
    else call("addCounts", inOut(counts), 1, groups, null, valid, groups.length);
  }

  state(size: number): Column[] {
    return [this.finish(size)];
  }

  merge(groups: Int32Array, size: number, [counts]: readonly Column[]): void {
    call("addCounts", inOut(this.counts.reserve(size)), 1, groups, numbersIn(counts).values, null, groups.length);
  }

  finish(size: number): NumberVector {
    return new NumberVector("int", this.counts.copy(size));
  }

  get byteLength(): number {
    return this.counts.byteLength;
  }

  free(): void {
    this.counts.free();
  }
}

export class Sum implements Accumulator {
  readonly takesMask = true;
  protected readonly sums = new ExactSums();
  /** Whether any operand was a float. It travels as the type of the first column of the state. */
  private sawFloat = false;

  add({ groups, size }: GroupedRows, [x]: readonly Column[], valid: Validity = null): void {
    this.sawFloat ||= x.type === "float";
    this.sums.add(groups, size, numbersIn(x), valid);
  }

  state(size: number): Column[] {
    const [first, ...others] = this.sums.state(size);
    return [new NumberVector(this.sawFloat ? "float" : "int", numbersIn(first).values), ...others];
  }

  merge(groups: Int32Array, size: number, state: readonly Column[]): void {
    this.sawFloat ||= state[0].type === "float";
    this.sums.merge(groups, size, state);
  }

  forget(group: number): void {
    this.sums.forget(group);
  }

  finish(size: number): Column {
    const totals = this.sums.totals(size);
    if (this.sawFloat) return new NumberVector("float", totals);
    if (call("areWhole", totals, size, Number.MAX_SAFE_INTEGER)) return new NumberVector("int", totals);
    return exactInts(size, (group) =>
      Number.isSafeInteger(totals[group]) ? totals[group] : this.sums.exact(group) / ONE,
    );
  }

  get byteLength(): number {
    return this.sums.byteLength;
  }

  free(): void {
    this.sums.free();
  }
}

export class Mean extends Sum {
  override finish(size: number): Column {
    const { sums } = this;
    const [means, counts] = [sums.totals(size), sums.counts(size)];
    for (let group = 0; group < size; group++) {
      const isTooLarge = !Number.isFinite(means[group]) && sums.isFinite(group);
      means[group] = isTooLarge
        ? nearestFloat(sums.exact(group), ONE * BigInt(counts[group]))
        : means[group] / counts[group];
    }
    return new NumberVector("float", means, validFrom(counts));
  }
}

/** kernels/assembly/aggregates/products.ts explains the cells. */
export class Product extends Summary {
  constructor() {
    super(4);
  }

  protected fold(cells: Float64Array, groups: Int32Array, [{ values, residual }]: readonly NumberVector[]): void {
    call(
      "multiplyValues",
      inOut(cells),
      groups,
      groups.length,
      values,
      residual && new Float64Array(residual),
      null,
      null,
    );
  }

  protected combine(cells: Float64Array, groups: Int32Array, state: readonly Float64Array[]): void {
    call("multiplyValues", inOut(cells), groups, groups.length, ...state);
  }

  protected result(cells: Float64Array, size: number): Column {
    const [products, lows, seen] = [new Float64Array(size), this.cell(1, size), this.cell(3, size)];
    call("roundProducts", cells, size, out(products));
    if (this.sawFloat) return new NumberVector("float", products, validFrom(seen));
    if (products.some((product) => Math.abs(product) > 2 ** 63)) throw overflow();
    return exactInts(size, (group) => (seen[group] === 1 ? exactOf(products[group], lows[group]) : null));
  }
}

/** `any` and `all`, in three-valued logic. Cells: how many values were false, true and missing. */
export class Quantifier extends Summary {
  constructor(private readonly decisive: 0 | 1) {
    super(3);
  }

  protected fold(cells: Float64Array, groups: Int32Array, [x]: readonly NumberVector[]): void {
    call("countTruths", inOut(cells), groups, x.values, x.valid, groups.length);
  }

  protected combine(cells: Float64Array, groups: Int32Array, state: readonly Float64Array[]): void {
    for (const [cell, counts] of state.entries())
      call("addCounts", inOut(cells.subarray(cell)), 3, groups, counts, null, groups.length);
  }

  protected result(_cells: Float64Array, size: number): Column {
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
