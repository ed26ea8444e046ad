import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PooledVector } from "../../../src/columns/vectors/coded-column.js";
import { ListVector } from "../../../src/columns/vectors/list-vector.js";
import { vectorFrom } from "../../../src/columns/vectors/vector.js";
import {
  Batch,
  collect,
  filter,
  fromRows,
  readArrow,
  readParquet,
  writeArrow,
  writeParquet,
} from "../../../src/index.js";
import { fixture, tempFolder } from "../../support/files.js";
import { lateCsv, randomTable } from "../../support/random-tables.js";
import { batchOf, bytesOf, csv, rowsOf } from "../../support/tables.js";
import { categorical, contentOf, EVERY_TYPE } from "../../support/typed-files.js";

const FORMATS = [
  ["arrow", (target, options) => writeArrow(target, options), readArrow],
  ["arrows", (target, options) => writeArrow(target, { ...options, format: "stream" }), readArrow],
  ["parquet", writeParquet, readParquet],
];

describe.each(FORMATS)("%s", (extension, write, read) => {
  const again = async (stages, options) => batchOf([read(await bytesOf(stages, write, options))]);
  const pooledIn = async (bytes, options) => {
    const table = await pipeline(read(bytes, options), collect());
    return table.names.filter((name) => table.column(name).isPooled);
  };
  const pooledAfter = async (text, pool) => pooledIn(await bytesOf([csv(text, { pool })], write));

  test("keeps every type", async () => {
    expect(contentOf(await again([[EVERY_TYPE]]))).toEqual(contentOf(EVERY_TYPE));
  });

  test("keeps the levels of a categorical inside a list", async () => {
    const { items } = (await again([[EVERY_TYPE]])).column("sizes").decode();
    expect([items.levels, items.isOrdered]).toEqual([["S", "M", "L"], true]);
  });

  test("keeps the columns, types and levels of an empty result", async () => {
    expect(contentOf(await again([[EVERY_TYPE], filter("false")]))).toEqual(contentOf(EVERY_TYPE.slice(0, 0)));
  });

  test("keeps a table with no columns, with or without rows", async () => {
    expect(await again([[]])).toMatchObject({ names: [], length: 0 });
    expect(await again([[EVERY_TYPE.pick([])]])).toMatchObject({ names: [], length: 4 });
  });

  test("keeps any table, in bytes that depend on neither batch size nor memory", async () => {
    const property = fc.asyncProperty(randomTable, async ({ batch, options }) => {
      const bytes = await bytesOf([[batch]], write, options);
      expect(contentOf(await batchOf([read(bytes)], options))).toEqual(contentOf(batch));
      expect(bytes.equals(await bytesOf([[batch]], write))).toBe(true);
    });
    await fc.assert(property, { numRuns: 40 });
  });

  test("keeps any 64-bit integer, float and text", async () => {
    const row = fc.record({
      i: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      f: fc.double(),
      s: fc.string({ unit: "binary" }),
    });
    const property = fc.asyncProperty(fc.array(row, { minLength: 1 }), async (rows) => {
      const batch = Batch.from(["i", "f", "s"].map((name) => [name, rows.map((one) => one[name])]));
      expect((await again([[batch]])).toRows()).toEqual(batch.toRows());
    });
    await fc.assert(property, { numRuns: 30 });
  });

  test("keeps a categorical without levels, and lists whose items are pooled", async () => {
    const items = new PooledVector(Uint8Array.of(2, 0, 1), vectorFrom(["x", "y"]));
    const batch = Batch.from({ c: categorical([null], []), list: ListVector.fromOffsets(items, Int32Array.of(0, 3)) });
    expect(contentOf(await again([[batch]]))).toEqual(contentOf(batch));
  });

  test("treats odd names as names", async () => {
    const batch = Batch.from([
      ["__proto__", [1]],
      ["", [2]],
      ["a.b", [3]],
      ["é\n", [4]],
    ]);
    const result = await again([[batch]]);
    expect(contentOf(result)).toEqual(contentOf(batch));
    expect(result.fields[2].path).toBeUndefined();
  });

  test("keeps the path of a dotted column", async () => {
    const nested = Batch.from({ "a.b.c": [1] }).withFields([{ name: "a.b.c", path: ["a", "b.c"] }]);
    expect((await again([[nested]])).fields[0].path).toEqual(["a", "b.c"]);
  });

  test("unites levels and columns that differ between batches", async () => {
    const batches = [
      Batch.from({ c: categorical(["a"], ["a", "b"], true) }),
      Batch.from({ c: categorical(["c"], ["b", "c"], true), n: [1] }),
    ];
    expect(contentOf(await again([batches]))).toEqual([
      { name: "c", type: "categorical", values: ["a", "c"], levels: [["a", "b", "c"], true] },
      { name: "n", type: "int", values: [null, 1], levels: undefined },
    ]);
  });

  test.each([
    ["AT,GC,AT,AT,GC", [0.5, 2], ["c"]],
    ["AT,GC,AT,AT,GC", undefined, []],
    ["AT,GC,AT,AT,GC", true, ["c"]],
    ["AT,GC,AT,AT,GC", 0.4, []],
    ["AT,GC,AT,AT,GC", 0.41, ["c"]],
    ["x,x,x,x,x,x", undefined, ["c"]],
    ["x,x,x,x,x,x", false, []],
    ["x,,,,,x", [0.2, 1], ["c"]],
    ["x,x,x,x,x,x", { n: true }, ["n"]],
    ["x,x,x,x,x,x", [false, true], ["n"]],
    ["x,x,x,x,x,x", (index, name) => index === 0 || name === "n", ["c", "n"]],
  ])("pools %s under %j as %j", async (cells, pool, pooled) => {
    expect(await pooledAfter(`c,n\n${cells.replaceAll(",", ",1\n")},1\n`, pool)).toEqual(pooled);
  });

  test.each([
    [500, 2501, ["c"]],
    [500, 2500, []],
    [501, 10_000, []],
  ])("pools %i values in %i rows as %j", async (distinct, rows, pooled) => {
    const cells = Array.from({ length: rows }, (_, row) => `v${row % distinct}`);
    expect(await pooledAfter(`c\n${cells.join("\n")}\n`)).toEqual(pooled);
  });

  test("lets the sink's pool option, and then the reader's, replace the source's", async () => {
    const bytes = await bytesOf([csv("a,b\nx,y\n", { pool: { a: true } })], (target) =>
      write(target, { pool: { b: true } }),
    );
    expect(await pooledIn(bytes)).toEqual(["b"]);
    expect(await pooledIn(bytes, { pool: { a: true } })).toEqual(["a"]);
  });

  test("opens the stored file of metadata version 1", async () => {
    const path = fixture("stored", `v1.${extension}`);
    const stored = await batchOf([read(path)]);
    expect(contentOf(stored.omit(["city", "at.x"]))).toEqual(contentOf(EVERY_TYPE));
    expect(stored.fields.at(-1).path).toEqual(["at", "x"]);
    expect(await pooledIn(path)).toEqual(["city"]);
  });

  test("leaves the old file whole when the input fails", async () => {
    const path = join(tempFolder(), `out.${extension}`);
    await pipeline(fromRows([{ a: 1 }]), write(path));
    const before = readFileSync(path);
    await expect(pipeline(csv("a,b\n1,2\n3,4\n5,6,7\n"), write(path))).rejects.toMatchObject({ code: "BAD_ROW" });
    expect(readFileSync(path)).toEqual(before);
    expect(await rowsOf([read(path)])).toEqual([{ a: 1 }]);
  });

  test("refuses a mistyped option", () => {
    expect(() => write("out", { pol: true })).toThrow('Did you mean "pool"?');
    expect(() => read("in", { limt: 1 })).toThrow('Did you mean "limit"?');
  });
});

