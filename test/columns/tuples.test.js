import fc from "fast-check";
import { expect, test } from "vitest";
import { Tuples } from "../../src/columns/hash/tuples.js";

test("tuples are numbered as a Map numbers them, while their items outgrow their bits", () => {
  const batch = (width) =>
    fc.tuple(
      fc.array(fc.integer({ min: 0, max: 9 }), { minLength: width, maxLength: width }),
      fc.array(fc.array(fc.nat(2), { minLength: width, maxLength: width }), { maxLength: 40, size: "max" }),
    );
  const batches = fc
    .integer({ min: 2, max: 9 })
    .chain((width) => fc.array(batch(width), { minLength: 1, maxLength: 4 }));
  const property = fc.property(batches, fc.nat(3), (list, slack) => {
    const [tuples, known] = [new Tuples(), new Map()];
    let sizes = list[0][0].map(() => 1);
    for (const [growth, picks] of list) {
      sizes = sizes.map((size, i) => Math.min(size * 2 ** growth[i] + slack, 2 ** 28 - 1));
      // Few values make tuples repeat, and the largest fill their bits.
      const rows = picks.map((row) => row.map((pick, i) => [0, sizes[i] >> 1, sizes[i] - 1][pick]));
      const parts = sizes.map((_, i) => Int32Array.from(rows, (row) => row[i]));
      const ids = tuples.encode(parts, sizes, rows.length);
      for (const key of rows.map(String)) if (!known.has(key)) known.set(key, known.size);
      expect([...ids]).toEqual(rows.map((row) => known.get(String(row))));
      expect(tuples.find(parts, rows.length)).toEqual(ids);
      expect(parts.map((_, i) => tuples.itemsOf(ids, i))).toEqual(parts);
      expect(
        tuples
          .find(
            parts.with(
              0,
              parts[0].map(() => -1),
            ),
            rows.length,
          )
          .every((id) => id === -1),
      ).toBe(true);
    }
  });
  fc.assert(property, { numRuns: 600 });
});
