import { describe, expect, test } from "vitest";
import * as weir from "../../src/index.js";
import { lateCsv } from "../support/random-tables.js";
import { csv, rowsOf, textOf } from "../support/tables.js";

const { Batch, derive, filter, groupBy, join, ...verbs } = weir;

describe("input without rows or columns", () => {
  const nothing = () => [new Batch([], [])];

  test.each([
    ["select", "a"],
    ["drop", "a"],
    ["rename", "b = a"],
    ["sort", "a"],
    ["top", "a", { by: "b" }],
    ["head", { by: "a" }],
    ["tail", { by: "a" }],
    ["sample", { by: "a" }],
    ["distinct", { by: "a", keep: "last" }],
    ["dropMissing", { columns: "a" }],
    ["fill", "a", { down: true, by: "b" }],
    ["stack", { id: "a" }],
    ["explode", "a"],
    ["transpose", { key: "a" }],
    ["categorize", "a"],
    ["levels", "a"],
    ["describe", { by: "a" }],
  ])("passes %s", async (verb, ...args) => {
    expect(await rowsOf([nothing(), verbs[verb](...args)])).toEqual([]);
  });

  test.each([undefined, 1])("joins as a side that matches nothing (memory %s)", async (memory) => {
    const some = () => csv("a,b\n1,2\n");
    for (const kind of ["left", "outer", "anti", "asof"])
      expect(await textOf([some(), join(nothing(), { on: "a", kind })], { memory })).toBe("a,b\n1,2\n");
    expect(await textOf([nothing(), join(some(), { on: "a", kind: "right" })], { memory })).toBe("a,b\n1,2\n");
  });
});

describe("a column that first appears late", () => {
  const source = () => [Batch.from({ a: [1, 2] }), Batch.from({ a: [3, 1], b: [5, 6] })];

  test("is seen by a function of a row", async () => {
    expect(await rowsOf([source(), filter((row) => row.b > 5)])).toEqual([{ a: 1, b: 6 }]);
    const rows = await rowsOf([source(), groupBy((row) => row.b > 0, "count()")]);
    expect(rows).toEqual([
      { key: false, count: 2 },
      { key: true, count: 2 },
    ]);
  });

  test("brings none of a stage's own columns along", async () => {
    const stage = derive({ total: "sum(a)", keys: (row) => Object.keys(row).join() }, { where: "a > 2" });
    expect((await rowsOf([source(), stage]))[2].keys).toBe("a,total,b");
  });

  test.each([
    [() => groupBy("*", "count()"), ["b"]],
    [() => groupBy([], 'sum(each("/./"))'), ["b"]],
    [() => derive('n = rowCount(cols("*"))'), ["b"]],
    [() => groupBy("a", (rows) => rows), ["b"]],
    [() => groupBy("a", 'sum(each("/a/"))'), []],
  ])("is reported if %s would have taken it", async (stage, expected) => {
    const columns = [];
    await rowsOf([source(), stage()], { onWarning: ({ column }) => columns.push(column) });
    expect(columns).toEqual(expected);
  });

  test("cannot take the name of a right column", async () => {
    const stage = join(csv("a,b\n1,9\n"), { on: "a", duplicates: "suffix" });
    await expect(rowsOf([source(), stage])).rejects.toThrow(/first appears on the left/);
  });
});

test("a column that widens into the choice of an expression is an error", async () => {
  const text = lateCsv("a,b,pad", () => `1,0.5,${"p".repeat(200)}`, "1.5,0.5,p");
  await expect(rowsOf([csv(text), groupBy([], 'sum(each("@float"))')])).rejects.toThrow(/turns out to be float/);
});

test("a second selector or an option of schema is refused", () => {
  for (const verb of ["select", "drop", "levels"]) expect(() => verbs[verb]("a", "b")).toThrow(/as one argument/);
  expect(() => weir.schema({ by: "a" })).toThrow(/no options/);
});
