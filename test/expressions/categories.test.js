import { describe, expect, test } from "vitest";
import { cutColumn } from "../../src/columns/dictionary/cut.js";
import { CategoricalVector } from "../../src/columns/vectors/coded-column.js";
import { vectorFrom } from "../../src/columns/vectors/vector.js";
import { derive, groupBy } from "../../src/index.js";
import { columnFor, inBatches, input, valuesFor } from "../support/expressions.js";
import { batchOf, rowsOf } from "../support/tables.js";

const categorical = (values, levels, ordered = false) =>
  new CategoricalVector(
    Uint8Array.from(values, (value) => levels.indexOf(value) + 1),
    vectorFrom(levels),
    ordered,
  );
const described = (column) => ({ values: column.toArray(), levels: column.levels, ordered: column.isOrdered });

const SIZES = ["small", "medium", "large"];
const size = categorical(["large", "small", null], SIZES, true);

describe("comparing", () => {
  test("== goes by value, across pools and against plain columns", async () => {
    const data = { size, other: categorical(["large", "x", "x"], ["x", "large"]), plain: ["small", "small", "small"] };
    expect(await valuesFor(data, "size == other")).toEqual([true, false, null]);
    expect(await valuesFor(data, "size != plain")).toEqual([true, false, null]);
    expect(await valuesFor(data, "size == 'huge'")).toEqual([false, false, null]);
    expect(await valuesFor(data, "size in ['small']")).toEqual([false, true, null]);
    expect(await valuesFor({ n: categorical([1, 2], [2, 1]) }, "n == 2 && n == '2'")).toEqual([false, true]);
  });

  test("<, min and max go by level", async () => {
    expect(await valuesFor({ size }, "size >= 'medium'")).toEqual([true, false, null]);
    expect(await valuesFor({ size, b: categorical(["medium", "medium", "medium"], SIZES, true) }, "size < b")).toEqual([
      false,
      true,
      null,
    ]);
    const result = await batchOf([
      input({ size }),
      groupBy([], "low = min(size), high = max(size)", { skipMissing: true }),
    ]);
    expect(result.toRows()).toEqual([{ low: "small", high: "large" }]);
    expect(described(result.column("low"))).toMatchObject({ levels: SIZES, ordered: true });
  });

  test("they need an order, and the same levels", async () => {
    const data = { size, loose: categorical(["a", "a", "a"], ["a"]), other: categorical(["a", "a", "a"], ["a"], true) };
    for (const text of ["loose < 'a'", "min(loose)"]) await expect(valuesFor(data, text)).rejects.toThrow(/no order/);
    await expect(valuesFor(data, "size < other")).rejects.toThrow(/different levels/);
    await expect(valuesFor(data, "size < 'huge'")).rejects.toThrow(/not a level/);
  });

  test("string functions see the text, and levelCode the place", async () => {
    expect(await valuesFor({ size }, "upper(size)")).toEqual(["LARGE", "SMALL", null]);
    expect(await valuesFor({ size }, "levelCode(size)")).toEqual([3, 1, null]);
  });

  test.each([
    "first(size)",
    "mode(skipMissing(size))",
    "lag(size)",
    "lead(size)",
    "size ?? 'medium'",
    "true ? size : 'small'",
  ])("%s keeps the levels and their order", async (text) => {
    expect(described(await columnFor({ size }, text))).toMatchObject({ levels: SIZES, ordered: true });
  });
});

