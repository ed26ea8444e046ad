import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  Batch,
  distinct,
  dropMissing,
  fill,
  fromRows,
  head,
  sample,
  select,
  slice,
  tail,
  top,
} from "../../src/index.js";
import { duckdb, duckTable } from "../support/duckdb.js";
import { groupsOf, lateCsv, randomKeys, randomTable, through, typesOf, VALUES } from "../support/random-tables.js";
import { batchesOf, batchOf, csv, pipedCsv, rowsOf, textOf } from "../support/tables.js";

const inputOrder = (rows) => rows.sort((x, y) => x.i - y.i);
const count = fc.nat(4);

/** Checks that a stage gives the rows that a model on arrays does, and keeps every type. */
const agrees = (parameters, stageOf, model) =>
  fc.assert(
    fc.asyncProperty(randomTable, ...parameters, async (table, ...values) => {
      const result = await through(table, stageOf(...values));
      expect(result.toRows()).toEqual(model(table, ...values));
      expect(typesOf(result)).toEqual(typesOf(table.batch));
    }),
    { numRuns: 60 },
  );

const perGroup = (rows, by, keep) => inputOrder(groupsOf(rows, by).flatMap(keep));

describe("equals a model at any batch size and budget", () => {
  test("head", () =>
    agrees(
      [count, randomKeys],
      (n, by) => head({ n, by }),
      ({ rows }, n, by) => perGroup(rows, by, (group) => group.slice(0, n)),
    ));

  test("tail", () =>
    agrees(
      [count, randomKeys],
      (n, by) => tail({ n, by }),
      ({ rows }, n, by) => perGroup(rows, by, (group) => group.slice(Math.max(0, group.length - n))),
    ));

  test("slice", () => {
    const bound = fc.option(fc.integer({ min: -45, max: 45 }), { nil: undefined });
    return agrees(
      [bound, bound],
      (start, end) => slice({ start, end }),
      ({ rows }, start, end) => rows.slice(start, end),
    );
  });

  test("top", () =>
    agrees(
      [count, randomKeys, fc.constantFrom("asc", "desc")],
      (n, by, direction) => top(`a ${direction}`, { n, by }),
      ({ rows, types }, n, by, direction) => {
        const rank = ({ a }) => (a === null ? 99 : VALUES[types.a].indexOf(a) * (direction === "asc" ? 1 : -1));
        return groupsOf(rows, by).flatMap((group) => group.sort((x, y) => rank(x) - rank(y)).slice(0, n));
      },
    ));

  test("distinct", () => {
    const keeps = { first: (g) => [g[0]], last: (g) => [g.at(-1)], none: (g) => (g.length === 1 ? g : []) };
    return agrees(
      [randomKeys, fc.constantFrom("first", "last", "none")],
      (by, keep) => distinct({ by, keep }),
      ({ rows }, by, keep) => perGroup(rows, by, keeps[keep]),
    );
  });

  test("dropMissing", () =>
    agrees(
      [randomKeys],
      (columns) => dropMissing({ columns }),
      ({ rows }, columns) => rows.filter((row) => columns.every((name) => row[name] !== null)),
    ));

  test("fill down", () =>
    agrees(
      [fc.subarray(["b", "c"])],
      (by) => fill("a, b", { down: true, by }),
      ({ rows }, by) =>
        perGroup(rows, by, (group) => {
          let above = {};
          return group.map((row) => {
            above = { ...row, a: row.a ?? above.a ?? null, b: row.b ?? above.b ?? null };
            return above;
          });
        }),
    ));

  test("sample", () =>
    fc.assert(
      fc.asyncProperty(randomTable, count, randomKeys, fc.integer(), async (table, n, by, seed) => {
        const rows = (await through(table, sample({ n, by, seed }))).toRows();
        expect(rows).toEqual(await rowsOf([[table.batch], sample({ n, by, seed })]));
        expect(rows).toEqual(table.rows.filter(({ i }) => rows.some((row) => row.i === i)));
        expect(rows.length).toBe(perGroup(table.rows, by, (group) => group.slice(0, n)).length);
      }),
      { numRuns: 40 },
    ));
});

