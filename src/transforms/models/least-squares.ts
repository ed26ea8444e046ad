import { backSubstitute, foldRow, hypot } from "./qr.js";

export interface Fit {
  /** 0 for a collinear column. */
  readonly estimates: Float64Array;
  /** Meaningless without residual degrees of freedom. */
  readonly stdErrors: Float64Array;
  /** For each column that was left out, the earlier columns that it is a combination of. */
  readonly collinear: ReadonlyMap<number, readonly number[]>;
  readonly degreesOfFreedom: number;
}

/** Fits the last column on the others, from the `width` by `width` triangle of `rows` rows. It changes the triangle. */
export function leastSquares(r: Float64Array, width: number, rows: number): Fit {
  const size = width - 1;
  const collinear = dropCollinear(r, width, rows);
  const degreesOfFreedom = rows - size + collinear.size;
  const sigma = r[width * width - 1] / Math.sqrt(degreesOfFreedom);
  // The covariance is sigma² R⁻¹ R⁻ᵀ, whose diagonal needs only the length of each row of R⁻¹.
  const lengths = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    const column = backSubstitute(r, width, new Float64Array(j + 1).fill(1, j));
    for (let i = 0; i <= j; i++) lengths[i] = hypot(lengths[i], column[i]);
  }
  return {
    estimates: regress(r, width, size),
    stdErrors: lengths.map((length) => sigma * length),
    collinear,
    degreesOfFreedom,
  };
}

/** The coefficients of one column on those before it. */
function regress(r: Float64Array, width: number, column: number): Float64Array {
  const above = Float64Array.from({ length: column }, (_, i) => r[i * width + column]);
  return backSubstitute(r, width, above);
}

/**
 * Takes out, from left to right, each column that the earlier ones explain to within rounding. Rounding is measured
 * against the parts of the combination and not against the column, so that `end - start` is caught however large the
 * two are, while a column that merely has a large mean is kept.
 */
function dropCollinear(r: Float64Array, width: number, rows: number): Map<number, number[]> {
  const tolerance = Number.EPSILON * (500 + 20 * Math.sqrt(rows));
  const norms = new Float64Array(width);
  const collinear = new Map<number, number[]>();
  for (let j = 0; j < width - 1; j++) {
    for (let i = 0; i <= j; i++) norms[j] = hypot(norms[j], r[i * width + j]);
    const parts = regress(r, width, j).map((coefficient, i) => Math.abs(coefficient) * norms[i]);
    const scale = parts.reduce((sum, part) => sum + part, norms[j]);
    if (r[j * width + j] > tolerance * scale) continue;
    const involved = [...parts.keys()].filter((i) => parts[i] > 1e-7 * scale);
    collinear.set(j, involved);
    // What this row holds about the later columns goes to the rows below it.
    const row = r.slice(j * width, (j + 1) * width).fill(0, j, j + 1);
    r.fill(0, j * width, (j + 1) * width);
    foldRow(r, 0, row);
  }
  return collinear;
}
