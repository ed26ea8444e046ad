import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Batch, fromRows, join, readCsv, select } from "../../src/index.js";
import { duckdb, duckTable } from "../support/duckdb.js";
import { batchesOf, csv, pipedCsv, rowsOf, textOf } from "../support/tables.js";

const joined = (left, right, options, settings) => textOf([csv(left), join(csv(right), options)], settings);

// A budget of one byte sends every join through its partitions on disk.
describe.each([undefined, 1])("with memory %s", (memory) => {
  const left = "k,l\n1,a\n2,b\n3,c\n2,d\n";
  const right = "k,r\n2,x\n4,y\n2,z\n1,w\n";
  const result = (...given) => joined(...given, { memory });

  test.each([
    ["inner", "k,l,r\n1,a,w\n2,b,x\n2,b,z\n2,d,x\n2,d,z\n"],
    ["left", "k,l,r\n1,a,w\n2,b,x\n2,b,z\n3,c,\n2,d,x\n2,d,z\n"],
    ["right", "k,l,r\n1,a,w\n2,b,x\n2,b,z\n2,d,x\n2,d,z\n4,,y\n"],
    ["outer", "k,l,r\n1,a,w\n2,b,x\n2,b,z\n3,c,\n2,d,x\n2,d,z\n4,,y\n"],
    ["semi", "k,l\n1,a\n2,b\n2,d\n"],
    ["anti", "k,l\n3,c\n"],
  ])("%s gives left order, then right order, then unmatched right rows", async (kind, expected) => {
    expect(await result(left, right, { on: "k", kind })).toBe(expected);
  });

  test("cross pairs every row", async () => {
    expect(await result("a\n1\n2\n", "b\nx\ny\n", { kind: "cross" })).toBe("a,b\n1,x\n1,y\n2,x\n2,y\n");
    expect(await result("a\n1\n", "b\n", { kind: "cross" })).toBe("a,b\n");
  });

  test("keys may be several, and named differently", async () => {
    const expected = "a,b,r\n1,x,p\n";
    for (const on of ["a, b = c", ["a", "b=c"], { a: "a", b: "c" }]) {
      expect(await result("a,b\n1,x\n1,y\n", "c,a,r\nx,1,p\nx,2,q\n", { on })).toBe(expected);
    }
  });

  test("a missing key is an error, unless a rule for it is given", async () => {
    const sides = ["k,l\n5,a\n,b\n,c\n", "k,r\n5,x\n,y\n,z\n"];
    await expect(result(...sides, { on: "k" })).rejects.toMatchObject({ code: "MISSING_KEY", line: 3, column: "k" });
    expect(await result(...sides, { on: "k", matchMissing: "notequal" })).toBe("k,l,r\n5,a,x\n");
    expect(await result(...sides, { on: "k", matchMissing: "equal" })).toBe("k,l,r\n5,a,x\n,b,y\n,b,z\n,c,y\n,c,z\n");
    expect(await result(...sides, { on: "k", matchMissing: "notequal", kind: "outer" })).toBe(
      "k,l,r\n5,a,x\n,b,\n,c,\n,,y\n,,z\n",
    );
  });

  test("NaN goes by the same rule, and -0 equals 0", async () => {
    const sides = ["k\nNaN\n-0.0\n", "k,r\nNaN,x\n0.0,y\n"];
    await expect(result(...sides, { on: "k" })).rejects.toThrow(/is NaN/);
    expect(await result(...sides, { on: "k", matchMissing: "equal" })).toBe("k,r\nNaN,x\n-0.0,y\n");
    expect(await result(...sides, { on: "k", matchMissing: "notequal" })).toBe("k,r\n-0.0,y\n");
  });

  test("numbers match by value and exactly, but match strings as text", async () => {
    expect(await result("k\n1\n2\n", "k,r\n1.0,x\n2.5,y\n", { on: "k" })).toBe("k,r\n1,x\n");
    expect(await result("k\n9007199254740993\n", "k,r\n9007199254740992,x\n", { on: "k" })).toBe("k,r\n");
    expect(await result("k\n7\n8\n", "k,r\n007,x\n8,y\n", { on: "k" })).toBe("k,r\n8,y\n");
    await expect(result("k\n2024-01-01\n", "k\n1\n", { on: "k" })).rejects.toMatchObject({ code: "TYPE_MISMATCH" });
  });

  test("a clash of names is an error, unless it is suffixed, coalesced or merged", async () => {
    const sides = ["k,v\n1,\n2,5\n", "k,v\n1,10\n2,20\n"];
    await expect(result(...sides, { on: "k" })).rejects.toMatchObject({ code: "DUPLICATE_COLUMN" });
    expect(await result(...sides, { on: "k", duplicates: "suffix" })).toBe("k,v,v_1\n1,,10\n2,5,20\n");
    expect(await result(...sides, { on: "k", duplicates: "coalesce" })).toBe("k,v\n1,10\n2,5\n");
    expect(await result(...sides, { on: "k", duplicates: (a, b) => a + b })).toBe("k,v\n1,10\n2,25\n");
  });

  test("the indicator says where a row came from", async () => {
    expect(await result("k\n1\n2\n", "k\n2\n3\n", { on: "k", kind: "outer", indicator: "from" })).toBe(
      "k,from\n1,left_only\n2,both\n3,right_only\n",
    );
  });

  test("validate names the repeated key, also across batches", async () => {
    const validated = (validate, a, b) => joined(a, b, { on: "k", validate }, { memory, batchSize: 1 });
    await expect(validated("1:m", left, "k\n9\n")).rejects.toThrow(/k = 2 repeats on the left/);
    await expect(validated("m:1", "k\n9\n", right)).rejects.toThrow(/k = 2 repeats on the right/);
    expect(await validated("m:1", left, "k\n3\n")).toBe("k,l\n3,c\n");
  });

  test("an empty side keeps the columns", async () => {
    expect(await result("k,l\n", right, { on: "k" })).toBe("k,l,r\n");
    expect(await result("k,l\n1,a\n", "k,r\n", { on: "k", kind: "left" })).toBe("k,l,r\n1,a,\n");
    expect(await result("k,l\n", "k,r\n1,x\n", { on: "k", kind: "outer" })).toBe("k,l,r\n1,,x\n");
  });

  test("a key that turns to text late is matched as text throughout", async () => {
    const long = `k\n${"410\n".repeat(300_000)}K9\n`;
    const text = await result(long, "k,r\nK9,x\n410,y\n", { on: "k" });
    expect(text === `k,r\n${"410,y\n".repeat(300_000)}K9,x\n`).toBe(true);
  });
});

