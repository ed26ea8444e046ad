import { describe, expect, test } from "vitest";
import { collect, groupBy, run, sort } from "../../../src/index.js";
import { columnsOf, pastTheHead, read } from "../../support/reading.js";
import { batchOf, csv, rowsOf, textOf } from "../../support/tables.js";

/** The type and values of a column with the given cells. */
async function column(cells, options, delim = "\t") {
  const { types, columns } = await read(`x${delim}y\n${cells.map((cell) => `${cell}${delim}.\n`).join("")}`, options);
  return [types.x, columns.x];
}

describe("inference", () => {
  test.each([
    [["1", "-2", "+8", " 3 ", ""], "int", [1, -2, 8, 3, null]],
    [["9007199254740993", "1"], "int", [9007199254740993n, 1]],
    [["1", ".25", "3.", "1e3", "NaN", "-Inf"], "float", [1, 0.25, 3, 1000, Number.NaN, -Infinity]],
    [["true", "FALSE"], "bool", [true, false]],
    [["2024-02-29"], "date", ["2024-02-29"]],
    [["2024-02-29 13:05", "2024-03-01T00:00:00.25"], "timestamp", ["2024-02-29T13:05:00", "2024-03-01T00:00:00.250"]],
    [["2024-02-29T13:05:00+01:00"], "timestamp", ["2024-02-29T12:05:00Z"]],
    [["13:05", "9:05:01", "1:00 PM"], "time", ["13:05:00", "09:05:01", "13:00:00"]],
    [["", ""], "null", [null, null]],
    [["1", "NA", "n/a", "#N/A", "Null", "\\N", '""'], "int", [1, null, null, null, null, null, null]],
    [["2024-01-01", "NA"], "date", ["2024-01-01", null]],
    [["NA", "ZA", '""', ""], "string", ["NA", "ZA", "", null]],
    [["1,234,567", "12"], "int", [1234567, 12]],
    [["12,34,567.5"], "float", [1234567.5]],
    [["1'000", "2 000"], "int", [1000, 2000]],
    [["1.234.567,5", "0,5"], "float", [1234567.5, 0.5]],
    [["13/02/2024", "1/2/2024"], "date", ["2024-02-13", "2024-02-01"]],
    [["2/13/2024 12:05 AM"], "timestamp", ["2024-02-13T00:05:00"]],
    [["Tue, 5 Sept 2023", "05-SEP-2023", "September 5, 2023"], "date", Array(3).fill("2023-09-05")],
    [["10/Oct/2000:13:55:36 -0700"], "timestamp", ["2000-10-10T20:55:36Z"]],
  ])("%j is %s", async (cells, type, values) => {
    expect(await column(cells)).toEqual([type, values]);
  });

  test.each([
    [["00731", "48210"]],
    [["192.168.100.200", "10.100.200.100"]],
    [["9223372036854775808", "1"]],
    [["9007199254740993", "1.5"]],
    [["0E0", "0E8", "JFK"]],
    [["1e999"]],
    [["1,2,3"]],
    [["1,5", "2.5"]],
    [["192.168.100.200"]],
    [["(1)", "2-"]],
    [["16:9"]],
    [["2023-02-29"]],
    [["2024-01-01", "2024-01-01 10:00"]],
    [["2024-01-01 10:00", "2024-01-01 10:00Z"]],
    [["2024-01-01 10:00:00.123456789"]],
    [["01/02/2024", "03/04/2024"]],
    [["13/02/2024", "02/13/2024"]],
    [["15/01/55"]],
  ])("%j stays text", async (cells) => {
    expect(await column(cells)).toEqual(["string", cells]);
  });

  test.each([
    ["01/02/2024", {}],
    ["15/01/55", {}],
    ["02/13/2024", { dateFormat: "%d/%m/%Y" }],
  ])("sorting dates such as %s under %j says that they are text", async (date, options) => {
    const warnings = [];
    await rowsOf([csv(`d\n${date}\n`, options), sort("d")], {
      onWarning: ({ message }) => warnings.push(message),
    }).catch(({ message }) => warnings.push(message));
    expect(warnings).toEqual([expect.stringContaining("dateFormat")]);
  });
});

