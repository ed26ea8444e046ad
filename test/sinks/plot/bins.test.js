import fc from "fast-check";
import { expect, test } from "vitest";
import { binOf } from "../../../src/columns/dictionary/cut.js";
import { binEdges } from "../../../src/sinks/plot/bins.js";

test("edges rise, stay few, and hold the extent, whatever the numbers", () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(number, number, fc.integer({ min: 1, max: 200 }), (a, b, wanted) => {
      const [min, max] = [Math.min(a, b), Math.max(a, b)];
      const edges = binEdges({ min, max }, "float", wanted);
      expect(edges.length).toBeLessThan(2 * wanted + 5);
      expect(edges).toEqual([...new Set(edges)].sort((x, y) => x - y));
      expect(edges[0] <= min && max <= edges.at(-1)).toBe(true);
      expect([binOf(edges, min), binOf(edges, max)]).toEqual([0, edges.length - 2]);
    }),
    { numRuns: 500 },
  );
});

test("whole numbers never get a bin narrower than one", () => {
  expect(binEdges({ min: 1, max: 3 }, "int", 30)).toEqual([1, 2, 3, 4]);
});

test.each([
  ["2024-01-03", "2024-01-20", ["2024-01-01", "2024-01-08", "2024-01-15", "2024-01-22"]],
  ["2024-01-15", "2024-03-31", ["2024-01-01", "2024-02-01", "2024-03-01", "2024-04-01"]],
  ["1948-06-01", "1975-01-01", ["1940-01-01", "1950-01-01", "1960-01-01", "1970-01-01", "1980-01-01"]],
])("dates from %s to %s are cut by the calendar", (first, last, expected) => {
  const edges = binEdges({ min: Date.parse(first), max: Date.parse(last) }, "date", 3);
  expect(edges).toEqual(expected.map(Date.parse));
});
