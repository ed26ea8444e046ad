import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Batch, categorize, describe as describeColumns, fill, head, levels, schema, sort } from "../../src/index.js";
import { duckdb, duckTable } from "../support/duckdb.js";
import { lateCsv, randomTable, through, VALUES } from "../support/random-tables.js";
import { batchOf, csv, rowsOf, textOf } from "../support/tables.js";

describe("schema", () => {
  const pooled = async (values, pool) =>
    (await rowsOf([csv(`c\n${values.join("\n")}\n`, { pool }), schema()]))[0].pooled;
  const cycle = (distinct, rows) => Array.from({ length: rows }, (_, i) => `v${i % distinct}`);

  test("gives each column's type and missing values", async () => {
    const stages = [csv("n,s,e,c\n1,NA,,a\nNA,x,,b\n"), categorize("c", { ordered: true }), schema()];
    expect(await textOf(stages)).toBe(
      "name,type,nmissing,pooled,ordered\nn,int,1,false,false\ns,string,0,false,false\ne,null,2,false,false\nc,categorical,0,false,true\n",
    );
  });

  test("decides pooling from the whole column", async () => {
    const bases = ["AT", "GC", "AT", "AT", "GC"];
    expect([await pooled(bases), await pooled(bases, [0.5, 2]), await pooled(bases, true)]).toEqual([
      false,
      true,
      true,
    ]);
    expect(await pooled(cycle(500, 2501))).toBe(true);
    expect(await pooled(cycle(500, 2500))).toBe(false);
    expect(await pooled(cycle(501, 9000))).toBe(false);
    expect(await pooled(["1", "1.0", "1.00", "NA", "1"], { c: [0.5, 1] })).toBe(true);
  });

  test("goes by the last row too", async () => {
    const text = lateCsv("a,b,c,pad", (i) => `${i ? 2 : "NA"},2,NA,${"x".repeat(90)}`, "K9,2.75,1,");
    const rows = text.split("\n").length - 2;
    expect((await rowsOf([csv(text), schema()])).slice(0, 3)).toMatchObject([
      { type: "string", nmissing: 0, pooled: true },
      { type: "float", nmissing: 0, pooled: false },
      { type: "int", nmissing: rows - 1, pooled: false },
    ]);
  });
});

describe("categorize", () => {
  const sizes = "s,n\nM,10\nS,9\n,10\nM,\n";
  const column = async (name, ...stages) => (await batchOf([csv(sizes), ...stages], { batchSize: 1 })).column(name);

  test("finds sorted levels, of strings or numbers", async () => {
    const [s, n] = [await column("s", categorize("*")), await column("n", categorize("*"))];
    expect([s.type, s.isOrdered, s.levels, s.toArray()]).toEqual([
      "categorical",
      false,
      ["M", "S"],
      ["M", "S", null, "M"],
    ]);
    expect([n.levels, n.toArray()]).toEqual([
      [9, 10],
      [10, 9, 10, null],
    ]);
  });

  test("takes levels, which order a sort and outlive their rows", async () => {
    const s = await column("s", categorize("s", { levels: "S, M, L", ordered: true }), sort("s"), head(1));
    expect([s.toArray(), s.levels, s.isOrdered]).toEqual([["S"], ["S", "M", "L"], true]);
    expect((await column("n", categorize("n", { levels: "10,9,8" }))).levels).toEqual([10, 9, 8]);
  });

  test("keeps the levels of a categorical unless it is given others", async () => {
    const first = () => categorize("s", { levels: ["S", "M", "L"] });
    const s = await column("s", first(), categorize("s", { ordered: true }));
    expect([s.levels, s.isOrdered]).toEqual([["S", "M", "L"], true]);
    expect((await column("s", first(), categorize("s", { levels: "M,S" }))).toArray()).toEqual(["M", "S", null, "M"]);
  });

  test("a value outside the levels is an error unless missing is asked for", async () => {
    await expect(column("s", categorize("s", { levels: "M" }))).rejects.toMatchObject({ code: "BAD_VALUE", line: 3 });
    const s = await column("s", categorize("s", { levels: "M", unknown: "missing" }));
    expect(s.toArray()).toEqual(["M", null, null, "M"]);
    await expect(column("s", categorize("s", { levels: "M,S,M" }))).rejects.toThrow("given twice");
  });

  test("filling adds a level, but not to an order", async () => {
    expect((await column("s", categorize("s"), fill("s", { value: "?" }))).levels).toEqual(["M", "S", "?"]);
    const ordered = () => categorize("s", { ordered: true });
    expect((await column("s", ordered(), fill("s", { value: "S" }))).isOrdered).toBe(true);
    await expect(column("s", ordered(), fill("s", { value: "?" }))).rejects.toThrow("which is ordered");
  });

  test("changes no value, and agrees with levels", () =>
    fc.assert(
      fc.asyncProperty(
        randomTable.filter(({ types }) => types.a !== "list"),
        async (table) => {
          const counts = VALUES[table.types.a]
            .map((level) => ({ name: "a", level, count: table.rows.filter(({ a }) => a === level).length }))
            .filter(({ count }) => count > 0 || table.types.a === "categorical");
          const result = await through(table, categorize("a"));
          expect(result.toRows()).toEqual(table.rows);
          expect(result.column("a").levels).toEqual(counts.map(({ level }) => level));
          expect((await through(table, levels("a"))).toRows()).toEqual(counts);
        },
      ),
      { numRuns: 60 },
    ));
});