describe("cut", () => {
  test("is ordered, and closes the last interval", async () => {
    expect(described(await columnFor({ x: [0, 1, 2, null] }, "cut(x, [0, 1, 2])"))).toEqual({
      values: ["[0, 1)", "[1, 2]", "[1, 2]", null],
      levels: ["[0, 1)", "[1, 2]"],
      ordered: true,
    });
  });

  test("a value outside is an error, unless the breaks grow or it is missing", async () => {
    const data = { x: [0.5, 3] };
    await expect(valuesFor(data, "cut(x, [0, 1, 2])")).rejects.toThrow(/3 is outside the breaks.*extend/);
    expect(await valuesFor(data, "cut(x, [0, 1, 2], {extend: 'missing'})")).toEqual(["[0, 1)", null]);
    expect(await valuesFor(data, "cut(x, [0, 1, 2], {extend: true})")).toEqual(["[0, 1)", "[2, 3]"]);
  });

  test("repeated breaks need allowEmpty", async () => {
    await expect(valuesFor({ x: [1] }, "cut(x, [0, 1, 1, 2])")).rejects.toThrow(/allowEmpty/);
    expect((await columnFor({ x: [1] }, "cut(x, [0, 1, 1, 2], {allowEmpty: true})")).levels).toEqual([
      "[0, 1)",
      "(1, 1)",
      "[1, 2]",
    ]);
  });

  test("labels are a list or a function", async () => {
    expect(await valuesFor({ x: [0, 2] }, 'cut(x, [0, 1, 2], {labels: ["low", "high"], extend: true})')).toEqual([
      "low",
      "high",
    ]);
    const params = { label: (from, to, index) => `${index}:${from}-${to}` };
    expect(await valuesFor({ x: [2] }, "cut(x, [0, 1, 2], {labels: $label})", { params })).toEqual(["1:1-2"]);
    await expect(valuesFor({ x: [0] }, "cut(x, [0, 1, 2], {labels: ['a']})")).rejects.toThrow(/2 distinct labels/);
    await expect(valuesFor({ x: [0] }, "cut(x, [0, 1], {lables: ['a']})")).rejects.toThrow(/Did you mean "labels"/);
  });

  test.each([
    ["cut(x, 4)", 4, {}, ["[1, 3)", "[3, 5)", "[5, 7)", "[7, 9]"]],
    ["cut(x, [4, 6], {extend: true})", [4, 6], { extend: true }, ["[1, 4)", "[4, 6)", "[6, 9]"]],
  ])("%s looks at the whole column, whatever the batches", async (text, breaks, options, levels) => {
    const x = [5, 1, 9, null, 2, 8, 3, 7, 4, 6];
    const whole = described(cutColumn(vectorFrom(x), breaks, options));
    expect(whole).toMatchObject({ levels, ordered: true });
    const batches = inBatches(
      ["x"],
      x.map((value) => ({ x: value })),
      1,
    );
    expect(described((await batchOf([batches, derive({ c: text })], { batchSize: 2 })).column("c"))).toEqual(whole);
  });

  test("cuts each group at its own quantiles, and serves as a key", async () => {
    const data = { k: [1, 2, 1, 2], x: [1, 10, 2, 20] };
    expect(await valuesFor(data, "cut(x, 2, {labels: ['low', 'high']})", { by: "k" })).toEqual([
      "low",
      "low",
      "high",
      "high",
    ]);
    expect(await rowsOf([input(data), groupBy("half = cut(x, 2)", "sum(x)")])).toEqual([
      { half: "[1, 6)", x_sum: 3 },
      { half: "[6, 20]", x_sum: 30 },
    ]);
  });
});

test("a result can use a computed key that hides its column", async () => {
  expect(await rowsOf([input({ x: [5, 0] }), groupBy("x = cut(x, [0, 1, 9])", "code = levelCode(x)")])).toEqual([
    { x: "[1, 9]", code: 2 },
    { x: "[0, 1)", code: 1 },
  ]);
});

describe("recode", () => {
  const values = ["d", "c", "b", "a", null];
  const x = categorical(values, ["a", "b", "c", "d"]);

  test("the first match wins, and a default never replaces missing", async () => {
    const text = 'recode(x, [["a", "b"], "AB"], ["c", "C"], ["a", "C"], {default: "other"})';
    const expected = ["other", "C", "AB", "AB", null];
    expect(await valuesFor({ x: values }, text)).toEqual(expected);
    expect(described(await columnFor({ x }, text))).toMatchObject({ values: expected, levels: ["AB", "C", "other"] });
  });

  test("without a default, untouched levels come first", async () => {
    expect((await columnFor({ x }, 'recode(x, ["c", "C"], ["a", "A"])')).levels).toEqual(["b", "d", "C", "A"]);
  });

  test("missing can be either side of a pair", async () => {
    for (const column of [x, values])
      expect(await valuesFor({ x: column }, 'recode(x, [null, "none"], ["d", null])')).toEqual([
        null,
        "c",
        "b",
        "a",
        "none",
      ]);
    expect(await valuesFor({ x: [-999, 1.5] }, "recode(x, [-999, null])")).toEqual([null, 1.5]);
  });

  test("it does not coerce", async () => {
    await expect(valuesFor({ x: [1] }, "recode(x, ['1', 'one'])")).rejects.toThrow(/without quotes/);
    await expect(valuesFor({ x: ["1"] }, "recode(x, [1, 'one'])")).rejects.toThrow(/cannot recode "1"/);
  });
});

test.each([1, 3, 100])("levelCode counts among the levels of each group's own cut (batches of %s)", async (size) => {
  const rows = [1, 10, 2, 20, 3, 30, 4, 40, null].map((x, i) => ({ g: x === null ? 2 : i % 2, x }));
  const stage = derive("half = cut(x, 2), n = levelCode(half)", { by: "g" });
  const result = await batchOf([inBatches(["g", "x"], rows, size), stage], { batchSize: size });
  expect(result.column("n").toArray()).toEqual([1, 1, 1, 1, 2, 2, 2, 2, null]);
});
