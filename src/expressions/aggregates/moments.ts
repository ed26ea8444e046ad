import type { Validity } from "../../columns/arrays/rows.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import type { Accumulator, GroupedRows } from "../core/function-kinds.js";
import { numbersIn, validFrom } from "./accumulator.js";
import { ExactSums } from "./exact-sums.js";

/** The operands, by index, whose covariance a statistic needs. A variance is that of an operand with itself. */
type Pair = readonly [number, number];

/**
 * Variances and covariances, from the sums of values and of their products. Those are exact, so the textbook formula loses
 * nothing to cancellation, even under a large offset such as a Unix time.
 */
export class Moments implements Accumulator {
  readonly takesMask = true;
  private readonly sums: ExactSums[];
  private readonly products: ExactSums[];

  /** `statistic` gets the sample covariance of each of the `pairs`. */
  constructor(
    private readonly pairs: readonly Pair[],
    private readonly statistic: (...covariances: number[]) => number,
  ) {
    this.sums = [...new Set(pairs.flat())].map(() => new ExactSums());
    this.products = pairs.map(() => new ExactSums());
  }

  add({ groups, size }: GroupedRows, operands: readonly Column[], valid: Validity = null): void {
    const numbers = operands.map(numbersIn);
    for (const [i, sums] of this.sums.entries()) sums.add(groups, size, numbers[i], valid);
    for (const [i, [x, y]] of this.pairs.entries())
      this.products[i].addProducts(groups, size, numbers[x], numbers[y], valid);
  }

  state(size: number): Column[] {
    return this.all.flatMap((sums) => sums.state(size));
  }

  merge(groups: Int32Array, size: number, state: readonly Column[]): void {
    for (const [i, sums] of this.all.entries()) sums.merge(groups, size, state.slice(i * ExactSums.STATE_WIDTH));
  }

  finish(size: number): Column {
    const { sums, products } = this;
    const covariances = this.pairs.map(([x, y], i) => ExactSums.covariances(sums[x], sums[y], products[i], size));
    const values = covariances[0].map((_, group) => this.statistic(...covariances.map((each) => each[group])));
    return new NumberVector("float", values, validFrom(sums[0].counts(size)));
  }

  get byteLength(): number {
    return this.all.reduce((bytes, sums) => bytes + sums.byteLength, 0);
  }

  free(): void {
    for (const sums of this.all) sums.free();
  }

  private get all(): ExactSums[] {
    return [...this.sums, ...this.products];
  }
}