test("levels lists several columns, with unused levels and without missing", async () => {
  const stages = [csv("s,n\nM,10\nS,9\n,10\n"), categorize("s", { levels: "S,M,L" }), levels("s, n")];
  expect(await textOf(stages)).toBe("name,level,count\ns,S,1\ns,M,1\ns,L,0\nn,9,1\nn,10,2\n");
});

describe("describe", () => {
  const input = "k,x,d\nb,1,2024-01-02\na,,2023-05-06\nb,4,\n";

  test("skips missing, and leaves out what a type does not have", async () => {
    expect(await textOf([csv(input), describeColumns()])).toBe(
      "variable,mean,min,median,max,nmissing,type\nk,,a,,b,0,string\nx,2.5,1,2.5,4,1,int\nd,,2023-05-06,,2024-01-02,1,date\n",
    );
  });

  test("takes groups, and chosen statistics", async () => {
    expect(await textOf([csv(input), describeColumns({ by: "k", stats: "nmissing, last" })])).toBe(
      "k,variable,nmissing,last\nb,x,0,4\nb,d,1,2024-01-02\na,x,1,\na,d,0,2023-05-06\n",
    );
    const byType = describeColumns({ by: "type", stats: "type" });
    expect(await textOf([csv("type,x\na,1\n"), byType])).toBe("type,variable,type_1\na,x,int\n");
    expect(() => describeColumns({ stats: "meen" })).toThrow('Did you mean "mean"?');
  });

  test("describes any column", () =>
    fc.assert(
      fc.asyncProperty(randomTable, async (table) => {
        const present = table.rows.map(({ a }) => a).filter((a) => a !== null);
        const [, a] = (await through(table, describeColumns({ stats: "all" }))).toRows();
        expect(a).toMatchObject({
          type: table.types.a,
          nmissing: table.rows.length - present.length,
          nunique: new Set(present.map((value) => fc.stringify(value))).size,
        });
      }),
      { numRuns: 40 },
    ));

  test("is not stopped by a late value, an unusual name or a sum past 64 bits", async () => {
    const text = lateCsv("ref,pad", () => `410,${"x".repeat(90)}`, "K9,");
    expect((await rowsOf([csv(text), describeColumns()]))[0]).toMatchObject({ mean: null, max: "K9", type: "string" });
    const batch = Batch.from([["`{}`", [2n ** 62n, 2n ** 62n]]]);
    expect(await rowsOf([[batch], describeColumns({ stats: "sum" })])).toEqual([{ variable: "`{}`", sum: 2 ** 63 }]);
  });

  test.each([undefined, "100KB"])("equals DuckDB (memory %s)", async (memory) => {
    const rows = Array.from({ length: 6000 }, (_, i) => ({
      k: i % 2 ? -1 : i % 46,
      x: i % 7 ? ((i * 7919) % 1009) / 8 : null,
    }));
    await duckTable("t", { k: "BIGINT", x: "DOUBLE" }, rows);
    const expected =
      await duckdb(`SELECT k, avg(x) AS mean, stddev(x) AS std, min(x) AS min, quantile_cont(x, 0.25) AS q25,
      median(x) AS median, quantile_cont(x, 0.75) AS q75, max(x) AS max, sum(x) AS sum, count(DISTINCT x) AS nunique,
      count(*) - count(x) AS nmissing, arg_min(x, rowid) AS first, arg_max(x, rowid) AS last FROM t GROUP BY k ORDER BY min(rowid)`);
    const text = `k,x\n${rows.map(({ k, x }) => `${k},${x ?? ""}\n`).join("")}`;
    const close = (row) => Object.fromEntries(Object.entries(row).map(([name, x]) => [name, expect.closeTo(x, 8)]));
    expect(await rowsOf([csv(text), describeColumns({ by: "k", stats: "all" })], { memory })).toEqual(
      expected.map((row) => ({ ...close(row), variable: "x", type: "float" })),
    );
  });
});

test("dates that could be day-first or month-first get no order of levels", async () => {
  const stage = categorize("d", { ordered: true });
  await expect(rowsOf([csv("d\n01/02/2024\n03/01/2023\n"), stage])).rejects.toThrow(/dateFormat/);
});