describe("a number that has a value under either decimal mark", () => {
  test("is settled by the other columns", async () => {
    expect(await read("a;b\n1.234;2,5\n")).toMatchObject({ columns: { a: [1234], b: [2.5] }, codes: [] });
    expect(await read("a;b\n1,234;2.5\n")).toMatchObject({ columns: { a: [1234], b: [2.5] }, codes: [] });
    expect(await read('a,b\n"1,2",2.5\n')).toMatchObject({ columns: { a: ["1,2"], b: [2.5] }, codes: [] });
  });

  test.each([
    ['a,b\n"1,234",x\n', 1234],
    ['a,b\n"1,2",x\n', 1.2],
    ["a;b\n1,234;x\n", 1.234],
    ["a;b\n1.234;x\n", 1.234],
  ])("or else by the delimiter, with a warning: %j", async (text, value) => {
    const warning = {
      code: "AMBIGUOUS_NUMBER",
      line: 2,
      column: "a",
      message: expect.stringContaining("decimal or groupMark"),
    };
    expect(await read(text)).toMatchObject({ columns: { a: [value] }, warnings: [warning] });
  });

  test("never changes its value because of a late cell", async () => {
    const text = `a\tpad\n${pastTheHead(`1,234\t${"x".repeat(500)}\n`)}1,5\tx\n`;
    await expect(rowsOf([csv(text), groupBy([], "sum(a)")])).rejects.toMatchObject({ code: "BAD_VALUE", column: "a" });
  });
});

describe("a late value gives the type that it would give in row 1", () => {
  const pad = "x".repeat(500);
  test.each([
    [",", "2", "2.75", "float", 2],
    [";", "2", "2,75", "float", 2],
    [",", "2", '"1,000,000"', "int", 2],
    [",", "410", "K9", "string", "410"],
    [",", "1.50", "007", "string", "1.50"],
    [",", "", "true", "bool", null],
    [",", "NA", "1", "int", null],
    [",", "01/02/2024", "13/02/2024", "date", "2024-02-01"],
  ])("between %j, %j and then %j", async (delim, usual, odd, type, first) => {
    const { types, columns } = await read(`x${delim}pad\n${pastTheHead(`${usual}${delim}${pad}\n`)}${odd}${delim}y\n`);
    expect([types.x, columns.x[0]]).toEqual([type, first]);
  });

  test("after a million rows", async () => {
    expect(await rowsOf([csv(`q\n${"2\n".repeat(1e6)}2.75\n`), groupBy([], "s = sum(q)")])).toEqual([
      { s: 2000002.75 },
    ]);
    expect(await textOf([csv(`ref\n${"410\n".repeat(1e6)}K9\n`), groupBy("ref", "count()")])).toBe(
      "ref,count\n410,1000000\nK9,1\n",
    );
  });
});

describe("spelling options", () => {
  test.each([
    [{ missing: "-" }, ["1", "-", " - ", ""], "int", [1, null, null, null]],
    [{ missing: ["-", "?"] }, ["NA", "?"], "string", ["NA", null]],
    [{ missing: "-" }, ["1", "NA"], "string", ["1", "NA"]],
    [{ true: ["yes", "y"], false: "no" }, ["yes", "no", "y"], "bool", [true, false, true]],
    [{ true: "1", false: "0" }, ["1", "0"], "bool", [true, false]],
    [{ decimal: "," }, ["1,234", "1.000"], "float", [1.234, 1000]],
    [{ decimal: "." }, ["1,5"], "string", ["1,5"]],
    [{ groupMark: "." }, ["1.234"], "int", [1234]],
    [{ groupMark: "_" }, ["1_234.5"], "float", [1234.5]],
    [{ groupMark: "none" }, ["555 123 456"], "string", ["555 123 456"]],
    [{ dateFormat: "%m/%d/%Y" }, ["01/02/2024"], "date", ["2024-01-02"]],
    [{ dateFormat: "%d/%m/%Y" }, ["02/13/2024"], "string", ["02/13/2024"]],
    [{ dateFormat: "%d/%m/%Y" }, ["01/02/2024 9:30"], "timestamp", ["2024-02-01T09:30:00"]],
    [{ dateFormat: "%Y%m%d" }, ["20240102"], "date", ["2024-01-02"]],
    [{ dateFormat: "%d/%m/%Y" }, ["2024-01-02"], "date", ["2024-01-02"]],
    [{ dateFormat: { x: "%s" } }, ["86401"], "timestamp", ["1970-01-02T00:00:01Z"]],
    [{ infer: false }, ["1", "NA", ""], "string", ["1", "NA", null]],
    [{ infer: false, types: { x: "int" } }, ["1"], "int", [1]],
    [{ typeMap: { int: "float" } }, ["1"], "float", [1]],
    [{ typeMap: { int: "string" } }, ["1"], "string", ["1"]],
    [{ typeMap: { int: "string" } }, ["1.5"], "float", [1.5]],
    [{ typeMap: { date: "timestamp" } }, ["2024-01-02"], "timestamp", ["2024-01-02T00:00:00"]],
    [{ typeMap: { null: "float" } }, [""], "float", [null]],
    [{ typeMap: { string: "categorical" } }, ["a"], "categorical", ["a"]],
  ])("%j on %j", async (options, cells, type, values) => {
    expect(await column(cells, options)).toEqual([type, values]);
  });
});

