import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  Batch,
  explode,
  fromRows,
  paste,
  readCsv,
  rename,
  select,
  stack,
  transpose,
  unstack,
} from "../../src/index.js";
import { duckdb, duckTable } from "../support/duckdb.js";
import { corpus, hasCorpora, tempFolder } from "../support/files.js";
import { groupsOf, lateCsv, randomTable, through, typesOf } from "../support/random-tables.js";
import { batchesOf, batchOf, csv, rowsOf, textOf } from "../support/tables.js";

const check = (...parts) => fc.assert(fc.asyncProperty(...parts), { numRuns: 50 });

describe("stack", () => {
  const input = "id,n,x,y\na,1,1.50,2.5\nb,2,,4.5\n";

  test("takes the floats row by row, keeps cells as typed, and pools the names", async () => {
    expect(await textOf([csv(input), stack()])).toBe("id,n,variable,value\na,1,x,1.50\na,1,y,2.5\nb,2,x,\nb,2,y,4.5\n");
    expect((await batchOf([csv(input), stack()])).column("variable").isPooled).toBe(true);
  });

  test("takes all but the ids, or only what is named", async () => {
    expect(await textOf([csv(input), stack({ id: "id, y", key: "k", value: "v", order: "column" })])).toBe(
      "id,y,k,v\na,2.5,n,1\nb,4.5,n,2\na,2.5,x,1.50\nb,4.5,x,\n",
    );
    expect(await textOf([csv(input), stack({ id: "id", columns: "n" })])).toBe("id,variable,value\na,n,1\nb,n,2\n");
  });

  test("an NA among numbers stays missing beside text", async () => {
    const batch = await batchOf([csv("n,s\n1,a\nNA,NA\n"), stack({ columns: "*" })]);
    expect(batch.column("value").toArray()).toEqual(["1", "a", null, "NA"]);
  });

  test("says when it finds nothing to stack, or a name is taken", async () => {
    const warnings = [];
    await rowsOf([csv("a\n1\n"), stack()], { onWarning: ({ code }) => warnings.push(code) });
    expect(warnings).toEqual(["NOTHING_TO_STACK"]);
    await expect(rowsOf([csv("value,x\na,1.5\n"), stack()])).rejects.toThrow("another name with value");
  });

  test("a column that turns float late is an error by rows, and is stacked by columns", async () => {
    const text = lateCsv("q,x,pad", () => `2,1.5,${"x".repeat(90)}`, "2.75,1.5,");
    await expect(batchOf([csv(text), stack()])).rejects.toThrow('types: { q: "float" }');
    expect((await batchOf([csv(text), stack({ order: "column" })])).names).toEqual(["pad", "variable", "value"]);
  });

  test("answers before its input ends", async () => {
    const source = new Readable({ objectMode: true, read() {} });
    source.push(Batch.from({ x: [1.5] }));
    const { value } = await source.pipe(stack())[Symbol.asyncIterator]().next();
    expect(value.toRows()).toEqual([{ variable: "x", value: 1.5 }]);
  });

  test("equals a model, and unstack undoes it", () =>
    check(randomTable, fc.constantFrom("row", "column"), async (table, order) => {
      const batch = table.batch.with("z", table.batch.column("a").take(Int32Array.from(table.rows.keys()).reverse()));
      const rows = batch.toRows();
      const cell = ({ i, b, c, ...rest }, variable) => ({ i, b, c, variable, value: rest[variable] });
      const expected =
        order === "row"
          ? rows.flatMap((row) => [cell(row, "a"), cell(row, "z")])
          : ["a", "z"].flatMap((name) => rows.map((row) => cell(row, name)));
      const stacked = () => stack({ columns: "a, z", order });
      expect((await through({ ...table, batch }, stacked())).toRows()).toEqual(expected);
      if (rows.length === 0) return;
      const back = await through({ ...table, batch }, stacked(), unstack(), select(batch.names));
      expect([back.toRows(), typesOf(back)]).toEqual([rows, typesOf(batch)]);
    }));

  test.skipIf(!hasCorpora)("the weather stacked and unstacked is the input", async () => {
    const path = corpus("real", "seattle-weather.csv");
    const text = readFileSync(path, "utf8");
    for (const memory of [undefined, "64KB"]) {
      expect(await textOf([readCsv(path), stack(), unstack(), select(text.split("\n")[0])], { memory })).toBe(text);
    }
  });
});

