/**
 * The triangle R of a QR factorisation, built a row at a time by Givens rotations and stored row-major in a square.
 * Q is never formed. The rows of R stand for all the rows that went into it, so two factorisations merge by folding
 * the rows of one into the other.
 */

/** Rotates `row` into the triangle that starts at `r[base]`, and leaves `row` all zeros. The diagonal stays >= 0. */
export function foldRow(r: Float64Array, base: number, row: Float64Array): void {
  const width = row.length;
  for (let i = 0, at = base; i < width; i++, at += width) {
    const b = row[i];
    if (b === 0) continue;
    const a = r[at + i];
    const radius = hypot(a, b);
    const cos = a / radius;
    const sin = b / radius;
    r[at + i] = radius;
    row[i] = 0;
    for (let j = i + 1; j < width; j++) {
      const above = r[at + j];
      r[at + j] = cos * above + sin * row[j];
      row[j] = cos * row[j] - sin * above;
    }
  }
}

/** `Math.hypot` is many times slower, so it is kept for squares that would overflow or vanish. */
export function hypot(a: number, b: number): number {
  const square = a * a + b * b;
  return square > 1e-290 && square < 1e290 ? Math.sqrt(square) : Math.hypot(a, b);
}

/** Solves R x = `x` in place, for the first `x.length` rows and columns. A column whose diagonal is 0 gets 0. */
export function backSubstitute(r: Float64Array, width: number, x: Float64Array): Float64Array {
  for (let i = x.length - 1; i >= 0; i--) {
    const at = i * width;
    let rest = x[i];
    for (let j = i + 1; j < x.length; j++) rest -= r[at + j] * x[j];
    x[i] = r[at + i] === 0 ? 0 : rest / r[at + i];
  }
  return x;
}
