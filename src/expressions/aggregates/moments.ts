import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { Summary, validFrom } from "./accumulator.js";

// Values are measured from the group's first, so that a large offset, such as a Unix time, costs no precision.
const COUNT = 0;
const ORIGIN_X = 1;
const ORIGIN_Y = 2;
const MEAN_X = 3;
const MEAN_Y = 4;
const XX = 5;
const YY = 6;
const XY = 7;
const WIDTH = 8;

/** Sums of products of deviations, by Welford's update and Chan's merge. With one operand, y is x. */
export class Moments extends Summary {
  /** `statistic` gets the sample variances of x and y, and their covariance. */
  constructor(private readonly statistic: (xx: number, yy: number, xy: number) => number) {
    super(WIDTH);
  }

  protected fold(groups: Int32Array, [{ values: xs }, second]: readonly NumberVector[]): void {
    const { cells } = this;
    const ys = second?.values ?? xs;
    for (let row = 0; row < groups.length; row++) {
      const at = groups[row] * WIDTH;
      const count = ++cells[at + COUNT];
      if (count === 1) {
        cells[at + ORIGIN_X] = xs[row];
        cells[at + ORIGIN_Y] = ys[row];
      }
      const dx = xs[row] - cells[at + ORIGIN_X] - cells[at + MEAN_X];
      const dy = ys[row] - cells[at + ORIGIN_Y] - cells[at + MEAN_Y];
      shift(cells, at, dx, dy, 1 / count, count - 1);
    }
  }

  protected combine(at: number, other: Float64Array): void {
    const { cells } = this;
    const before = cells[at + COUNT];
    if (before === 0) cells.set(other, at);
    if (before === 0 || other[COUNT] === 0) return;
    cells[at + COUNT] += other[COUNT];
    const dx = other[ORIGIN_X] - cells[at + ORIGIN_X] + (other[MEAN_X] - cells[at + MEAN_X]);
    const dy = other[ORIGIN_Y] - cells[at + ORIGIN_Y] + (other[MEAN_Y] - cells[at + MEAN_Y]);
    shift(cells, at, dx, dy, other[COUNT] / cells[at + COUNT], before);
    for (let cell = XX; cell <= XY; cell++) cells[at + cell] += other[cell];
  }

  protected result(size: number): Column {
    const [counts, xx, yy, xy] = [COUNT, XX, YY, XY].map((cell) => this.cell(cell, size));
    const values = counts.map((count, i) => {
      // An infinite value leaves Inf or NaN in the sums, depending on where it stood.
      const isFiniteAll = Number.isFinite(this.cells[i * WIDTH + MEAN_X] + this.cells[i * WIDTH + MEAN_Y]);
      return isFiniteAll ? this.statistic(xx[i] / (count - 1), yy[i] / (count - 1), xy[i] / (count - 1)) : Number.NaN;
    });
    return new NumberVector("float", values, validFrom(counts));
  }
}

/** Takes in new values whose mean lies `dx` and `dy` from that of the `before` earlier ones, and are `share` of all. */
function shift(cells: Float64Array, at: number, dx: number, dy: number, share: number, before: number): void {
  const weight = share * before;
  cells[at + MEAN_X] += dx * share;
  cells[at + MEAN_Y] += dy * share;
  cells[at + XX] += dx * dx * weight;
  cells[at + YY] += dy * dy * weight;
  cells[at + XY] += dx * dy * weight;
}