describe.each([FORMATS[0], FORMATS[2]])("settling for %s", (_extension, write, read) => {
  const text = lateCsv(
    "id,ref,q,tag,na,empty",
    (i) => `${i},4${i % 3}.50,2,t${i % 400},${i % 2 ? "NA" : i % 5},`,
    "007,K9,2.75,t1,NA,2024-02-29",
  );

  test("gives late values their due, in memory and past the budget alike", async () => {
    const bytes = await bytesOf([csv(text)], write);
    const batch = await batchOf([read(bytes)]);
    expect(batch.columns.map(({ type }) => type)).toEqual(["string", "string", "float", "string", "int", "date"]);
    expect(batch.row(1)).toEqual({ id: "1", ref: "41.50", q: 2, tag: "t1", na: null, empty: null });
    expect(batch.row(batch.length - 1)).toMatchObject({ id: "007", ref: "K9", q: 2.75, empty: "2024-02-29" });
    expect(batch.fields.filter(({ pool }) => pool?.limit > 0).map(({ name }) => name)).toEqual(["ref", "tag"]);
    expect(bytes.equals(await bytesOf([csv(text)], write, { memory: "200KB", batchSize: 333 }))).toBe(true);
  });

  test("spills past the budget", async () => {
    const options = { memory: "200KB", scratch: join(tempFolder(), "absent") };
    await expect(bytesOf([csv(text)], write, options)).rejects.toThrow("cannot write scratch data");
  });
});
