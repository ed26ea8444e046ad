import fc from "fast-check";
import * as weir from "../../src/index.js";
import { csv } from "./tables.js";

const cell = (...cells) => fc.constantFrom(...cells);

const row = fc.tuple(
  cell("a", "b", "é", '"c,d"', '"two\nlines"', '5" nail', ""),
  cell("1", "2", "3", "2.0", "7", ""),
  fc.integer({ min: -50, max: 50 }),
  cell("0.5", "1.25", "-8", "1e3", ""),
);

/** CSV with quoted line breaks, stray quotes, missing cells, and keys that are equal but spelled apart. */
export const awkwardCsv = fc
  .array(row, { minLength: 30, maxLength: 200, size: "max" })
  .map((rows) => `s,k,n,x\n${rows.map((cells) => `${cells}\n`).join("")}`);

const right = () => csv("k,r\n2,p\n9,q\n2,r\n1,s\n");
const joined = (kind) => weir.join(right(), { on: "k", kind, matchMissing: "notequal" });

/** One pipeline for each way in which work is shared out. Each function makes fresh stages. */
export const PIPELINES = {
  "row by row": () => [weir.filter("n > -20"), weir.derive("y = x / 2, t = upper(s)"), weir.drop("n")],
  group: () => [
    weir.groupBy(
      "s, k",
      "c = count(), t = sum(x), m = median(n), f = first(n), l = last(x), u = nunique(n), v = list(n)",
    ),
  ],
  "group without keys": () => [weir.groupBy([], "t = sum(n), top = max(x)", { skipMissing: true })],
  "sorted group": () => [weir.filter("n != 0"), weir.groupBy("k", "t = sum(n)", { sort: true }), weir.head({ n: 3 })],
  "join, then group": () => [joined("left"), weir.groupBy("r", "c = count()")],
  "outer join": () => [weir.select("k, n"), joined("outer")],
  "cross join": () => [weir.join(csv("z\n1\n2\n3\n"), { kind: "cross" })],
  sort: () => [weir.derive("y = -n"), weir.sort("k desc, s")],
  "window after a filter": () => [weir.filter("n > 0"), weir.derive("c = cumsum(n)", { by: "s" })],
  top: () => [weir.top("n desc", { n: 2, by: "s" })],
  distinct: () => [weir.distinct({ by: "s, k" })],
  stack: () => [weir.stack({ id: "s", columns: "n, x" })],
};
