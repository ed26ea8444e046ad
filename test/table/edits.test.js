import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Batch, Categorical, Pooled, Table } from "../../src/index.js";

const abc = () => new Table({ n: [1, 2, 3], s: ["a", "b", "c"] });

describe("construction", () => {
  test("from columns: arrays, iterables, columns and single values", () => {
    const table = Table.fromColumns({
      a: [1, 2],
      b: new Float64Array([0.5, 1]),
      c: Pooled.from(["x", "x"]),
      d: "same",
    });
    expect(table.toColumns()).toEqual({ a: [1, 2], b: [0.5, 1], c: ["x", "x"], d: ["same", "same"] });
    expect([table.length, table.width, table.column("c").pool]).toEqual([2, 4, ["x"]]);
    expect(table.types).toEqual({ a: "int", b: "float", c: "string", d: "string" });
    expect(
      new Table(
        new Map([
          ["2", [1]],
          ["1", [2]],
        ]),
      ).names,
    ).toEqual(["2", "1"]);
  });

  test("an array of floats stays float, whatever its values", () => {
    expect(new Table({ x: new Float32Array([1, 2]), n: new Int8Array([1, 2]) }).types).toEqual({
      x: "float",
      n: "int",
    });
  });

  test("from rows, whose keys are united", () => {
    expect(Table.fromRows([{ a: 1 }, { b: "x" }]).toColumns()).toEqual({ a: [1, null], b: [null, "x"] });
    expect(Table.fromRows([{ a: 1 }], { pool: { a: true } }).column("a").isPooled).toBe(true);
  });

  test("from batches", () => {
    expect(new Table(Batch.from({ a: [1] })).toColumns()).toEqual({ a: [1] });
    expect(Table.fromBatches([Batch.from({ a: [1] }), Batch.from({ a: [0.5] })]).toColumns()).toEqual({ a: [1, 0.5] });
  });

  test("from nothing, by rows or by columns", () => {
    expect([new Table().length, new Table().names]).toEqual([0, []]);
    expect(new Table().push({ n: 1, s: "a" }).push([2, "b"], { s: "c", n: 3 }).equals(abc())).toBe(true);
    expect(new Table().setColumn("n", [1, 2, 3]).setColumn("s", ["a", "b", "c"]).equals(abc())).toBe(true);
    expect(new Table({ n: [], s: [] }).insertRows(0, abc()).equals(abc())).toBe(true);
  });

  test("it copies what it is given", () => {
    const [values, pooled] = [[1], Pooled.from(["x"])];
    const table = new Table({ values, pooled });
    values[0] = 2;
    pooled.set(0, "y");
    table.column("pooled").set(0, "z");
    expect(table.toRows()).toEqual([{ values: 1, pooled: "x" }]);
  });

  test("__proto__ is just a name", () => {
    const table = new Table([["__proto__", [1]]]).push(JSON.parse('{"__proto__": 2}')).set(0, "__proto__", 3);
    expect(JSON.stringify([table.row(0), table, table.toColumns()])).toBe(
      '[{"__proto__":3},[{"__proto__":3},{"__proto__":2}],{"__proto__":[3,2]}]',
    );
  });

  test("mistakes are named", () => {
    expect(() => new Table({ a: [1], b: [1, 2] })).toThrow(/"b" has 2 rows where 1 are needed/);
    expect(() => new Table([{ a: 1 }])).toThrow(/use Table.fromRows/);
    expect(() => abc().get(0, "nn")).toThrow(/Did you mean "n"/);
    expect(() => abc().insertRows(0, { n: 1 })).toThrow(/rows are given as a list/);
    expect(() => abc().row(3)).toThrow(/no row 3/);
  });
});

