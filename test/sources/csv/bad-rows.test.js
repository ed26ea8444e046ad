import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readCsv, select } from "../../../src/index.js";
import { tempFolder } from "../../support/files.js";
import { columnsOf, pastTheHead, read } from "../../support/reading.js";
import { csv, rowsOf } from "../../support/tables.js";

describe.each(["auto", "csv-parse"])("with the %s engine", (engine) => {
  const around = (row) => `a,b,c\n1,"two\r\nlines",1\n\n${row}\n3,x,3\n4,"y",4\n`;
  const types = { c: "int" };

  test("a comment does not start after a closing quote", async () => {
    await expect(read('a\n""#x\n', { comment: "#", engine })).rejects.toMatchObject({ code: "BAD_ROW", line: 2 });
  });

  describe.each([
    ["2,x,2,extra", "BAD_ROW", "4 fields", [2, "x", 2]],
    ['2,"x,2', "BAD_ROW", "never closed", [2, null, null]],
    ['2,"x"y,2', "BAD_ROW", "after its closing quote", [2, null, null]],
    ["2,x,two", "BAD_VALUE", '"two" in column "c" is not an int', [2, "x", null]],
  ])("the row %s", (row, code, reason, kept) => {
    const warnings = [{ code: "BAD_ROWS", line: 5, message: expect.stringMatching(/1 bad row was/) }];

    test("is an error on its true line", async () => {
      const error = { code, line: 5, message: expect.stringContaining(reason) };
      await expect(read(around(row), { types, engine })).rejects.toMatchObject(error);
    });

    test("is skipped alone", async () => {
      expect(await read(around(row), { types, engine, onError: "skip" })).toMatchObject({
        columns: { a: [1, 3, 4] },
        warnings,
      });
    });

    test("is kept without its bad cells", async () => {
      const result = await read(around(row), { types, engine, onError: "missing" });
      expect(result).toMatchObject({ columns: { a: [1, 2, 3, 4] }, warnings });
      expect(Object.values(result.columns).map((values) => values[1])).toEqual(kept);
    });
  });
});

test("short rows are padded and counted, and extra empty fields are ignored", async () => {
  expect(await read('a,b\n1\n2,x,,""\n3\n')).toMatchObject({
    columns: { a: [1, 2, 3], b: [null, "x", null] },
    warnings: [{ code: "SHORT_ROWS", line: 2, message: expect.stringContaining("2 short rows") }],
  });
});

test("a stray quote that a later inch mark closes does not swallow the rows between", async () => {
  const text = 'a,b,c\n1,"open,p\n2,x,q\n\n3,y,r\n4,z,12"\n5,w,s\n';
  expect(await columnsOf(text, { onError: "skip" })).toMatchObject({ a: [2, 3, 4, 5], c: ["q", "r", '12"', "s"] });
});

test("a stray quote early in a long input costs one row, and later lines are counted right", async () => {
  const filler = pastTheHead(`2,${"x".repeat(997)}\n`);
  const rejects = join(tempFolder(), "rejects.csv");
  const { a } = await columnsOf(`a,b\n1,"open\n${filler}3,y,z\n`, { rejects });
  expect(a.length).toBe(filler.length / 1000);
  expect((await rowsOf([readCsv(rejects)])).map(({ line }) => line)).toEqual([2, a.length + 3]);
});

test("a declared type holds for a column that no stage uses", async () => {
  const job = rowsOf([csv("a,b\n1,2\n3,x\n", { types: { b: "int" } }), select("a")]);
  await expect(job).rejects.toMatchObject({ code: "BAD_VALUE", line: 3, column: "b" });
});

test("a skipped row does not type the other columns", async () => {
  expect(await columnsOf("a,b\n1,2\nx,y\n3,4,5\n", { types: { a: "int" }, onError: "skip" })).toEqual({
    a: [1],
    b: [2],
  });
});

test("a parser that throws makes a bad cell", async () => {
  const types = { a: (text) => BigInt(text) };
  await expect(read("a\n1\nx\n", { types })).rejects.toMatchObject({ code: "BAD_VALUE", line: 3, column: "a" });
  expect(await columnsOf("a\n1\nx\n", { types, onError: "missing" })).toEqual({ a: [1, null] });
});

test.each(["same", "union"])("rejects keeps each bad row of all inputs once, under concat %s", async (concat) => {
  const folder = tempFolder();
  const [one, two, rejects] = ["one.csv", "two.csv", "rejects.csv"].map((name) => join(folder, name));
  writeFileSync(one, 'a,b\n1,x\nno,"p\nq"\n');
  writeFileSync(two, "a,b\n2,y,z\n3,w\n");
  const { columns, warnings } = await read([one, two], { types: { a: "int" }, rejects, concat });
  expect(columns).toEqual({ a: [1, 3], b: ["x", "w"] });
  expect(warnings).toMatchObject([{ file: one, line: 3, message: expect.stringContaining("2 bad rows were skipped") }]);
  expect(await rowsOf([readCsv(rejects)])).toEqual([
    { file: one, line: 3, reason: '"no" in column "a" is not an int', text: 'no,"p\nq"' },
    { file: two, line: 2, reason: "this row has 3 fields, and the header has 2", text: "2,y,z" },
  ]);
});

test("a run without bad rows leaves no stale rejects", async () => {
  const rejects = join(tempFolder(), "rejects.csv");
  writeFileSync(rejects, "stale");
  await read("a\n1\n", { rejects });
  expect(readFileSync(rejects, "utf8")).toBe("file,line,reason,text\n");
});

test("rejects never overwrites an input", async () => {
  const path = join(tempFolder(), "in.csv");
  writeFileSync(path, "a\n1\n");
  await expect(read([path], { rejects: path })).rejects.toMatchObject({ code: "BAD_OPTION" });
  expect(readFileSync(path, "utf8")).toBe("a\n1\n");
});

describe("limits", () => {
  const line = (width, cell) => `${Array.from({ length: width }, (_, index) => cell(index)).join(",")}\n`;

  test("10,000 columns are read", async () => {
    const columns = await columnsOf(line(10_000, (index) => `c${index}`) + line(10_000, String).repeat(3));
    expect([Object.keys(columns).length, columns.c9999]).toEqual([10_000, [9999, 9999, 9999]]);
  });

  test.each([{}, { header: "none" }])("100,001 columns are refused under %j", async (options) => {
    await expect(
      read(
        line(100_001, () => "c"),
        options,
      ),
    ).rejects.toMatchObject({ code: "LIMIT", line: 1 });
  });

  test("cells and names of a megabyte and more are read", async () => {
    const cell = 'a;b "c"\n'.repeat(150_000);
    const name = "n".repeat(1_200_000);
    const columns = await columnsOf(`id,${name}\n${`1,"${cell.replaceAll('"', '""')}"\n`.repeat(2)}`);
    expect([columns.id, columns[name].map((text) => text === cell)]).toEqual([
      [1, 1],
      [true, true],
    ]);
  });

  test("a row of more than 64 MB is refused", async () => {
    const bytes = Buffer.alloc(65 * 2 ** 20, "x");
    bytes.write("a,b\n1,2\n");
    await expect(read(bytes)).rejects.toMatchObject({ code: "LIMIT", line: 3 });
  });
});
