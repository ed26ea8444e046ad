import { expect, test } from "vitest";
import { twoSidedP } from "../../../src/transforms/models/student-t.js";

// From SciPy 1.17, as 2 * scipy.stats.t.sf(t, df).
test.each([
  [0.5, 1, 0.7048327646991335],
  [12.706204736174698, 1, 0.050000000000000024],
  [2, 2, 0.18350341907227397],
  [1e-9, 5, 0.9999999992407866],
  [1.5, 9, 0.16785065605707505],
  [1.8, 9, 0.10539067158640895],
  [2.5, 30, 0.01811564906806669],
  [40, 100, 2.462107602140071e-63],
  [1.96, 10000, 0.05002352023183303],
  [1.5, 5000000, 0.1336144656775415],
  [6, 5000000, 1.9733101786457213e-9],
  [100000000.0, 3, 2.2053155816871666e-24],
])("t = %d with %d degrees of freedom has p = %d", (t, df, p) => {
  expect(Math.abs(twoSidedP(t, df) / p - 1)).toBeLessThan(df > 10_000 ? 1e-9 : 1e-12);
  expect(twoSidedP(-t, df)).toBe(twoSidedP(t, df));
});

test("the ends of the range", () => {
  expect([0, Infinity, Number.NaN].map((t) => twoSidedP(t, 4))).toEqual([1, 0, Number.NaN]);
});