describe.each([undefined, "200KB"])("equals DuckDB on many rows, half of them one key (memory %s)", (memory) => {
  const rows = Array.from({ length: 12_000 }, (_, i) => ({
    i,
    k: i % 2 ? "hot" : `k${(i * 7919) % 3001}`,
    v: i % 3 ? (i * 104_729) % 977 : null,
  }));
  const where = (order, test) => `SELECT * FROM t QUALIFY row_number() OVER (PARTITION BY k ORDER BY ${order}) ${test}`;
  const input = `i,k,v\n${rows.map(({ i, k, v }) => `${i},${k},${v ?? ""}\n`).join("")}`;

  test.each([
    ["head", () => head({ n: 2, by: "k" }), `${where("i", "<= 2")} ORDER BY i`],
    ["tail", () => tail({ n: 5000, by: "k" }), `${where("i DESC", "<= 5000")} ORDER BY i`],
    ["distinct", () => distinct({ by: "k" }), `${where("i", "= 1")} ORDER BY i`],
    ["distinct last", () => distinct({ by: "k", keep: "last" }), `${where("i DESC", "= 1")} ORDER BY i`],
    [
      "top",
      () => top("v desc", { n: 2, by: "k" }),
      `${where("v DESC, i", "<= 2")} ORDER BY min(i) OVER (PARTITION BY k), v DESC, i`,
    ],
    [
      "fill",
      () => fill("v", { down: true, by: "k" }),
      "SELECT i, k, last_value(v IGNORE NULLS) OVER (PARTITION BY k ORDER BY i) AS v FROM t ORDER BY i",
    ],
  ])("%s", async (_, stage, sql) => {
    await duckTable("t", { i: "BIGINT", k: "VARCHAR", v: "BIGINT" }, rows);
    const actual = await rowsOf([csv(input), stage()], { memory, batchSize: 500 });
    expect(JSON.stringify(actual) === JSON.stringify(await duckdb(sql))).toBe(true);
  });
});

describe("a late value gives what it would have in the first row", () => {
  const pad = "x".repeat(60);
  const input = (last) => lateCsv("k,pad", (i) => `${["10", "9", "10.0"][i % 3]},${pad}`, `${last},`);
  const keys = async (last, stage) => (await batchOf([csv(input(last)), stage, select("k")])).column("k").toArray();

  test("distinct", async () => {
    expect(await keys("K9", distinct({ by: "k" }))).toEqual(["10", "9", "10.0", "K9"]);
    expect(await keys("2.5", distinct({ by: "k" }))).toEqual([10, 9, 2.5]);
  });

  test("top", async () => {
    expect(await keys("-K", top("k desc", 2))).toEqual(["9", "9"]);
    expect(await keys("2.5", top("k desc", 2))).toEqual([10, 10]);
  });

  test("NA waits for a number to make it missing", async () => {
    const text = lateCsv("k,pad", () => `NA,${pad}`, "7,x");
    expect(await textOf([csv(text), dropMissing()])).toBe("k,pad\n7,x\n");
    expect(await textOf([csv(text), fill("k", { value: 0 }), head(1), select("k")])).toBe("k\n0\n");
  });

  test("or it is loud", async () => {
    const text = lateCsv("k,pad", (i) => `${i ? 1 : "NA"},${pad}`, "K9,x");
    await expect(textOf([pipedCsv(text), dropMissing()])).rejects.toThrow('missing: ["K9"]');
    const warnings = [];
    const batches = [Batch.from({ a: [1] }), Batch.from({ a: [1], b: [2] })];
    await rowsOf([batches, dropMissing()], { onWarning: ({ code, column }) => warnings.push([code, column]) });
    expect(warnings).toEqual([["LATE_COLUMN", "b"]]);
  });

  test("tail keeps the type that dropped rows gave", async () => {
    const text = lateCsv("k,pad", (i) => `${i},${pad}`, "K9,", "7,");
    expect(await rowsOf([csv(text), tail(1)])).toEqual([{ k: "7", pad: null }]);
  });
});

test("head ends an endless source", async () => {
  function* forever() {
    for (let n = 0; ; n++) yield { n };
  }
  const rows = [];
  await pipeline(fromRows(forever()), head(2), async (batches) => {
    for await (const batch of batches) rows.push(...batch.toRows());
  });
  expect(rows).toEqual([{ n: 0 }, { n: 1 }]);
});