test("pools that differ do not matter", async () => {
  const pooled = (text) => csv(text, { pool: true });
  const stages = [pooled("k,l\nsun,1\nfog,2\n"), join(pooled("k,r\nfog,10\nsun,20\n"), { on: "k" })];
  expect(await textOf(stages)).toBe("k,l,r\nsun,1,20\nfog,2,10\n");
});

test("it fails loudly where a late value shows that earlier rows were matched by the wrong rule", async () => {
  await expect(
    textOf([pipedCsv(`k\n${"1.0\n".repeat(400_000)}K9\n`), join(csv("k,r\n1,x\n"), { on: "k" })]),
  ).rejects.toMatchObject({
    line: 400_002,
    message: expect.stringContaining('{ types: { k: "string" } }'),
  });
});

test("an unknown key names its side and the nearest column", async () => {
  await expect(joined("iata\nA\n", "itaa\nA\n", { on: "iata" })).rejects.toThrow(/right side.*Did you mean "itaa"/);
  expect(() => join(readCsv("x.csv"))).toThrow('{ on: "id" }');
});

test("many matches come in bounded batches, and one huge key does not defeat a small budget", async () => {
  const side = (name, rows) => [Batch.from({ k: Array(rows).fill(1), [name]: [...Array(rows).keys()] })];
  for (const memory of [undefined, 1]) {
    const batches = await batchesOf([side("l", 3), join(side("r", 20_000), { on: "k" })], { memory, batchSize: 5000 });
    expect(Math.max(...batches.map((batch) => batch.length))).toBeLessThanOrEqual(5000);
    const pairs = batches.flatMap((batch) => batch.toRows().map(({ l, r }) => l * 20_000 + r));
    expect(pairs).toEqual([...Array(60_000).keys()]);
  }
});

