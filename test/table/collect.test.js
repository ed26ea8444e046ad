import { pipeline } from "node:stream/promises";
import { pipe } from "it-pipe";
import { describe, expect, test } from "vitest";
import { Batch, collect, fromRows, run, select } from "../../src/index.js";
import { csv } from "../support/tables.js";

const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join("");
const collected = (text, options) => pipeline(csv(text, options), collect());
const pooledNames = (table) => table.names.filter((name) => table.column(name).isPooled);

test("collect ends a pipeline, an it-pipe and a run", async () => {
  const rows = [{ a: 1 }, { a: 2 }];
  const stages = () => [csv("a,b\n1,x\n2,y\n"), select("a"), collect()];
  expect((await pipeline(...stages())).toRows()).toEqual(rows);
  expect((await pipe(...stages())).toRows()).toEqual(rows);
  expect((await run(stages())).toRows()).toEqual(rows);
});

test("an empty result keeps its columns", async () => {
  const table = await collected("a,b\n");
  expect([table.length, table.names]).toEqual([0, ["a", "b"]]);
});

test("columns that come and go are united", async () => {
  const table = await collect()([Batch.from({ a: [1] }), Batch.from({ b: ["x"] }), Batch.from({ a: [2.5] })]);
  expect(table.toRows()).toEqual([
    { a: 1, b: null },
    { a: null, b: "x" },
    { a: 2.5, b: null },
  ]);
});

test("bytes are refused with advice", async () => {
  await expect(collect()([Buffer.from("a\n1\n")])).rejects.toThrow(/parseCsv/);
});

test("ints keep their value at the edge of every storage width", async () => {
  for (const edge of [
    127,
    128,
    -128,
    -129,
    32767,
    32768,
    -32769,
    2 ** 31 - 1,
    2 ** 31,
    -(2 ** 31) - 1,
    2n ** 62n + 1n,
  ]) {
    expect((await collected(`n,m\n${edge},1\n,1\n`)).column("n").toArray()).toEqual([edge, null]);
  }
});

test("a late value gives the table that it would have given in row 1", async () => {
  const rows = 200_000;
  const body = lines(rows, (i) => `${i % 2 ? "1.50" : "NA"},${i}.50,${i % 3}`);
  const table = await collected(`few,many,n\n${body}K9,K9,2.75\n`);
  expect(table.names.map((name) => table.column(name).type)).toEqual(["string", "string", "float"]);
  expect(table.column("few").levels).toEqual(["1.50", "K9", "NA"]);
  expect([0, rows - 1, rows].map((row) => table.column("many").get(row))).toEqual(["0.50", "199999.50", "K9"]);
  expect(pooledNames(table)).toEqual(["few"]);
});

test("a large table takes a few bytes a cell", async () => {
  const rows = 200_000;
  const table = await collected(`k,small,big\n${lines(rows, (i) => `id${i % 100},${i % 5},${i}`)}`);
  expect(table.names.map((name) => Math.round(table.column(name).byteLength / rows))).toEqual([1, 1, 4]);
  expect(table.column("big").toArray()).toEqual(Array.from({ length: rows }, (_, i) => i));
});

describe("pooling is decided from the whole column", () => {
  const genes = "g\nAT\nGC\nAT\nAT\nGC\n";

  test("AT,GC,AT,AT,GC is pooled under [0.5, 2], and not by default", async () => {
    expect(pooledNames(await collected(genes, { pool: [0.5, 2] }))).toEqual(["g"]);
    expect(pooledNames(await collected(genes))).toEqual([]);
  });

  test.each([
    [500, 2501, true],
    [500, 2500, false],
    [501, 100_000, false],
  ])("%i values in %i rows: %s", async (values, rows, isPooled) => {
    const table = await collected(`k\n${lines(rows, (i) => `v${i % values}`)}`);
    expect(table.column("k").isPooled).toBe(isPooled);
  });

  test("values that only come late count", async () => {
    const table = await collected(`k\n${lines(400_000, () => "same")}${lines(500, (i) => `v${i}`)}`);
    expect(table.column("k").isPooled).toBe(false);
  });

  test("missing is not counted", async () => {
    const table = await collected("g,n\nAT,1\nGC,1\n,1\nAT,1\nGC,1\n", { pool: [0.5, 2] });
    expect(pooledNames(table)).toEqual(["g"]);
  });

  test.each([
    ["true touches strings only", true, ["s", "t"]],
    ["false", false, []],
    ["a fraction", 0.5, ["s"]],
    ["a list", [false, true, true], ["t", "n"]],
    ["a map, which leaves the others unpooled", { n: true }, ["n"]],
    ["a function", (index, name) => index === 1 || name === "n", ["t", "n"]],
  ])("pool: %s", async (_, pool, names) => {
    const table = await collected("s,t,n\na,p,1\na,q,1\na,r,1\n", { pool });
    expect(pooledNames(table)).toEqual(names);
    expect(pooledNames(await pipeline(fromRows(table.toRows(), { pool }), collect()))).toEqual(names);
  });
});