describe("declared types", () => {
  test.each([
    ["timestamp", "2024-01-01T10:00:00.123456789+01:00", "2024-01-01T09:00:00.123456Z", ["CUT_NANOSECONDS"]],
    ["timestamp", "13.02.2024 10:00:00.9999999", "2024-02-13T10:00:00.999999", ["CUT_NANOSECONDS"]],
    ["timestamp", "2024-01-01 10:00:00.2500000", "2024-01-01T10:00:00.250", []],
    ["time", "9:00:00.1234567", "09:00:00.123456", ["CUT_NANOSECONDS"]],
  ])("a %s cuts %s to microseconds, and warns of any loss", async (type, cell, value, expected) => {
    const { columns, codes } = await read(`t,n\n${cell},1\n`, { types: { t: type } });
    expect([columns.t, codes]).toEqual([[value], expected]);
  });

  test("a timestamp that differs from the others in having a zone is told so", async () => {
    await expect(read("t\n2024-01-01 10:00\n2024-01-01 10:00Z\n", { types: "timestamp" })).rejects.toThrow(
      '"2024-01-01 10:00Z" in column "t" has a zone, unlike the other timestamps',
    );
  });

  test.each([
    ["string", ["1", "NA"], ["1", "NA"]],
    ["int", ["007", "1,234", "NA"], [7, 1234, null]],
    ["float", ["1", "(2.5)", "3-", "４.５"], [1, -2.5, -3, 4.5]],
    ["float", ["1,5"], [1.5]],
    ["bool", ["Y", "no", "1"], [true, false, true]],
    ["date", ["13/02/2024", "2/2/2024"], ["2024-02-13", "2024-02-02"]],
    ["timestamp", ["2024-01-02", "2024-01-02 03:04"], ["2024-01-02T00:00:00", "2024-01-02T03:04:00"]],
    ["int", [""], [null]],
  ])("%s on %j", async (type, cells, values) => {
    expect(await column(cells, { types: { x: type } })).toEqual([type, values]);
  });

  test.each([
    [["float", null]],
    [new Map([["a", "float"]])],
    [(index, name) => (index === 0 && name === "a" ? "float" : undefined)],
  ])("as %o", async (types) => {
    expect((await read("a,b\n1,2\n", { types })).types).toEqual({ a: "float", b: "int" });
  });

  test("as one type for all", async () => {
    expect(await columnsOf("a,b\n1,2\n", { types: "string" })).toEqual({ a: ["1"], b: ["2"] });
  });

  test("a parser gets each cell that is not missing", async () => {
    const types = {
      price: (text) => (text === "free" ? null : Number(text.slice(1))),
      tags: (text) => text.split("+"),
    };
    expect(await columnsOf("price,tags\n$1.5,a+b\nfree,\n", { types })).toEqual({
      price: [1.5, null],
      tags: [["a", "b"], null],
    });
  });

  test("a categorical has the sorted levels of the whole input", async () => {
    const text = `c,pad\n${pastTheHead(`m,${"x".repeat(500)}\n`)}z,x\n,x\na,x\n`;
    const c = (await batchOf([csv(text, { types: { c: "categorical" } })])).column("c");
    expect([c.type, c.levels, c.toArray().slice(-4)]).toEqual(["categorical", ["a", "m", "z"], ["m", "z", null, "a"]]);
  });

  test.each([
    [{ types: { d: "date" } }, "BAD_VALUE", "dateFormat"],
    [{ types: { dd: "date" } }, "UNKNOWN_COLUMN", 'Did you mean "d"?'],
    [{ dateFormat: { dd: "%F" } }, "UNKNOWN_COLUMN", '"dd"'],
    [{ types: ["date", "int"] }, "BAD_OPTION", "2 types for 1 columns"],
  ])("%j is refused", async (options, code, text) => {
    await expect(read("d\n01/02/2024\n", options)).rejects.toMatchObject({
      code,
      message: expect.stringContaining(text),
    });
  });
});

describe("the pool option", () => {
  const pooled = async (text, pool) => {
    const table = await run([csv(text, { pool }), collect()]);
    return table.names.filter((name) => table.column(name).isPooled);
  };
  const bases = "s,n\nAT,1\nGC,1\nAT,1\nAT,1\nGC,1\n";

  test.each([
    [undefined, []],
    [true, ["s"]],
    [0.5, ["s"]],
    [[0.5, 2], ["s"]],
    [[0.5, 1], []],
    [[false, true], ["n"]],
    [{ n: 0.5 }, ["n"]],
    [new Map([["s", true]]), ["s"]],
    [(index) => index === 1, ["n"]],
  ])("%o pools %j", async (pool, names) => {
    expect(await pooled(bases, pool)).toEqual(names);
  });

  test.each([
    [500, 2501, ["s"]],
    [500, 2500, []],
    [501, 9000, []],
  ])("by default, %i values in %i rows pool %j", async (values, rows, names) => {
    expect(await pooled(`s\n${Array.from({ length: rows }, (_, row) => `v${row % values}\n`).join("")}`)).toEqual(
      names,
    );
  });
});