describe("edits", () => {
  test.each([
    [(t) => t.set(-1, "n", 9), { n: [1, 2, 9], s: ["a", "b", "c"] }],
    [(t) => t.set(0, "n", 0.5), { n: [0.5, 2, 3], s: ["a", "b", "c"] }],
    [(t) => t.set(0, "n", 2n ** 60n + 1n), { n: [2n ** 60n + 1n, 2, 3], s: ["a", "b", "c"] }],
    [(t) => t.set([0, 2], "*", null), { n: [null, 2, null], s: [null, "b", null] }],
    [(t) => t.set([2, 0], "@string", ["z", "x"]), { n: [1, 2, 3], s: ["x", "b", "z"] }],
    [(t) => t.set([false, true, true], { n: 0, s: ["y", "z"] }), { n: [1, 0, 0], s: ["a", "y", "z"] }],
    [(t) => t.set((row) => row.n > 2, { s: "big" }), { n: [1, 2, 3], s: ["a", "b", "big"] }],
    [(t) => t.set([0, 1], "n:s", t.take([2, 2])), { n: [3, 3, 3], s: ["c", "c", "c"] }],
    [(t) => t.set("n > 1", "n", (row) => row.n * 10), { n: [1, 20, 30], s: ["a", "b", "c"] }],
    [(t) => t.set(0, "*", t.take(2)), { n: [3, 2, 3], s: ["c", "b", "c"] }],
    [(t) => t.push({ n: 4 }), { n: [1, 2, 3, 4], s: ["a", "b", "c", null] }],
    [(t) => t.insertRows(1, [[8, "x"], { s: "y" }]), { n: [1, 8, null, 2, 3], s: ["a", "x", "y", "b", "c"] }],
    [(t) => t.insertRows(0, t.select("n").head(1)), { n: [1, 1, 2, 3], s: [null, "a", "b", "c"] }],
    [(t) => t.deleteRows([0, -1]), { n: [2], s: ["b"] }],
    [(t) => t.deleteRows(null), { n: [], s: [] }],
    [(t) => t.setColumn("n", (row, index) => row.s + index), { n: ["a0", "b1", "c2"], s: ["a", "b", "c"] }],
    [(t) => t.setColumn("ok", true).deleteColumns("n, s"), { ok: [true, true, true] }],
    [(t) => t.insertColumns(1, { k: 0 }), { n: [1, 2, 3], k: [0, 0, 0], s: ["a", "b", "c"] }],
    [
      (t) => t.insertColumns(0, { n: 0 }, { duplicates: "suffix" }),
      { n_1: [0, 0, 0], n: [1, 2, 3], s: ["a", "b", "c"] },
    ],
    [(t) => t.insertColumns(0, { n: 10 }, { duplicates: (a, b) => a + b }), { n: [11, 12, 13], s: ["a", "b", "c"] }],
    [(t) => t.renameColumns("s = n, n = s"), { s: [1, 2, 3], n: ["a", "b", "c"] }],
    [(t) => t.deleteColumns("*").push({ x: 1 }), { x: [1] }],
  ])("%s", (edit, columns) => {
    const table = abc();
    const copy = table.copy();
    expect(edit(table)).toBe(table);
    expect([...table]).toEqual(new Table(columns).toRows());
    expect(Object.entries(table.toColumns())).toEqual(Object.entries(columns));
    expect(copy.equals(abc())).toBe(true);
  });

  test.each([
    [(t) => t.set(0, { n: 0.5, s: 1 }), /cannot write 1 to column "s", which holds values of type string/],
    [(t) => t.set(null, "n", [7, 8, "x"]), /cannot write "x" to column "n"/],
    [(t) => t.set(null, "n", [7, 8]), /2 values for 3 rows/],
    [(t) => t.set([0, 3], "n", 0), /no row 3/],
    [(t) => t.set([true], "n", 0), /1 booleans for 3 rows/],
    [(t) => t.set(0, { n: 0, t: 1 }), /unknown column "t"/],
    [(t) => t.push([4, "d"], [5.5, 5]), /cannot write 5/],
    [(t) => t.push([4]), /a list of 2 values/],
    [(t) => t.push({ n: 4, S: "d" }), /unknown column "S"/],
    [(t) => t.insertRows(4, [[0, "x"]]), /no row 4/],
    [(t) => t.setColumn("x", [1]), /1 values for 3 rows/],
    [(t) => t.insertColumns(0, { k: 0, n: 0 }), /two columns would be called "n"/],
    [(t) => t.renameColumns("s = n"), /two columns would be called "s"/],
    [(t) => t.deleteColumns("n, x"), /unknown column "x"/],
  ])("%s fails, and changes nothing", (edit, message) => {
    const table = abc();
    expect(() => edit(table)).toThrow(message);
    expect([table.toColumns(), table.types]).toEqual([abc().toColumns(), abc().types]);
  });

  test("a fraction never rounds the big integers beside it", () => {
    expect(() => new Table({ n: [2n ** 60n + 1n, 1] }).set(1, "n", 0.5)).toThrow(/a float would round/);
  });

  test("dates, timestamps and lists keep their types", async () => {
    const table = Table.fromRows([{ at: new Date(0), tags: [1] }]);
    table
      .push({ at: "2024-02-29T12:00:00Z", tags: [0.5, null] })
      .push(table.row(0))
      .set(0, "tags", []);
    expect(table.types).toEqual({ at: "timestamp", tags: "list" });
    expect(table.toColumns().tags).toEqual([[], [0.5, null], [1]]);
    expect(() => table.set(0, "at", "soon")).toThrow(/type timestamp/);
    expect(() => table.set(0, "tags", ["x"])).toThrow(/cannot write "x"/);
    expect(() => table.set(0, "tags", 1)).toThrow(/type list/);
  });

  test("pools and levels survive edits", () => {
    const c = Categorical.from(["lo"], { levels: ["lo", "mid", "hi"], ordered: true });
    const table = new Table({ c, p: Pooled.from(["x"]) })
      .push(["hi", "y"])
      .insertRows(0, [[null, "z"]])
      .deleteRows(1);
    expect(() => table.push(["top", "w"])).toThrow(/"top" is not a level of column "c"/);
    expect([table.column("c").levels, table.column("c").isOrdered]).toEqual([c.levels, true]);
    expect(table.column("p").pool).toEqual(["x", "y", "z"]);
    expect(table.setColumn("c", table.column("c").dropLevels()).column("c").levels).toEqual(["hi"]);
  });

  test("many single writes between reads", () => {
    const table = new Table({ sum: [0], text: ["0"] });
    for (let i = 1; i <= 20_000; i++) table.push([table.get(-1, "sum") + i, null]).set(i, "text", `${i}`);
    expect(table.toRows().at(-1)).toEqual({ sum: 200_010_000, text: "20000" });
  });
});

