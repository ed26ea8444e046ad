import { describe, expect, test } from "vitest";
import * as weir from "../../src/index.js";
import { lateCsv } from "../support/random-tables.js";
import { batchesOf, batchOf, csv, rowsOf, textOf } from "../support/tables.js";

const { Batch, drop, rename, select } = weir;
const namesAfter = async (stage, header = "a,b,c") => (await batchOf([csv(`${header}\n`), stage])).names;

test("select and drop take any selector", async () => {
  expect(await namesAfter(select("c, 1"))).toEqual(["c", "a"]);
  expect(await namesAfter(select("!b"))).toEqual(["a", "c"]);
  expect(await namesAfter(drop("b:c"))).toEqual(["a"]);
  expect(await namesAfter(drop([/[ac]/]))).toEqual(["b"]);
  expect(await namesAfter(drop("1"), "a,1")).toEqual(["a"]);
  expect(await textOf([csv("n,x\n1,2.5\n"), drop("@float")])).toBe("n\n1\n");
  await expect(namesAfter(drop("nmae"), "name")).rejects.toThrow('Did you mean "name"?');
  expect(() => select()).toThrow("select needs columns");
});

test("dropping every column keeps the rows", async () => {
  expect(await rowsOf([csv("a\n1\n2\n"), drop("*")])).toEqual([{}, {}]);
});

test("a choice by type that a late value would change is an error", async () => {
  const text = lateCsv("q,x,pad", () => `2,1.5,${"x".repeat(90)}`, "K9,1.5,");
  await expect(batchOf([csv(text), select("@int")])).rejects.toMatchObject({ code: "TYPE_MISMATCH", column: "q" });
  expect((await batchOf([csv(text), select("@float")])).names).toEqual(["x"]);
});

describe("rename", () => {
  test("takes text, an object, a map or a function", async () => {
    expect(await namesAfter(rename("a = b, b = a, last one=3"))).toEqual(["b", "a", "last one"]);
    expect(await namesAfter(rename({ x: "a" }))).toEqual(["x", "b", "c"]);
    expect(await namesAfter(rename(new Map([["__proto__", 2]])))).toEqual(["a", "__proto__", "c"]);
    expect(await namesAfter(rename((name, index) => name + index))).toEqual(["a0", "b1", "c2"]);
  });

  test("takes awkward names", async () => {
    const header = 'Mass (g),"x, y",a=b';
    expect(await namesAfter(rename("m = Mass (g), p = x, y, `c,d` = `a=b`"), header)).toEqual(["m", "p", "c,d"]);
  });

  test("settles names that clash", async () => {
    const renamed = (duplicates) => textOf([csv("a,b\n,2\n3,4\n"), rename("a = b", { duplicates })]);
    await expect(renamed()).rejects.toMatchObject({ code: "DUPLICATE_COLUMN" });
    expect(await renamed("suffix")).toBe("a,a_1\n,2\n3,4\n");
    expect(await renamed("coalesce")).toBe("a\n2\n3\n");
  });

  test("explains mistakes", async () => {
    expect(() => rename("a, b")).toThrow('Write "new = old');
    await expect(namesAfter(rename("a = x"))).rejects.toThrow('The new name comes first, as in "x = a"');
    await expect(namesAfter(rename("x = a, y = a"))).rejects.toThrow("renamed twice");
  });
});

describe.each([
  ["no columns", () => [], 0],
  ["no rows", () => csv("k,v\n"), 2],
  ["only missing values", () => csv("k,v\n,\n,\n"), 2],
  ["rows without columns", () => [Batch.from({ k: [1, 2] }).pick([])], 0],
])("every verb gives a batch for %s", (_, source, width) => {
  const keeping = {
    rename: [(name) => `${name}!`],
    head: [{ by: "*" }],
    tail: [{ by: "*" }],
    sample: [{ by: "*" }],
    slice: [{ start: -1 }],
    sort: ["*"],
    top: ["*", { by: "*" }],
    distinct: [],
    dropMissing: [],
    fill: ["*", { down: true, value: 0 }],
    explode: ["*"],
    categorize: ["*"],
    paste: [[]],
    mapBatches: [() => null],
  };

  test.each(Object.entries(keeping))("%s, with the columns of its input", async (verb, args) => {
    const batches = await batchesOf([source(), Reflect.get(weir, verb)(...args)], { memory: 1 });
    expect(new Set(batches.map(({ names }) => names.length))).toEqual(new Set([width]));
  });

  test.each([
    ["stack", [{ columns: "*" }], "variable,value"],
    ["schema", [], "name,type,nmissing,pooled,ordered"],
    ["levels", ["*"], "name,level,count"],
    ["describe", [], "variable,mean,min,median,max,nmissing,type"],
  ])("%s, with its own columns", async (verb, args, names) => {
    expect((await batchOf([source(), Reflect.get(weir, verb)(...args)])).names.join()).toBe(names);
  });
});