describe("unstack", () => {
  const input = "id,variable,value\n2,y,1\n1,x,\n2,x,3\n";
  const wide = (options, text = input) => textOf([csv(text), unstack(options)]);

  test("goes by first appearance, or sorts", async () => {
    expect(await wide()).toBe("id,y,x\n2,1,3\n1,,\n");
    expect(await wide({ sort: true })).toBe("id,x,y\n1,,\n2,3,1\n");
  });

  test("fills absent cells only", async () => {
    expect(await wide({ fill: "0" })).toBe("id,y,x\n2,1,3\n1,0,\n");
  });

  test("takes several keys and values, and a template for names", async () => {
    const text = "id,k,y,a,b\n1,p,2020,1,u\n1,q,2021,2,v\n";
    expect(await wide({ key: "k, y", value: "a, b" }, text)).toBe(
      "id,a_p_2020,a_q_2021,b_p_2020,b_q_2021\n1,1,2,u,v\n",
    );
    expect(await wide({ id: [], key: "k, y", value: "a", name: "{y}:{k}:{value}" }, text)).toBe(
      "2020:p:a,2021:q:a\n1,2\n",
    );
    expect(await wide({ name: (key) => key.toUpperCase() })).toBe("id,Y,X\n2,1,3\n1,,\n");
  });

  test("a repeated cell needs an aggregate", async () => {
    const text = `${input}2,y,10\n`;
    await expect(wide({}, text)).rejects.toThrow('"id" is "2" and "variable" is "y". Combine them with agg');
    expect(await wide({ agg: "sum" }, text)).toBe("id,y,x\n2,11,3\n1,,\n");
    expect(await wide({ agg: "sum", skipMissing: true }, text)).toBe("id,y,x\n2,11,3\n1,,0\n");
    expect(await wide({ agg: "max(value) - min(value)" }, text)).toBe("id,y,x\n2,9,0\n1,,\n");
    expect(await wide({ agg: (values) => values.join("+") || null }, text)).toBe("id,y,x\n2,1+10,3\n1,,\n");
    expect(await wide({ key: "k", agg: "count", fill: 0 }, "id,k\n1,a\n1,a\n2,b\n")).toBe("id,a,b\n1,2,0\n2,0,1\n");
    expect(() => unstack({ agg: "summ" })).toThrow('Did you mean "sum"?');
  });

  test("a missing key is an error unless it is allowed", async () => {
    const text = "id,variable,value\n1,,5\n";
    await expect(wide({}, text)).rejects.toMatchObject({ code: "MISSING_KEY" });
    expect(await wide({ allowMissing: true }, text)).toBe("id,missing\n1,5\n");
  });

  test("a key may be any name but one that is taken", async () => {
    expect(await wide({}, "id,variable,value\n1,__proto__,5\n")).toBe("id,__proto__\n1,5\n");
    await expect(wide({}, "id,variable,value\n1,id,5\n")).rejects.toThrow('{ name: "{value}_{key}" }');
  });

  test("no rows give the ids", async () => {
    expect(await wide({}, "")).toBe("");
    expect(await wide({}, "id,variable,value\n")).toBe("id\n");
    expect(await wide({ agg: "sum" }, "id,variable,value\n")).toBe("id\n");
  });

  test("equals a model", () =>
    check(randomTable, async (table) => {
      const batch = table.batch.with(
        "k",
        Array.from(table.rows, ({ i }) => `k${(i * i) % 5}`),
      );
      const rows = batch.toRows();
      const absent = Object.fromEntries(rows.map(({ k }) => [k, null]));
      const expected = groupsOf(rows, ["a", "b"]).map((group) => ({
        a: group[0].a,
        b: group[0].b,
        ...absent,
        ...Object.fromEntries(group.map(({ k, i }) => [k, i])),
      }));
      const result = await through({ ...table, batch }, unstack({ id: "a, b", key: "k", value: "i", agg: "max" }));
      expect([result.names, result.toRows()]).toEqual([["a", "b", ...Object.keys(absent)], expected]);
    }));

  test.each([undefined, "200KB"])("equals DuckDB's pivot, with one huge id (memory %s)", async (memory) => {
    const rows = Array.from({ length: 9000 }, (_, v) => ({ id: v % 2 ? -1 : (v * 31) % 2003, k: "pqr"[v % 3], v }));
    await duckTable("t", { id: "BIGINT", k: "VARCHAR", v: "BIGINT" }, rows);
    const sums = ["p", "q", "r"].map((k) => `sum(v) FILTER (k = '${k}') AS ${k}`);
    const expected = await duckdb(`SELECT id, ${sums} FROM t GROUP BY id ORDER BY min(v)`);
    const stages = (agg) => [fromRows(rows), unstack({ key: "k", value: "v", agg })];
    expect(await rowsOf(stages("sum"), { memory })).toEqual(expected);
    await expect(rowsOf(stages(), { memory })).rejects.toMatchObject({ code: "DUPLICATE_KEY" });
  });
});

