import fc from "fast-check";
import { expect, test } from "vitest";
import { ValueTable } from "../../src/columns/hash/value-table.js";
import { vectorFrom } from "../../src/columns/vectors/vector.js";

test.each(["string", "float"])("%s keys keep their ids while the array for small numbers grows", (type) => {
  const odd =
    type === "string" ? fc.constantFrom("007", "+7", "-7", "7.0", "", "x") : fc.constantFrom(-0, -7, 7.5, 2 ** 31);
  const keysUpTo = (most) => {
    const whole = fc.oneof(fc.nat(most), fc.constantFrom(0, 7, 40, 300, 5000, 90_000, 99_999_999));
    const key = fc.oneof(
      { weight: 9, arbitrary: type === "string" ? whole.map(String) : whole },
      odd,
      fc.constant(null),
    );
    return fc.array(key, { maxLength: 600, size: "max" });
  };
  const batches = fc.array(fc.constantFrom(10, 400, 6000, 100_000).chain(keysUpTo), { maxLength: 8, size: "max" });
  const property = fc.property(batches, (list) => {
    const [table, known] = [new ValueTable(undefined, true), new Map()];
    for (const keys of list) {
      const vector = vectorFrom(keys, type);
      expect([...table.ids(vector, false)]).toEqual(keys.map((key) => known.get(key) ?? -1));
      for (const key of keys) if (!known.has(key)) known.set(key, known.size);
      expect([...table.ids(vector, true)]).toEqual(keys.map((key) => known.get(key)));
    }
    table.free();
  });
  fc.assert(property, { numRuns: 100 });
});