test.each([
  ["distinct", () => distinct()],
  ["head by", () => head({ by: "k" })],
  ["fill down", () => fill("v", { down: true, by: "k" })],
  ["dropMissing", () => dropMissing()],
])("%s answers before its input ends", async (_, stage) => {
  const input = new Readable({ objectMode: true, read() {} });
  input.push(Batch.from({ k: ["a"], v: [1] }));
  for await (const batch of input.pipe(stage())) return expect(batch.toRows()).toEqual([{ k: "a", v: 1 }]);
  expect.unreachable();
});

test("distinct goes by value, and keeps the cells as typed", async () => {
  expect(await textOf([csv("x,y\n1.50,a\n1.5,a\n,b\nNA,b\n-0,c\n0,c\n"), distinct()])).toBe("x,y\n1.50,a\n,b\n-0,c\n");
});

test("distinct keeps streaming when one column spells a number two ways", async () => {
  const batches = await batchesOf([csv("x,y\n1.5,a\n1.50,b\n2,c\n1.5,a\n"), distinct()], { batchSize: 1 });
  expect(batches.map(({ length }) => length)).toEqual([1, 1, 1, 0]);
});

test("top says so when numbers that it ranked turn out to be text", async () => {
  const batches = [Batch.from({ v: [9, 10, 8] }), Batch.from({ v: ["K9"] })];
  await expect(rowsOf([batches, top("v", 1)], { memory: 1 })).rejects.toThrow("turned to text");
});

test("distinct counts a column that first appears late", async () => {
  const batches = [Batch.from({ a: [1, 1] }), Batch.from({ a: [1, 1], b: [null, 2] })];
  expect(await rowsOf([batches, distinct()])).toEqual([
    { a: 1, b: null },
    { a: 1, b: 2 },
  ]);
});

test("sample gives every row the same chance, and another seed other rows", async () => {
  const batch = Batch.from({ i: Array.from({ length: 10 }, (_, i) => i) });
  const times = new Array(10).fill(0);
  for (let seed = 0; seed < 400; seed++)
    for (const { i } of await rowsOf([[batch], sample({ n: 3, seed })])) times[i]++;
  expect(times.filter((seen) => Math.abs(seen - 120) > 30)).toEqual([]);
});

describe("fill with a value", () => {
  test("reads text in each column's type, and leaves other cells as typed", async () => {
    const input = "x,s,d\n1.50,a,2024-01-31\n,,\nNA,NA,\n";
    expect(await textOf([csv(input), fill("x, s", { value: "0" })])).toBe("x,s,d\n1.50,a,2024-01-31\n0,0,\n0,NA,\n");
    const filled = await batchOf([csv(input), fill("x, s", { value: "0" }), fill("d", { value: "2000-01-01" })]);
    expect(filled.columns.map(({ type }) => type)).toEqual(["float", "string", "date"]);
  });

  test("widens only the columns that it fills", async () => {
    const batch = Batch.from({ a: [1, null], b: [1, 2], c: [null, null] });
    expect((await rowsOf([[batch], fill("*", { value: "?" })]))[0]).toEqual({ a: "1", b: 1, c: "?" });
    expect((await rowsOf([[batch], fill("*", { value: 0.5 })]))[1]).toEqual({ a: 0.5, b: 2, c: 0.5 });
  });

  test("takes what filling down leaves", async () => {
    expect(await textOf([csv("i,v\n1,\n2,5\n3,\n"), fill("v", { down: true, value: 0 })])).toBe("i,v\n1,0\n2,5\n3,5\n");
  });
});

test("wrong calls are refused at once", () => {
  expect(() => head({ n: -1 })).toThrow("n must be a whole number");
  expect(() => tail({ bye: "k" })).toThrow('Did you mean "by"?');
  expect(() => slice({ start: 1.5 })).toThrow("start must be a whole number");
  expect(() => distinct({ keep: "lats" })).toThrow('Did you mean "last"?');
  expect(() => fill("v")).toThrow("needs value, down or both");
  expect(() => top({ n: 2 })).toThrow("needs an order");
});
