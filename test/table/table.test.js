import { pipeline } from "node:stream/promises";
import { inspect } from "node:util";
import { tableFromIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { Categorical, collect, groupBy, join, mapBatches, Pooled, paste, run, Table, toRows } from "../../src/index.js";
import { csv, textOf } from "../support/tables.js";

const weather = () => new Table({ city: ["Oslo", "Lima", "Oslo"], rain: [6.5, null, 1], day: [1, 1, 2] });

describe("verbs", () => {
  test("a chain of methods gives new tables, and leaves the first as it was", () => {
    const table = weather();
    const result = table.filter("rain > 0").groupBy("city", "total = sum(rain)").rename({ town: "city" });
    result.set(0, "total", 0);
    table.select("day").set(0, "day", 9);
    expect([result.toRows(), table.equals(weather())]).toEqual([[{ town: "Oslo", total: 0 }], true]);
  });

  test("a verb sees the writes before it, and only the rows of a view", () => {
    const table = weather().set(1, "rain", 2).push(["Lima", 3, 2]);
    expect(table.view('city == "Lima"').groupBy([], "rain = sum(rain)").toRows()).toEqual([{ rain: 5 }]);
  });

  test("derive with where is assignment through a view", () => {
    const [table, where] = [new Table({ a: [1, 2, 3, 4, 5] }), "a == 2 || a == 3"];
    const derived = table.derive("a = -a, b = 0", { where });
    table
      .view(where)
      .setColumn("a", (row) => -row.a)
      .setColumn("b", 0);
    expect(table.toColumns()).toEqual({ a: [1, -2, -3, 4, 5], b: [null, 0, 0, null, null] });
    expect(derived.equals(table)).toBe(true);
  });

  test("rows are chosen by a condition, and not by another kind of expression", () => {
    expect(weather().take("rain > 2 || day == 2", "day").toColumns()).toEqual({ day: [1, 2] });
    expect(() => weather().deleteRows("day")).toThrow(/gives int values/);
  });

  test("warnings stay with the result", () => {
    const result = weather().groupBy([], "sum(rain)").head(1);
    expect(result.warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/"rain".*skip/)]);
  });

  test("a table that spans many batches", () => {
    const n = Array.from({ length: 40_000 }, (_, i) => (i === 20_000 ? null : i));
    const table = new Table({
      n,
      x: n.map((i) => i && i / 2),
      odd: n.map((i) => `r${i % 2}`),
      id: n.map((i) => `${i}`),
    });
    expect(table.groupBy("odd", "n = count(n), x = last(x), id = last(id)").toRows()).toEqual([
      { odd: "r0", n: 19_999, x: 19_999, id: "39998" },
      { odd: "r1", n: 20_000, x: 19_999.5, id: "39999" },
    ]);
    expect(table.head(2).column("id").byteLength).toBeLessThan(100);
    expect(Table.fromBatches(table.batches()).equals(table)).toBe(true);
  });

  test("a JS function gets each group as a Table, in a stream too", async () => {
    const wettest = (days) => days.top("rain desc", { n: 1 }).select("day");
    expect(weather().groupBy("city", wettest).toColumns()).toEqual({ city: ["Oslo", "Lima"], day: [1, 1] });
    expect(await textOf([weather().stream(), groupBy("city", wettest)])).toBe("city,day\nOslo,1\nLima,1\n");
  });

  test("a table is the right side of join and paste", async () => {
    const right = new Table({ k: [2, 1], v: ["two", "one"] });
    expect(await textOf([csv("k\n1\n"), join(right, { on: "k" })])).toBe("k,v\n1,one\n");
    expect(await textOf([csv("n\n7\n8\n"), paste(right)])).toBe("n,k,v\n7,2,two\n8,1,one\n");
    expect(() => right.join("other.csv", { on: "k" })).toThrow(/only another Table/);
  });

  test("apply runs a stage of your own", () => {
    expect(weather().apply(mapBatches((batch) => batch.pick(["day"]))).names).toEqual(["day"]);
    expect(() => weather().apply(toRows())).toThrow(/toRows does not give batches/);
  });

  test("dates that could be day-first or month-first still say so", async () => {
    const table = await pipeline(csv("d\n01/02/2024\n02/01/2024\n"), collect());
    expect(() => table.sort("d")).toThrow(/dateFormat/);
  });
});