test("any run of edits does to a table what it does to an array of rows", () => {
  const EDITS = {
    push: [(t, _, row) => t.push(row), (rows, _, row) => [...rows, row]],
    insert: [(t, at, row) => t.insertRows(at, [row]), (rows, at, row) => rows.toSpliced(at, 0, row)],
    set: [(t, at, row) => t.set(at, row), (rows, at, row) => rows.with(at, row)],
    setThroughView: [(t, at, row) => t.view([0, at]).set(1, row), (rows, at, row) => rows.with(at, row)],
    delete: [(t, at) => t.deleteRows(at), (rows, at) => rows.toSpliced(at, 1)],
    verb: [(t) => t.sort("n"), (rows) => rows],
  };
  const cell = (...values) => fc.constantFrom(...values, null);
  const row = fc.record(
    {
      n: cell(1, -70_000, 0.5),
      text: cell("", "é"),
      pooled: cell("p", "q"),
      level: cell(2, 1),
      list: cell([], [1, 0.5]),
    },
    { noNullPrototype: true },
  );
  const edit = fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(), row);
  const property = fc.property(fc.array(edit, { maxLength: 25, size: "max" }), (edits) => {
    const table = new Table({ n: [], text: [], pooled: Pooled.from(), level: Categorical.from(), list: [] });
    let rows = [];
    for (const [kind, position, values] of edits) {
      const [onTable, onRows] = EDITS[rows.length === 0 ? "push" : kind];
      onTable(table, position % rows.length, values);
      rows = onRows(rows, position % rows.length, values);
      expect([...table]).toEqual(rows);
      if (position % 3 === 0) expect(table.take(() => true).toRows()).toEqual(rows);
    }
    expect(table.toRows()).toEqual(rows);
    expect([table.column("pooled").isPooled, table.types.level]).toEqual([true, "categorical"]);
  });
  fc.assert(property, { numRuns: 50 });
});

