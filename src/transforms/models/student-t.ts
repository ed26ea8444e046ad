/** The chance that Student's t with `df` degrees of freedom lies further from 0 than `t`. Accurate far into the tail. */
export function twoSidedP(t: number, df: number): number {
  const ratio = (t * t) / df;
  if (!Number.isFinite(ratio)) return Number.isNaN(ratio) ? ratio : 0;
  // The answer is the regularised incomplete beta function I(x; df/2, 1/2), with x = 1 / (1 + ratio).
  const a = df / 2;
  const x = 1 / (1 + ratio);
  const y = ratio / (1 + ratio);
  const front = Math.exp(-a * Math.log1p(ratio)) * Math.sqrt(y / Math.PI) * halfStepRatio(a);
  // Each fraction converges quickly on its own side of the distribution's middle.
  return y > 1.5 / (a + 2.5) ? front / (a * betaFraction(x, a, 0.5)) : 1 - (2 * front) / betaFraction(y, 0.5, a);
}

/** Γ(a + ½) / Γ(a), by its asymptotic series. A difference of log-gammas would cancel when `a` is large. */
function halfStepRatio(a: number): number {
  if (a < 40) return (halfStepRatio(a + 1) * a) / (a + 0.5);
  return Math.sqrt(a) * Math.exp(-1 / (8 * a) + 1 / (192 * a ** 3) - 1 / (640 * a ** 5) + 17 / (14336 * a ** 7));
}

/** The continued fraction 1 + d₁ / (1 + d₂ / (1 + …)) of the incomplete beta function, by Lentz's method. */
function betaFraction(x: number, a: number, b: number): number {
  let value = 1;
  let numerators = 1;
  let denominators = 0;
  for (let k = 1, settled = 0; settled < 2 && k < 10_000; k++) {
    const m = k >> 1;
    const d = (x * (k % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m))) / ((a + k - 1) * (a + k));
    numerators = 1 + d / numerators;
    denominators = 1 / (1 + d * denominators);
    const change = numerators * denominators;
    value *= change;
    settled = Math.abs(change - 1) < 1e-15 ? settled + 1 : 0;
  }
  return value;
}