describe("concat", () => {
  const [ab, ba, bc] = [
    { a: [1], b: [2] },
    { b: [0.5], a: [3] },
    { b: [4], c: ["x"] },
  ].map((each) => new Table(each));

  test("matches columns by name, and widens types", () => {
    expect(ab.concat([ba, new Table(), ab]).toColumns()).toEqual({ a: [1, 3, 1], b: [2, 0.5, 2] });
    expect(ab.concat(bc, { concat: "union" }).toColumns()).toEqual({ a: [1, null], b: [2, 4], c: [null, "x"] });
    expect(ab.concat(bc, { concat: "intersect" }).toColumns()).toEqual({ b: [2, 4] });
    expect(() => ab.concat(bc)).toThrow(/"a"/);
    expect(() => ab.concat(ba, { concat: "order" })).toThrow(/"b"/);
  });

  test("pooled and plain columns concatenate in either order, and pooled ones stay so", () => {
    const [pooled, other, plain] = [Pooled.from(["x"]), Pooled.from(["y"]), ["z"]].map((c) => new Table({ c }));
    expect([pooled.concat(plain), plain.concat(pooled)].map((t) => t.toColumns().c.join())).toEqual(["x,z", "z,x"]);
    expect(pooled.concat(other).column("c").pool).toEqual(["x", "y"]);
  });
});

test("complete and duplicated rows", () => {
  const table = weather().push(["Lima", null, 1]);
  expect([table.completeRows(), table.completeRows("city")]).toEqual([[true, false, true, false], Array(4).fill(true)]);
  expect(table.duplicatedRows()).toEqual([false, false, false, true]);
  for (const keep of ["first", "last", "none"]) {
    const options = { by: "day", keep };
    expect(table.copy().deleteRows(table.duplicatedRows(options)).toRows()).toEqual(table.distinct(options).toRows());
  }
});

test("equality goes by names, their order and values", () => {
  const table = new Table({ a: [1, Number.NaN, null], b: ["x", "y", "x"], l: [[1], [], null] });
  expect(table.equals(table.categorize("b").derive("a = a * 1.0"))).toBe(true);
  const others = [
    table.select("b, a, l"),
    table.head(2),
    table.copy().set(2, "a", 0),
    table.copy().set(0, "l", [1, 1]),
  ];
  expect([...others, table.toRows(), null].filter((other) => table.equals(other))).toEqual([]);
  expect(new Table({ a: [1] }).equals(new Table({ a: ["1"] }))).toBe(false);
});

test("iteration by row and by column", () => {
  expect([...weather()].at(-1)).toEqual({ city: "Oslo", rain: 1, day: 2 });
  expect(weather().row(0, "day, city")).toEqual({ day: 1, city: "Oslo" });
  expect(Array.from(weather().columns(), ([name, { type }]) => `${name}:${type}`).join()).toBe(
    "city:string,rain:float,day:int",
  );
});

test("console.log shows size and types, and elides rows and columns", () => {
  expect(inspect(weather())).toMatch(/city +rain +day\nstring +float\? +int\n[\s\S]*3 rows/);
  const big = new Table(Array.from({ length: 50 }, (_, i) => [`column${i}`, Array.from({ length: 999 }, (_, j) => j)]));
  const lines = inspect(big).split("\n");
  expect([lines.length < 30, lines.every((line) => line.length <= 80)]).toEqual([true, true]);
  expect(lines.join("\n")).toMatch(/998[\s\S]*999 rows.*50 columns/);
});

describe("round trips keep storage, levels and the flag", () => {
  const size = Categorical.from(["L", null], { levels: ["S", "M", "L"], ordered: true });
  const table = new Table({ size, kind: Categorical.from([2, 1]), pooled: Pooled.from([7, 8]), plain: ["a", null] });
  const details = (each) =>
    Array.from(each.columns(), ([name, c]) => [name, c.type, c.toArray(), c.levels, c.isOrdered, c.isPooled]);

  test("through a stream, which later writes do not reach", async () => {
    const copy = table.copy();
    const stream = copy.stream();
    copy.deleteRows(0);
    expect(details(await pipeline(stream, collect()))).toEqual(details(table));
    expect(details(await run([table, collect()]))).toEqual(details(table));
  });

  test.each(["file", "stream"])("through an Arrow %s", (format) => {
    const bytes = table.toArrow({ format });
    expect(details(Table.fromArrow(bytes))).toEqual(details(table));
    expect(details(Table.fromArrow(table.head(0).toArrow({ format })))[0]).toEqual(details(table.head(0))[0]);
    expect(tableFromIPC(bytes).schema.fields[0].type.isOrdered).toBe(true);
  });
});
