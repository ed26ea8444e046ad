import fc from "fast-check";
import { expect, test } from "vitest";
import { fromRows, select, sort } from "../../src/index.js";
import { duckdb, duckTable } from "../support/duckdb.js";
import { csv, rowsOf, textOf } from "../support/tables.js";

test("sorts stably, with missing last in either direction, and keeps cells as typed", async () => {
  const input = "k,v\n1.50,a\n,b\n-2,c\n1.5,d\n";
  expect(await textOf([csv(input), sort("k")])).toBe("k,v\n-2,c\n1.50,a\n1.5,d\n,b\n");
  expect(await textOf([csv(input), sort("k desc")])).toBe("k,v\n1.50,a\n1.5,d\n-2,c\n,b\n");
  expect(await textOf([csv(input), sort("k", { missingFirst: true })])).toBe("k,v\n,b\n-2,c\n1.50,a\n1.5,d\n");
});

test("orders text by code point, and integers exactly", async () => {
  expect(await textOf([csv("s\n😀\nｚ\nb\nB\n"), sort("s")])).toBe("s\nB\nb\nｚ\n😀\n");
  expect(await textOf([csv("n\n9007199254740993\n9007199254740992\n-1\n"), sort("n")])).toBe(
    "n\n-1\n9007199254740992\n9007199254740993\n",
  );
});

test.each([undefined, "1MB"])("a late value makes the whole column sort as text (memory %s)", async (memory) => {
  const keys = [...Array.from({ length: 300_000 }, (_, i) => String((i * 7919) % 100_003)), "K9"];
  const input = `k,i\n${keys.map((key, i) => `${key},${i}\n`).join("")}`;
  const expected = [...keys.keys()].sort((a, b) => (keys[a] < keys[b] ? -1 : Number(keys[a] > keys[b])));
  const text = await textOf([csv(input), sort("k"), select("i")], { memory });
  expect(text === `i\n${expected.join("\n")}\n`).toBe(true);
});

test("equals DuckDB at any batch size and budget", async () => {
  const row = fc.record({
    s: fc.option(fc.string({ unit: fc.constantFrom("a", "b", "é", "😀"), maxLength: 8 })),
    n: fc.option(fc.integer({ min: -3, max: 3 })),
    x: fc.option(fc.double({ min: -1e9, max: 1e9, noNaN: true }).map((x) => x + 0)),
  });
  const order = fc.uniqueArray(fc.tuple(fc.constantFrom("s", "n", "x"), fc.constantFrom("asc", "desc")), {
    minLength: 1,
    selector: ([name]) => name,
  });
  const rowsAnd = [fc.array(row, { minLength: 1, maxLength: 150, size: "max" }), order];
  await fc.assert(
    fc.asyncProperty(
      ...rowsAnd,
      fc.integer({ min: 1, max: 200 }),
      fc.constantFrom(1, "1GB"),
      async (data, keys, batchSize, memory) => {
        const rows = data.map((values, i) => ({ ...values, i }));
        await duckTable("t", { s: "VARCHAR", n: "BIGINT", x: "DOUBLE", i: "BIGINT" }, rows);
        const expected = await duckdb(
          `SELECT i FROM t ORDER BY ${keys.map((key) => `${key.join(" ")} NULLS LAST`)}, i`,
        );
        const stages = [fromRows(rows), sort(keys.map((key) => key.join(" "))), select("i")];
        expect(await rowsOf(stages, { batchSize, memory })).toEqual(expected);
      },
    ),
    { numRuns: 60 },
  );
});
