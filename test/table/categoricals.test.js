import { pipeline } from "node:stream/promises";
import { describe, expect, test } from "vitest";
import * as weir from "../../src/index.js";
import { bytesOf, csv } from "../support/tables.js";

const { Categorical, Column, collect, cut, levelCode, Pooled, recode, Table } = weir;

const SIZES = ["S", "M", "L"];
const sizes = (values, options) => Categorical.from(values, { levels: SIZES, ordered: true, ...options });
const shown = (column) => `${column.toArray().join()} | ${column.levels.join(column.isOrdered ? "<" : ",")}`;

describe("in verbs", () => {
  const table = new Table({ a: sizes(["L", "S", "M"]), b: sizes(["M", "S", "L"]), text: ["L", "S", "S"] });
  const values = (expression, input = table) => input.derive({ x: expression }).toColumns().x;

  test("==, grouping and joining go by value", () => {
    const other = table.copy().setColumn("b", Categorical.from(["M", "S", "L"]));
    expect([values("a == b", other), values("a == text")]).toEqual([
      [false, true, false],
      [true, true, false],
    ]);
    for (const a of [Categorical.from(["S", "XL"]), Pooled.from(["S", "XL"]), ["S", "XL"]]) {
      expect(
        table
          .join(new Table({ a, n: [1, 2] }), { on: "a" })
          .select("a, n")
          .toRows(),
      ).toEqual([{ a: "S", n: 1 }]);
      expect(table.select("a").concat(new Table({ a })).groupBy("a", "count()").toColumns().count).toEqual([
        1, 2, 1, 1,
      ]);
    }
  });

  test("sorting goes by level order, ordered or not", () => {
    for (const ordered of [true, false]) {
      expect(table.categorize("a", { ordered }).sort("a").toColumns().a).toEqual(SIZES);
    }
  });

  test("<, min and max need an order, and two columns the same levels", () => {
    expect([values("a < b"), values('a < "L"')]).toEqual([
      [false, false, true],
      [false, true, true],
    ]);
    expect(table.groupBy([], "min(a), max(a)").toRows()).toEqual([{ a_min: "S", a_max: "L" }]);
    const unordered = table.categorize("a", { ordered: false });
    for (const expression of ['a < "L"', "min(a)", "max(a)"])
      expect(() => values(expression, unordered)).toThrow(/order/);
    const more = table.copy().setColumn("b", table.column("b").addLevels(["XL"]));
    expect(() => values("a < b", more)).toThrow(/levels/);
  });

  test("string functions see the text", () => {
    expect(values('concat(lower(a), "!")')).toEqual(["l!", "s!", "m!"]);
  });

  test("a function that returns categorical values gives a categorical", () => {
    const large = sizes(["L"]).value(0);
    expect(
      shown(
        table
          .head(1)
          .derive({ x: () => large })
          .column("x"),
      ),
    ).toBe("L | S<M<L");
  });

  test("a type declared as categorical has the sorted values of the whole file as levels", async () => {
    const text = `c\n${"z\n".repeat(700_000)}m\n${"z\n".repeat(300_000)}a\n`;
    const collected = await pipeline(csv(text, { types: { c: "categorical" } }), collect());
    expect(collected.column("c").levels).toEqual(["a", "m", "z"]);
  });

  test.each([
    ["Arrow", weir.writeArrow, weir.readArrow],
    ["Parquet", weir.writeParquet, weir.readParquet],
  ])("unused levels, their order and the flag survive a round trip through %s", async (_, write, read) => {
    const before = new Table({ a: sizes(["L", null]), n: Categorical.from([1, 1], { levels: [3, 1] }) });
    const bytes = await bytesOf([before], write);
    const after = await pipeline(read(bytes), collect());
    expect([shown(after.column("a")), after.column("n").levels]).toEqual(["L, | S<M<L", [3, 1]]);
  });
});

describe("cut", () => {
  test.each([
    [[0, 1, 2], [0, 1, 2], {}, "[0, 1),[1, 2],[1, 2] | [0, 1)<[1, 2]"],
    [[3, 0], [0, 1, 2], { extend: "missing" }, ",[0, 1) | [0, 1)<[1, 2]"],
    [[3, 0], [0, 1, 2], { extend: true }, "[2, 3],[0, 1) | [0, 1)<[1, 2)<[2, 3]"],
    [[0, 2], [0, 1, 2], { labels: ["low", "high"], extend: true }, "low,high | low<high"],
    [[0, 2], [0, 1, 2], { labels: (from, to) => `${from}-${to}` }, "0-1,1-2 | 0-1<1-2"],
    [[0, 1], [0, 1, 1, 2], { allowEmpty: true, labels: [1, 2, 3] }, "1,3 | 1<2<3"],
  ])("%j at %j with %j", (values, breaks, options, result) => {
    expect(shown(cut(values, breaks, options))).toBe(result);
  });

  test("a count cuts at quantiles", () => {
    expect(levelCode(cut([1, 2, 3, 4, 5, 6, 7, 8], 4)).toArray()).toEqual([1, 1, 2, 2, 3, 3, 4, 4]);
  });

  test("a value outside and repeated breaks are errors", () => {
    expect(() => cut([3], [0, 1, 2])).toThrow(/3 is outside the breaks/);
    expect(() => cut([0], [0, 1, 1, 2])).toThrow(/allowEmpty/);
  });
});

describe("recode", () => {
  const letters = Categorical.from(["a", "b", "c", "d", null]);

  test("levels follow the pairs, then the default, which never replaces missing", () => {
    const recoded = recode(letters, [["a", "b"], "AB"], ["c", "C"], { default: "other" });
    expect(shown(recoded)).toBe("AB,AB,C,other, | AB,C,other");
  });

  test("the first match wins, and without a default untouched levels come first", () => {
    expect(shown(recode(letters, ["c", "C"], [["a", "c"], "A"]))).toBe("A,b,C,d, | b,d,C,A");
  });

  test("plain values stay plain, and a malformed pair is refused", () => {
    expect(recode([1, 2], [1, 0.5]).type).toBe("float");
    expect(() => recode(letters, "a", "b")).toThrow(/pairs/);
  });
});

test("a column type of your own goes through verbs and sinks", async () => {
  class Days extends Column {
    type = "date";
    constructor(days) {
      super();
      this.days = days;
      this.length = days.length;
    }
    get(row) {
      return this.days[row] ? `2024-01-0${this.days[row]}` : null;
    }
    take(rows) {
      return new Days(Array.from(rows, (row) => this.days[row]));
    }
  }
  const table = new Table({ d: new Days([2, 1, 2]) });
  expect(table.head(1).column("d")).toBeInstanceOf(Days);
  expect(table.groupBy("d", "count()").sort("d").derive("n = day(d)").toColumns().n).toEqual([1, 2]);
  expect(String(await bytesOf([table.copy().set(0, "d", null)], weir.writeJsonl))).toMatch(
    /^\{"d":null\}\n\{"d":"2024-01-01"\}/,
  );
  expect(Table.fromArrow(table.toArrow()).equals(table)).toBe(true);
});