describe("explode", () => {
  test("cuts text, and keeps a missing cell as a row", async () => {
    expect(await textOf([csv("id,t\n1,a::b\n2,\n3,é::::\n"), explode("t", { split: "::" })])).toBe(
      'id,t\n1,a\n1,b\n2,\n3,é\n3,""\n3,""\n',
    );
  });

  test("goes through several columns side by side", async () => {
    const both = (text) => textOf([csv(text), explode("a, b", { split: ";" })]);
    expect(await both("a,b\n1;2,x;y\n3;4,\n")).toBe("a,b\n1,x\n2,y\n3,\n4,\n");
    await expect(both("a,b\n1;2,x\n")).rejects.toMatchObject({ code: "BAD_VALUE", line: 2 });
  });

  test("needs a list or split", async () => {
    await expect(rowsOf([csv("t\na;b\n"), explode("t")])).rejects.toThrow("use split");
  });

  test("cuts one long list into bounded batches", async () => {
    const batches = await batchesOf([[Batch.from({ t: [[1, 2, 3, 4, 5]] })], explode("t")], { batchSize: 2 });
    expect(batches.map(({ length }) => length)).toEqual([2, 2, 1]);
  });

  test("equals a model", () =>
    check(
      randomTable.filter(({ types }) => types.a === "list" || types.a === "null"),
      fc.boolean(),
      async (table, keepEmpty) => {
        const items = (list) => (list === null || (keepEmpty && list.length === 0) ? [null] : list);
        const expected = table.rows.flatMap((row) => items(row.a).map((a) => ({ ...row, a })));
        expect((await through(table, explode("a", { keepEmpty }))).toRows()).toEqual(expected);
      },
    ));
});

describe("transpose", () => {
  const input = "m,a,b\nx,1,2.50\ny,,4\n";

  test("swaps rows and columns, and twice gives the input", async () => {
    expect(await textOf([csv(input), transpose()])).toBe("m,x,y\na,1,\nb,2.50,4\n");
    expect(await textOf([csv(input), transpose(), transpose()], { batchSize: 1 })).toBe(input);
    expect(await textOf([csv(input), transpose({ key: "b" })])).toBe("b,2.50,4\nm,x,y\na,1,\n");
    expect(await textOf([csv("m,a\n"), transpose()])).toBe("m\na\n");
  });

  test("needs keys that are present and distinct", async () => {
    const text = "m,a\nx,\nx,2\n";
    await expect(rowsOf([csv(text), transpose()])).rejects.toMatchObject({ code: "DUPLICATE_COLUMN" });
    expect(await textOf([csv(text), transpose({ duplicates: "suffix" })])).toBe("m,x,x_1\na,,2\n");
    expect(await textOf([csv(text), transpose({ duplicates: "coalesce" })])).toBe("m,x\na,2\n");
    await expect(rowsOf([csv("m,a\n,1\n"), transpose()])).rejects.toMatchObject({ code: "MISSING_KEY" });
  });

  test("refuses what would not fit, before the input ends", async () => {
    function* forever(text) {
      for (let n = 0; ; n++) yield { n, text };
    }
    await expect(rowsOf([fromRows(forever("x".repeat(500))), transpose()], { memory: "8MB" })).rejects.toThrow(
      "Raise memory",
    );
    await expect(rowsOf([fromRows(forever("")), transpose()])).rejects.toThrow("100,000 columns");
  });
});

describe("paste", () => {
  test("equals a model, however the two sides are batched", () =>
    check(randomTable, fc.integer({ min: 1, max: 9 }), async (table, size) => {
      const other = await batchesOf([[table.batch], rename((name) => `${name}_1`)], { batchSize: size });
      const result = await through(table, paste(other));
      const right = other.flatMap((batch) => batch.toRows());
      expect(result.toRows()).toEqual(table.rows.map((row, i) => ({ ...row, ...right[i] })));
      expect(typesOf(result).slice(4)).toEqual(typesOf(other[0]));
    }));

  test("reads a path, and settles names that clash", async () => {
    const path = join(tempFolder(), "right.csv");
    writeFileSync(path, "a,b\n7,x\n8,y\n");
    const pasted = (duplicates) => textOf([csv("i,a\n1,\n2,5\n"), paste(path, { duplicates })]);
    await expect(pasted()).rejects.toMatchObject({ code: "DUPLICATE_COLUMN" });
    expect(await pasted("suffix")).toBe("i,a,a_1,b\n1,,7,x\n2,5,8,y\n");
    expect(await pasted("coalesce")).toBe("i,a,b\n1,7,x\n2,5,y\n");
    expect(await pasted((x, y) => (x ?? 0) + y)).toBe("i,a,b\n1,7,x\n2,13,y\n");
  });

  test("refuses sides of different lengths", async () => {
    await expect(rowsOf([csv("a\n1\n2\n"), paste(csv("b\n1\n"))])).rejects.toThrow("the left has more");
    await expect(rowsOf([csv("a\n1\n"), paste(csv("b\n1\n2\n"))])).rejects.toThrow("has 2 rows, and the left has 1");
  });
});
