import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { expect, test } from "vitest";
import * as weir from "../../src/index.js";
import { TRANSFORMS } from "../../src/verbs/index.js";
import { csv, textOf } from "../support/tables.js";

const right = () => weir.Table.fromColumns({ k: [1], r: ["p"] });

/** What each verb gives for input without rows or columns. These are the results of version 0.1.0. */
const CASES = [
  [() => weir.head(), ""],
  [() => weir.head({ by: "k" }), ""],
  [() => weir.tail({ by: "k" }), ""],
  [() => weir.sample({ by: "k" }), ""],
  [() => weir.slice({ start: 1 }), ""],
  [() => weir.slice({ start: -2, end: -1 }), ""],
  [() => weir.filter("x > 1"), ""],
  [() => weir.filter("x == max(x)", { by: "k" }), ""],
  [() => weir.sort("k desc"), ""],
  [() => weir.top("x", { by: "k" }), ""],
  [() => weir.distinct(), ""],
  [() => weir.distinct({ by: "k", keep: "last" }), ""],
  [() => weir.dropMissing({ columns: "x" }), ""],
  [() => weir.select("k, x"), ""],
  [() => weir.drop("k"), ""],
  [() => weir.rename("y = x"), ""],
  [() => weir.derive("y = x + 1"), "y\n"],
  [() => weir.derive("y = x / sum(x)", { by: "k", only: true }), "y\n"],
  [() => weir.derive("y = rowSum(cols('/x/'))"), "y\n"],
  [() => weir.fill("x", { value: 0 }), ""],
  [() => weir.fill("x", { down: true, by: "k" }), ""],
  [() => weir.categorize("k"), ""],
  [() => weir.categorize("k", { levels: "a, b" }), ""],
  [() => weir.groupBy([], "n = count(), sum(x)"), "n,x_sum\n0,0\n"],
  [() => weir.groupBy("k, `a b`", "mean(x)"), "k,a b,x_mean\n"],
  [() => weir.groupBy("y = year(d)", "count()"), "y,count\n"],
  [() => weir.groupBy("k", "sum(each('/x/'))"), "k\n"],
  [() => weir.describe(), "variable,mean,min,median,max,nmissing,type\n"],
  [() => weir.describe({ by: "k" }), "variable,mean,min,median,max,nmissing,type\n"],
  [() => weir.schema(), "name,type,nmissing,pooled,ordered\n"],
  [() => weir.levels("k"), "name,level,count\n"],
  [() => weir.join(right(), { on: "k" }), "k,r\n"],
  [() => weir.join(right(), { on: "k", kind: "outer" }), "k,r\n1,p\n"],
  [() => weir.join(right(), { on: "k", kind: "anti" }), "k\n"],
  [() => weir.join(right(), { on: "k", kind: "asof" }), "k,r\n"],
  [() => weir.join(right(), { kind: "cross" }), "k,r\n"],
  [() => weir.join([], { on: "k", kind: "outer" }), "k\n"],
  [() => weir.paste(right()), "k,r\n1,p\n"],
  [() => weir.paste([]), ""],
  [() => weir.stack(), "variable,value\n"],
  [() => weir.stack({ id: "k", order: "column" }), "variable,value\n"],
  [() => weir.unstack({ key: "k", value: "x", agg: "sum" }), ""],
  [() => weir.explode("k", { split: ";" }), ""],
  [() => weir.transpose({ key: "k" }), ""],
  [() => weir.design("x ~ k"), "x,(Intercept),k\n"],
  [() => weir.lm("x ~ k"), "term,estimate,std_error,t,p\n"],
];

test.each(CASES)("on input without columns, %s gives %j", async (stage, expected) => {
  expect(await textOf([csv(""), stage()])).toBe(expected);
  expect(await textOf([weir.readJson(Buffer.from("[]")), stage()])).toBe(expected);
  expect(await textOf([[], stage()])).toBe(expected);
  expect(await textOf([new weir.Table().apply(stage())])).toBe(expected);
  expect(await pipeline(Readable.from([]), stage(), weir.formatCsv(), text)).toBe(expected);
});

test("the cases cover every verb", () => {
  expect(new Set(CASES.map(([stage]) => stage().plan.verb))).toEqual(new Set(Object.keys(TRANSFORMS)));
});

test("a batch without columns does not hide the rows after it", async () => {
  const batches = [weir.Batch.from({}), weir.Batch.from({ k: ["b", "a"] })];
  expect(await textOf([batches, weir.sort("k")])).toBe("k\na\nb\n");
  expect(await textOf([batches, weir.paste(csv("r\n1\n2\n"))])).toBe("k,r\nb,1\na,2\n");
});