describe("views", () => {
  test("a view writes through and shows later writes, and a copy does neither", () => {
    const table = abc();
    const [view, copy] = [table.view([2, 0], "n"), table.take([2, 0], "n")];
    view.set(0, "n", 30);
    copy.set(1, "n", -1);
    table.set(0, "n", 10).push([4, "d"]);
    expect([table, view, copy].map((each) => each.toColumns().n)).toEqual([
      [10, 2, 30, 4],
      [30, 10],
      [3, -1],
    ]);
    expect([table.isView, view.isView, copy.isView]).toEqual([false, true, false]);
  });

  test("a new column is missing outside the view", () => {
    const table = abc();
    const view = table.view([1, 2], "n").view([1]).setColumn("new", "x");
    expect(table.toColumns().new).toEqual([null, null, "x"]);
    expect(view.toRows()).toEqual([{ n: 3, new: "x" }]);
  });

  test("a view reaches only its own columns, and cannot change the table's shape", () => {
    const view = abc().view([0], "n");
    expect(() => view.set(0, "s", "x")).toThrow(/unknown column "s"/);
    expect(() => view.setColumn("s", "x")).toThrow(/unknown column "s"/);
    expect(() => view.push([1])).toThrow(/a view cannot add rows/);
    expect(() => view.deleteColumns("n")).toThrow(/a view cannot delete columns/);
  });

  test("a view whose rows have moved refuses to show the wrong ones", () => {
    const table = abc();
    const [view, groups, whole] = [table.view([1]), table.groups("s"), table.view()];
    table.deleteRows(0);
    for (const use of [() => view.toRows(), () => view.setColumn("x", 1), () => groups.get("b")]) {
      expect(use).toThrow(/Make it again/);
    }
    expect(whole.length).toBe(2);
  });
});

describe("grouped tables", () => {
  const sales = () => new Table({ shop: ["b", "a", null, "b"], year: [1, 1, 2, 1], n: [1, 2, 3, 4] });

  test("groups come in order of first appearance, or by key", () => {
    const shops = (options) =>
      sales()
        .groups("shop", options)
        .keys()
        .map(({ shop }) => shop);
    expect(shops()).toEqual(["b", "a", null]);
    expect(shops({ sort: true })).toEqual(["a", "b", null]);
    expect(shops({ dropMissingKeys: true })).toEqual(["b", "a"]);
    expect(Array.from(sales().groups("year"), ([key, group]) => [key, group.length])).toEqual([
      [{ year: 1 }, 3],
      [{ year: 2 }, 1],
    ]);
  });

  test("a key is looked up by value", () => {
    const groups = sales().groups("shop, year");
    for (const key of [{ year: 1, shop: "b" }, ["b", 1n], sales().row(3), [Categorical.from(["b"]).value(0), 1]]) {
      expect(groups.get(key).toColumns().n).toEqual([1, 4]);
    }
    expect([groups.has([null, 2]), groups.has(["b", "1"]), groups.get(["c", 1])]).toEqual([true, false, undefined]);
    expect(() => groups.get("b")).toThrow(/a value for each of "shop", "year"/);
  });

  test("groups are views", () => {
    const table = sales();
    for (const group of table.groups("shop").values()) group.setColumn("rank", (_, index) => index + 1);
    expect(table.toColumns().rank).toEqual([1, 1, 1, 2]);
  });

  test("reading and writing group by group", () => {
    const k = Array.from({ length: 3000 }, (_, i) => i % 1000);
    const table = new Table({ k, n: k, tag: Pooled.from(k.map(() => "old")) }).push([0, 5, "new"]);
    for (const group of table.groups("k").values()) {
      group.set(0, { n: -1, tag: "first" });
      group.setColumn("seen", `${group.column("n").toArray()} ${group.column("tag").toArray()}`);
    }
    expect([table.get(0, "seen"), table.get(-2, "seen")]).toEqual([
      "-1,0,0,5 first,old,old,new",
      "-1,999,999 first,old,old",
    ]);
  });

  test("no rows give no groups", () => {
    expect(sales().head(0).groups("shop").size).toBe(0);
  });
});
