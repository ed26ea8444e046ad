import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { listFunctions } from "../../src/expressions/binding/catalog.js";
import { quoteName } from "../../src/expressions/syntax/parse.js";
import { derive, filter, groupBy } from "../../src/index.js";
import { failure, input, valueFor, valuesFor } from "../support/expressions.js";
import { batchesOf, csv, rowsOf, textOf } from "../support/tables.js";

describe("names", () => {
  test.each([
    "class",
    "new",
    "function",
    "this",
    "typeof",
    "let",
    "await",
    "async",
    "größe",
    "__proto__",
    "Sepal.Length",
    "a.in.b",
    "NaN",
  ])("%s is a column", async (name) => {
    expect(await valuesFor(`${name},z\n2,0\n`, `${name} + 1`)).toEqual([3]);
  });

  test.each(["Body Mass (g)", "a`b", "$price", "in", "null", "a\\n", "x${y", "", "1"])(
    "backticks quote %j",
    async (name) => {
      expect(await valuesFor({ [name]: [2] }, `${quoteName(name)} * 2`)).toEqual([4]);
    },
  );

  test("a backtick inside text is text", async () => {
    expect(await valueFor("'`a`, b = 1'")).toBe("`a`, b = 1");
  });

  test("parameters are values, from the stage or the job, and never code", async () => {
    const stage = filter("n > $least && s in $kinds", { params: { kinds: ["a", "x) || (true"] } });
    expect(await textOf([csv("n,s\n1,a\n2,a\n3,b\n"), stage], { params: { least: 1 } })).toBe("n,s\n2,a\n");
    expect((await failure(() => valueFor("$constructor"))).message).toMatch(
      /\$constructor has no value.*\{ params: \{ constructor: /,
    );
  });

  test("results are named after what they are", async () => {
    const aggregates = "count(), mean(x), cor(x, y), sum(skipMissing(y)), quantile(x, 0.5), max(x) - min(y)";
    const [row] = await rowsOf([csv("d,x,y\n2024-01-02,1,2\n"), groupBy("year(d)", aggregates)]);
    expect(Object.keys(row)).toEqual([
      "d_year",
      "count",
      "x_mean",
      "x_y_cor",
      "y_sum",
      "x_quantile",
      "max(x) - min(y)",
    ]);
  });
});

test("literals keep their type and all their digits", async () => {
  expect(await valueFor("9007199254740993")).toBe(9007199254740993n);
  expect(await valueFor("-9223372036854775808")).toBe(-(2n ** 63n));
  expect(await valueFor("1_000 + 0x10")).toBe(1016);
  const [batch] = await batchesOf([input({ x: [1] }), derive("a = 2.0, b = 2, c = 1e3, d = [1, 2]", { only: true })]);
  expect(batch.columns.map(({ type }) => type)).toEqual(["float", "int", "float", "list"]);
});

test.each([
  ["x > 1 y", /operator or a comma.*\n {2}x > 1 y\n {8}\^$/],
  ["x > 1; 2", /does not parse/],
  ["x > 1 and y", /Write && for and/],
  ["not x", /Write ! for not/],
  ["x <> 1", /Write != /],
  ["count(*) > 1", /Write count\(\)/],
  ["(x > 1", /ends too soon/],
  ["x = 1", /To compare, write ==/],
  ["x > 1, y", /Join conditions with &&/],
  ["`x > 1", /unclosed backtick/],
  ["x & y", /Write &&/],
  ["x == 00731", /For text, write "00731"/],
  ["x == 9223372036854775808", /64 bits/],
  ["x.toString()", /no methods/],
  ["(() => 1)", /cannot be used/],
  ["lowr(x)", /unknown function "lowr". Did you mean "lower"\?\n {2}lowr\(x\)\n {2}\^{4}$/],
  ["avg(x) > 1", /Did you mean "mean"/],
  ["constructor(x)", /unknown function/],
  ["round()", /Write round\(x, digits\?\)/],
  ["max(a, b) > 1", /rowMax/],
  [" ", /it is empty/],
])("%j is refused when the stage is made", (text, message) => {
  expect(() => filter(text)).toThrow(
    expect.objectContaining({ code: "BAD_EXPRESSION", message: expect.stringMatching(message) }),
  );
});

test("an expression too deep for the stack is refused", () => {
  expect(() => filter(`${"1 + ".repeat(2000)}1 > 0`)).toThrow(/500 deep/);
  expect(() => filter(`${"(".repeat(50_000)}1`)).toThrow(expect.objectContaining({ name: "WeirError" }));
});

describe("type errors", () => {
  const data = { n: [1], s: ["a"], ok: [true] };

  test.each([
    ["n + 1 > sqrt(s)", "TYPE_MISMATCH", "  n + 1 > sqrt(s)\n               ^"],
    ["ok && upper(n) == 'A'", "TYPE_MISMATCH", "  ok && upper(n) == 'A'\n              ^"],
    ["n == '1'", "TYPE_MISMATCH", "  n == '1'\n  ^^^^^^^^"],
    ["ok == 1", "TYPE_MISMATCH", "  ok == 1\n  ^^^^^^^"],
    ["n + 1", "TYPE_MISMATCH", "  n + 1\n  ^^^^^"],
    ["n > mean(s)", "TYPE_MISMATCH", "  n > mean(s)\n           ^"],
    ["(false ? s : n) > 1", "TYPE_MISMATCH", "  (false ? s : n) > 1\n   ^^^^^^^^^^^^^"],
    ["'語' == s &&\nokk", "UNKNOWN_COLUMN", "  '語' == s && okk\n               ^^^"],
  ])("%j points at the spot", async (text, code, picture) => {
    const error = await failure(() => rowsOf([input(data), filter(text)]));
    expect(error.code).toBe(code);
    expect(error.message.slice(error.message.indexOf("\n") + 1)).toBe(picture);
  });

  test("they come with the first batch, also from a verb that answers at the end", async () => {
    let read = 0;
    function* batches() {
      for (; ; read++) yield* input(data);
    }
    await expect(rowsOf([batches(), groupBy("ok", "z = upper(max(n))")])).rejects.toThrow(/text is needed/);
    expect(read).toBe(0);
  });

  test("a stray word among numbers is blamed, but not the first word of a text column", async () => {
    const data = "ref,city\n410,Oslo\nK9,Lima\n";
    expect(await failure(() => valuesFor(data, "sum(ref)"))).toMatchObject({
      code: "BAD_VALUE",
      line: 3,
      message: expect.stringContaining('missing: ["K9"]'),
    });
    expect(await failure(() => valuesFor(data, "sum(city)"))).toMatchObject({
      code: "TYPE_MISMATCH",
      message: expect.stringContaining("its type is string"),
    });
    await expect(valuesFor(data, "ref == 410")).rejects.toThrow(/because of "K9". Put the value in quotes/);
    await expect(valuesFor(data, "city == Oslo")).rejects.toThrow(/put it in quotes/);
  });

  test("an unknown column suggests the nearest", async () => {
    await expect(valuesFor("temp_max\n1\n", "temp_mx")).rejects.toThrow(/Did you mean "temp_max"/);
  });
});

test("the manual lists every function as the catalog describes it", () => {
  const manual = readFileSync("docs/expressions.md", "utf8").replace(/ +/g, " ").replaceAll("\\|", "|");
  const absent = listFunctions().filter(
    ({ signature, description }) => !manual.includes(`| \`${signature}\` | ${description} |`),
  );
  expect(absent).toEqual([]);
});

test("// after an operand is refused, and is a comment on a line of its own", async () => {
  await expect(valueFor("7 // 2")).rejects.toThrow(/floor\(a \/ b\)/);
  expect(await valueFor("// half\n7 / 2 /* of seven */")).toBe(3.5);
});

test.each([
  ["-_ ** 2", /-\(x \*\* 2\)/],
  ["Math.sqrt(4)", /sqrt\(x\)/],
  ["true ?? true || false", /Add brackets/],
])("%s is refused with what to write", async (text, advice) => {
  await expect(valueFor(text)).rejects.toThrow(advice);
});