describe("as-of", () => {
  const trades = "t,s\n5,a\n1,a\n7,b\n4,a\n";
  const quotes = "t,s,q\n6,a,late\n2,a,old\n2,a,new\n7,b,same\n";
  test.each([
    [{}, ["new", null, "same", "new"]],
    [{ direction: "forward" }, ["late", "old", "same", "late"]],
    [{ direction: "nearest" }, ["late", "old", "same", "new"]],
    [{ tolerance: 2 }, [null, null, "same", "new"]],
  ])("%j", async (options, expected) => {
    const rows = await rowsOf([csv(trades), join(csv(quotes), { kind: "asof", on: "t", by: "s", ...options })]);
    expect(rows.map((row) => row.q)).toEqual(expected);
  });

  test("a tolerance on times is a duration", async () => {
    const sides = ["t\n2024-01-01T00:01:00\n2024-01-01T00:05:00\n", "t,q\n2024-01-01T00:00:00,x\n"];
    expect(await joined(...sides, { kind: "asof", on: "t", tolerance: "2m" })).toBe(
      "t,q\n2024-01-01T00:01:00,x\n2024-01-01T00:05:00,\n",
    );
  });
});

const key = fc.record({
  s: fc.option(fc.constantFrom("a", "b", "é")),
  n: fc.option(fc.integer({ min: -2, max: 6 })),
});
const table = fc.array(key, { minLength: 1, maxLength: 40, size: "max" });
const settings = fc.record({ batchSize: fc.integer({ min: 1, max: 50 }), memory: fc.constantFrom(1, "1GB") });

async function load(name, id, keys) {
  const rows = keys.map((values, i) => ({ ...values, [id]: i }));
  await duckTable(name, { s: "VARCHAR", n: "BIGINT", [id]: "BIGINT" }, rows);
  return fromRows(rows);
}

test("equals DuckDB at any batch size and budget", async () => {
  const kinds = { inner: "INNER", left: "LEFT", right: "RIGHT", outer: "FULL", semi: "SEMI", anti: "ANTI" };
  const options = fc.record({
    kind: fc.constantFrom(...Object.keys(kinds)),
    on: fc.constantFrom(["s"], ["n"], ["n", "s"]),
    matchMissing: fc.constantFrom("equal", "notequal"),
  });
  const property = fc.asyncProperty(table, table, options, settings, async (lefts, rights, options, settings) => {
    const [left, right] = [await load("l", "i", lefts), await load("r", "j", rights)];
    const equals = options.matchMissing === "equal" ? "IS NOT DISTINCT FROM" : "=";
    const condition = options.on.map((name) => `l.${name} ${equals} r.${name}`).join(" AND ");
    const filters = options.kind === "semi" || options.kind === "anti";
    const ids = filters ? ["i"] : ["i", "j"];
    const keys = options.on.map((name) => (filters ? name : `coalesce(l.${name}, r.${name}) AS ${name}`));
    const expected = await duckdb(
      `SELECT ${ids}, ${keys} FROM l ${kinds[options.kind]} JOIN r ON ${condition} ORDER BY ${ids}`,
    );
    const stages = [left, join(right, { ...options, duplicates: "suffix" }), select([...ids, ...options.on])];
    expect(await rowsOf(stages, settings)).toEqual(expected);
  });
  await fc.assert(property, { numRuns: 120 });
});

test("as-of equals DuckDB", async () => {
  const distinct = fc.uniqueArray(key, { minLength: 1, selector: ({ s, n }) => `${s} ${n}` });
  const direction = fc.constantFrom("backward", "forward");
  const property = fc.asyncProperty(table, distinct, direction, async (lefts, rights, direction) => {
    const [left, right] = [await load("l", "i", lefts), await load("r", "j", rights)];
    const near = `l.n ${direction === "backward" ? ">=" : "<="} r.n`;
    const expected = await duckdb(`SELECT i, j FROM l ASOF LEFT JOIN r ON l.s = r.s AND ${near} ORDER BY i`);
    const options = { kind: "asof", on: "n", by: "s", direction, matchMissing: "notequal" };
    expect(await rowsOf([left, join(right, options), select("i, j")])).toEqual(expected);
  });
  await fc.assert(property, { numRuns: 40 });
});
