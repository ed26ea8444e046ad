import type { Validity } from "../../columns/arrays/rows.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { UnreadColumn } from "../../columns/vectors/unread-column.js";
import { call, callForRows, inOut, out } from "../../kernels/call.js";
import { Region } from "../../kernels/region.js";
import { cellOfEach, numbersIn } from "./accumulator.js";
import { fixedPointOf, fixedPointOfProduct, nearestFloat, ONE } from "./fixed-point.js";

/** The floats of one sum, of which the last counts its values. kernels/assembly/aggregates/sums.ts explains the others. */
const WIDTH = 4;
const COUNT = 3;
const STEP = 1 << 14;

/** What the floats of a sum could not take in: a fixed-point number, and the sum of the values that are not finite. */
interface Overflow {
  exact: bigint;
  nonFinite: number;
}

/** A sum for each group that is exact, and so the same in whatever order and on whichever threads its values are added. */
export class ExactSums {
  static readonly STATE_WIDTH = WIDTH + 1;
  private readonly cells = new Region(Float64Array);
  /** What no sum can be above, while all values were whole. */
  private bound = 0;
  private readonly overflows = new Map<number, Overflow>();

  get byteLength(): number {
    return this.cells.byteLength + this.overflows.size * 400;
  }

  add(groups: Int32Array, size: number, { values, residual, type }: NumberVector, valid: Validity): void {
    const { length } = values;
    this.bound += type === "float" ? Infinity : call("greatestMagnitude", values, length) * length;
    // One sum is quicker in lanes.
    if (size > 1 && this.bound < 2 ** 52) call("addWholes", inOut(this.cellsFor(size)), groups, values, valid, length);
    else this.addValues(groups, size, values, valid, 1);
    if (residual !== null) this.addValues(groups, size, new Float64Array(residual), valid, 0);
  }

  addProducts(groups: Int32Array, size: number, x: NumberVector, y: NumberVector, valid: Validity): void {
    const partsOf = ({ values, residual }: NumberVector) =>
      residual ? [values, new Float64Array(residual)] : [values];
    for (const xs of partsOf(x)) {
      for (const ys of partsOf(y)) {
        const args = [inOut(this.cellsFor(size)), groups, xs, ys, valid, groups.length];
        for (const row of callForRows("addProducts", groups.length, ...args))
          this.addOverflow(groups[row], xs[row], ys[row]);
      }
    }
  }

  state(size: number): Column[] {
    // Floats that are all zero go too: partitions are sized by the state, which must be no smaller than the sums are.
    const floats = Array.from({ length: WIDTH }, (_, cell) => new NumberVector("float", this.cell(cell, size)));
    if (this.overflows.size === 0) return [...floats, new UnreadColumn(size)];
    const overflows = Array.from({ length: size }, (_, group) => this.overflows.get(group));
    return [...floats, StringVector.from(overflows.map((one) => (one ? `${one.exact} ${one.nonFinite}` : null)))];
  }

  merge(groups: Int32Array, size: number, state: readonly Column[]): void {
    this.bound = Infinity;
    for (const part of state.slice(0, COUNT)) this.addValues(groups, size, numbersIn(part).values, null, 0);
    call(
      "addCounts",
      inOut(this.cellsFor(size).subarray(COUNT)),
      WIDTH,
      groups,
      numbersIn(state[COUNT]).values,
      null,
      groups.length,
    );
    if (state[WIDTH].type === "null") return;
    for (const [row, text] of state[WIDTH].toArray().entries()) {
      if (text === null) continue;
      const [exact, nonFinite] = String(text).split(" ");
      const overflow = this.overflowOf(groups[row]);
      overflow.exact += BigInt(exact);
      overflow.nonFinite += Number(nonFinite);
    }
  }

  counts(size: number): Float64Array {
    return this.cell(COUNT, size);
  }

  /** The float nearest to each sum. */
  totals(size: number): Float64Array {
    const totals = new Float64Array(size);
    let areFinite = true;
    // A step at a time, so that the kernel's copy of the result stays small.
    for (let from = 0; from < size; from += STEP) {
      const part = totals.subarray(from, from + STEP);
      const cells = this.cellsFor(size).subarray(from * WIDTH, (from + part.length) * WIDTH);
      if (!call("roundSums", cells, part.length, out(part))) areFinite = false;
    }
    for (const group of areFinite ? this.overflows.keys() : totals.keys()) {
      if (Number.isFinite(totals[group]) && !this.overflows.has(group)) continue;
      totals[group] = this.isFinite(group) ? nearestFloat(this.exact(group), ONE) : this.overflowOf(group).nonFinite;
    }
    return totals;
  }

  /** For each group, n Σxy − Σx Σy over n(n − 1), from the sums of x, of y and of their products: the sample covariance. */
  static covariances(xs: ExactSums, ys: ExactSums, products: ExactSums, size: number): Float64Array {
    const all = [xs, ys, products];
    const [results, counts] = [new Float64Array(size), xs.counts(size)];
    call("roundComoments", ...all.map((sums) => sums.cellsFor(size)), size, out(results));
    const divisorOf = (group: number) => counts[group] * (counts[group] - 1);
    for (let group = 0; group < size; group++) results[group] /= divisorOf(group);
    for (const group of new Set(all.flatMap((sums) => [...sums.overflows.keys()]))) {
      const moment = BigInt(counts[group]) * products.exact(group) * ONE - xs.exact(group) * ys.exact(group);
      const rounded = nearestFloat(moment, ONE * ONE) / divisorOf(group);
      if (counts[group] < 2 || !all.every((sums) => sums.isFinite(group))) results[group] = Number.NaN;
      else
        results[group] = Number.isFinite(rounded)
          ? rounded
          : nearestFloat(moment, ONE * ONE * BigInt(divisorOf(group)));
    }
    return results;
  }

  /** Whether every value of a group was finite. */
  isFinite(group: number): boolean {
    return (this.overflows.get(group)?.nonFinite ?? 0) === 0;
  }

  /** The sum of a group's finite values, in fixed point. */
  exact(group: number): bigint {
    const floats = this.cellsFor(group + 1).subarray(group * WIDTH, group * WIDTH + COUNT);
    return [...floats].reduce((sum, part) => sum + fixedPointOf(part), this.overflows.get(group)?.exact ?? 0n);
  }

  forget(group: number): void {
    this.cellsFor(group + 1).fill(0, group * WIDTH, (group + 1) * WIDTH);
    this.overflows.delete(group);
  }

  free(): void {
    this.cells.free();
  }

  private addValues(groups: Int32Array, size: number, values: Float64Array, valid: Validity, weight: 0 | 1): void {
    const args = [inOut(this.cellsFor(size)), size === 1 ? null : groups, values, valid, groups.length, weight];
    for (const row of callForRows("addValues", groups.length, ...args)) this.addOverflow(groups[row], values[row], 1);
  }

  private addOverflow(group: number, x: number, y: number): void {
    const overflow = this.overflowOf(group);
    if (!Number.isFinite(x) || !Number.isFinite(y)) overflow.nonFinite += x * y;
    else overflow.exact += y === 1 ? fixedPointOf(x) : fixedPointOfProduct(x, y);
  }

  private overflowOf(group: number): Overflow {
    const overflow = this.overflows.get(group) ?? { exact: 0n, nonFinite: 0 };
    this.overflows.set(group, overflow);
    return overflow;
  }

  private cellsFor(size: number): Float64Array {
    return this.cells.reserve(size * WIDTH);
  }

  private cell(index: number, size: number): Float64Array {
    return cellOfEach(this.cellsFor(size), WIDTH, index, size);
  }
}
