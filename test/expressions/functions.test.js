import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PooledVector } from "../../src/columns/vectors/coded-column.js";
import { vectorFrom } from "../../src/columns/vectors/vector.js";
import { callTo } from "../../src/expressions/core/expression.js";
import { Scope } from "../../src/expressions/core/scope.js";
import { Batch, derive } from "../../src/index.js";
import { duckdb, duckTable } from "../support/duckdb.js";
import { columnFor, failure, inBatches, rounded, valueFor, valuesFor } from "../support/expressions.js";
import { csv, rowsOf, textOf } from "../support/tables.js";

test.each([
  ["7 / 2", 3.5],
  ["-7 % 3", -1],
  ["2 ** 62", 2n ** 62n],
  ["3 ** 39", 3n ** 39n],
  ["2 ** -1", 0.5],
  ["1 / 0", Infinity],
  ["1 / (0 * -1)", Infinity],
  ["9007199254740992 + 1", 9007199254740993n],
  ["9007199254740993 - 9007199254740992", 1],
  ["9007199254740993 > 9007199254740992", true],
  ["9007199254740993 == 9007199254740992.0", false],
  ["abs(-9007199254740993)", 9007199254740993n],
  ["1 + null", null],
  ["true + true", 2],
  ["'a' + 'b'", "ab"],
  ["NaN == NaN", false],
  ["NaN != NaN", true],
  ["isMissing(NaN)", false],
  ["isNaN(sqrt(-1))", true],
  ["'ｚ' < '😀'", true],
  ["2 in [1, 2.0]", true],
  ["3 in [1, null]", null],
  ["1 in [1, null]", true],
  ["1 in []", false],
  ["'b' in split('a b', ' ')", true],
  ["null ? 1 : 2", null],
  ["coalesce(null, null, 3)", 3],
  ["true ? 9007199254740993 : 0.5", 9007199254740992],
  ["round(2.5) + round(3.5) * 10", 42],
  ["round(-2.567, 2)", -2.57],
  ["round(1250, -2)", 1200],
  ["round(9007199254740993)", 9007199254740993n],
  ["floor(-1.5) + ceil(1.2) * 10", 18],
  ["ceil(1.1, 2)", 1.1],
  ["floor(-1251, -2)", -1300],
  ["log(1000, 10) + log(exp(1))", 4],
  ["upper('straße')", "STRASSE"],
  ["lower('AZ@[é')", "az@[é"],
  ["trim(' \\ta b ')", "a b"],
  ["length('a😀é')", 3],
  ["slice('a😀éz', 1, -1)", "😀é"],
  ["slice('abc', 5)", ""],
  ["slice([1, 2, 3], -2)", [2, 3]],
  ["split('a,b,', ',')", ["a", "b", ""]],
  ["split('a1b22c', /\\d+/)[-1]", "c"],
  ["split('a', ',')[1]", null],
  ["replace('a.b.c', '.', '$&')", "a$&b$&c"],
  ["replace('ab ab', /(a)b/, '$1')", "a a"],
  ["contains('abc', '') && startsWith('abc', 'ab') && endsWith('abc', 'bc') && !endsWith('c', 'bc')", true],
  ["matches('A1', /^a/i)", true],
  ["extract('id 42', '\\d+') + extract('id 42', '\\\\d')", "424"],
  ["extract('k=v', /(\\w)=(\\w)/) + extract('k=v', /(\\w)=(\\w)/, 2)", "kv"],
  ["extract('abc', /\\d/)", null],
  ["concat('a', 1, true, 2.5)", "a1true2.5"],
  ["concat('a', null)", null],
  ["int('00731') + int(2.0) + int(true)", 734],
  ["int('9007199254740993')", 9007199254740993n],
  ["float(' 1e3 ')", 1000],
  ["float('NA')", null],
  ["bool('TRUE') && bool(2) && !bool('0')", true],
  ["date('2024-02-29T23:00:00-02:00')", "2024-03-01"],
  ["weekday('2024-02-25') * 10 + weekday('1969-12-29')", 71],
  ["hour('13:05:09') + minute('13:05:09') + second('2024-01-01T00:00:09.5')", 27],
  ["truncate('2024-08-15', 'quarter')", "2024-07-01"],
  ["truncate('2024-02-25T10:20:30Z', 'week')", "2024-02-19T00:00:00Z"],
  ["truncate('1969-12-31T10:20:30', 'hour')", "1969-12-31T10:00:00"],
  ["addDays('2024-02-28T01:02:03', 2)", "2024-03-01T01:02:03"],
  ["daysBetween('2023-12-31T23:59:00', '2024-03-01')", 61],
  ["parseDate('29/02/2024', '%d/%m/%Y')", "2024-02-29"],
  ["parseDate(20240229, '%Y%m%d')", "2024-02-29"],
  ["formatDate('2024-02-29', '%a %d %b %Y')", "Thu 29 Feb 2024"],
])("%s", async (expression, expected) => {
  expect(await valueFor(expression)).toEqual(expected);
});

test.each([
  ["9223372036854775807 + 1", "OVERFLOW"],
  ["-(-9223372036854775808)", "OVERFLOW"],
  ["abs(-9223372036854775808)", "OVERFLOW"],
  ["2 ** 1000000000000", "OVERFLOW"],
  ["int(1e19)", "OVERFLOW"],
  ["addDays('2024-01-01', 9007199254740991)", "OVERFLOW"],
  ["1 % 0", "BAD_VALUE"],
  ["int(2.5)", "BAD_VALUE"],
  ["int('x')", "BAD_VALUE"],
  ["parseDate('31/02/2024', '%d/%m/%Y')", "BAD_VALUE"],
  ["'a' + 1", "TYPE_MISMATCH"],
  ["1 in ['1']", "TYPE_MISMATCH"],
  ["1 in [1, 'a']", "TYPE_MISMATCH"],
  ["date('2024-01-01') < 'soon'", "TYPE_MISMATCH"],
  ["matches('a', '(')", "BAD_EXPRESSION"],
  ["truncate('2024-01-01', 'mnth')", "BAD_OPTION"],
])("%s is an error", async (expression, code) => {
  expect(await failure(() => valueFor(expression))).toMatchObject({ code, message: expect.stringMatching(/\^$/) });
});

test("logic is three-valued", async () => {
  const [T, F, N] = [true, false, null];
  const data = { a: [T, T, T, F, F, F, N, N, N], b: [T, F, N, T, F, N, T, F, N] };
  expect(await valuesFor(data, "a && b")).toEqual([T, F, N, F, F, F, N, F, N]);
  expect(await valuesFor(data, "a || b")).toEqual([T, T, T, T, F, N, T, N, N]);
  expect(await valuesFor(data, "!b")).toEqual([F, T, N, F, T, N, F, T, N]);
});

test("a branch that a row does not take cannot fail in it", async () => {
  const data = { a: [7, 7], b: [0, 4], s: ["x", "12"] };
  expect(await valuesFor(data, "b != 0 ? a % b : -1")).toEqual([-1, 3]);
  expect(await valuesFor(data, "matches(s, /^\\d+$/) && int(s) > 5")).toEqual([false, true]);
  expect(await valuesFor({ a: [1, null], s: ["x", "12"] }, "a ?? int(s)")).toEqual([1, 12]);
});

test("a bad value names its line", async () => {
  expect(await failure(() => valuesFor("s,n\n1,1\nx,2\n", "int(s)"))).toMatchObject({ line: 3, column: "s" });
});

test("text beside a date or time is read as one", async () => {
  const data = "d,t,z,c\n2024-01-01,2024-01-01T10:00:00,2024-01-01T10:00:00+02:00,09:30:00\n";
  const tests = [
    "d == '2024-01-01'",
    "t > '2024-01-01'",
    "t > d",
    "z == '2024-01-01T08:00:00Z'",
    "c < '10:00'",
    "d in ['2024-01-01']",
    "hour(z) == 8",
    "(d ?? '2000-01-01') == d",
  ];
  for (const text of tests) expect(await valuesFor(data, text), text).toEqual([true]);
  await expect(valuesFor(data, "t == z")).rejects.toThrow(/no zone/);
});

test("dates that could be day-first or month-first are not computed on", async () => {
  const data = "d,n\n01/02/2024,1\n03/04/2024,2\n";
  for (const text of ["year(d)", "d < '2024-01-01'", "max(d)", "rank(d)"])
    await expect(valuesFor(data, text), text).rejects.toThrow(/dateFormat/);
  expect(await valuesFor(data, "parseDate(d, '%d/%m/%Y')")).toEqual(["2024-02-01", "2024-04-03"]);
});

test("a cell that is only moved stays as typed", async () => {
  const stage = derive("b = a, c = n > 1 ? a : null, d = a * 1, e = concat(a, '!')", { only: true });
  expect(await textOf([csv("a,n\n1.50,2\n"), stage])).toBe("b,c,d,e\n1.50,1.50,1.5,1.50!\n");
});

test("a column without values fits every function", async () => {
  const calls = [
    "x + 1",
    "upper(x)",
    "year(x)",
    "x && true",
    "x < 'a'",
    "round(x)",
    "split(x, ',')",
    "int(x)",
    "x in [1]",
    "cut(x, 2)",
    "sum(x)",
    "max(x)",
    "cumsum(x)",
    "rank(x)",
    "rowMax(x, x)",
    "addDays(x, 1)",
  ];
  for (const text of calls) expect(await valuesFor("x,y\n,1\n", text), text).toEqual([null]);
});

test("a function of a pooled column runs once for each entry in use", () => {
  const pooled = new PooledVector(Uint8Array.of(3, 1, 3, 0, 3, 1), vectorFrom(["a", "unused", "c"]));
  const seen = [];
  const spy = {
    apply(args) {
      seen.push(...args.column(0));
      return args.text(0);
    },
  };
  const result = Scope.of(Batch.from({ s: pooled })).evaluate(callTo(spy, [{ kind: "column", name: "s" }]));
  expect(seen).toEqual(["c", "a", null]);
  expect(result.toArray()).toEqual(pooled.toArray());
});

describe("many columns", () => {
  const data = "id,a,b,c\nx,1,5,3\ny,2,,8.5\n";

  test.each([
    ["rowSum", [9, null], [9, 10.5]],
    ["rowMean", [3, null], [3, 5.25]],
    ["rowMin", [1, null], [1, 2]],
    ["rowMax", [5, null], [5, 8.5]],
    ["rowMedian", [3, null], [3, 5.25]],
    ["rowStd", [2, null], [2, Math.sqrt(21.125)]],
    ["rowCount", [3, 2], [3, 2]],
    ["rowArgmax", ["b", null], ["b", "c"]],
  ])("%s", async (name, strict, skipping) => {
    expect(await valuesFor(data, `${name}(cols("!id"))`)).toEqual(strict);
    expect(await valuesFor(data, `${name}(a, b, c)`, { skipMissing: true })).toEqual(skipping);
    expect(await valuesFor(data, `${name}(skipMissing(cols("a:c")))`)).toEqual(skipping);
  });

  test("each repeats an assignment", async () => {
    const stage = derive('`{}` = each("a,c") * 2, `{}_gap` = max(each(/^a/)) - each(/^a/)');
    expect(await textOf([csv(data), stage])).toBe("id,a,b,c,a_gap\nx,2,5,6,2\ny,4,,17,0\n");
    await expect(columnFor(data, 'each("a,c")')).rejects.toThrow(/Put \{\} in it/);
  });
});

test("int arithmetic equals BigInt's, or fails where that passes 64 bits", async () => {
  const int = fc.oneof(
    fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
    fc.bigInt({ min: -(2n ** 33n), max: 2n ** 33n }),
  );
  const operations = { "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "%": (a, b) => a % b };
  await fc.assert(
    fc.asyncProperty(int, int.filter(Boolean), fc.constantFrom(...Object.keys(operations)), async (a, b, sign) => {
      const exact = operations[sign](a, b);
      const result = await valuesFor({ a: [a], b: [b] }, `a ${sign} b`).then(
        ([value]) => BigInt(value),
        ({ code }) => code,
      );
      expect(result).toBe(BigInt.asIntN(64, exact) === exact ? exact : "OVERFLOW");
    }),
    { numRuns: 400 },
  );
});

test("scalar functions equal DuckDB at any batch size", async () => {
  const pairs = {
    "n * 2 - x / 4": "n * 2 - x / 4",
    "n > 0 && x <= 1 || s == 'a'": "n > 0 AND x <= 1 OR s = 'a'",
    "n ?? x ?? 0": "coalesce(n, x, 0)",
    "n in [1, -2]": "n IN (1, -2)",
    "floor(x) + abs(n)": "floor(x) + abs(n)",
    "s < 'b'": "s < 'b'",
    "upper(trim(s))": "upper(trim(s))",
    "length(s)": "length(s)",
    "slice(s, 1, 3)": "substring(s, 2, 2)",
    "replace(s, 'a', 'é')": "replace(s, 'a', 'é')",
    "contains(s, 'ab') || endsWith(s, 'é')": "contains(s, 'ab') OR suffix(s, 'é')",
    "year(date(d)) * 10000 + month(date(d)) * 100 + day(date(d))": "year(d) * 10000 + month(d) * 100 + day(d)",
    "weekday(date(d))": "isodow(d)",
    "truncate(date(d), 'week')": "date_trunc('week', d)::DATE::VARCHAR",
    "addDays(date(d), n)": "(d + n::INT)::VARCHAR",
  };
  const row = fc.record({
    n: fc.option(fc.integer({ min: -3, max: 3 })),
    x: fc.option(fc.integer({ min: -40, max: 40 }).map((n) => n / 8)),
    s: fc.option(fc.string({ unit: fc.constantFrom("a", "b", "é", " "), maxLength: 5 })),
    d: fc.option(
      fc.integer({ min: -40_000, max: 40_000 }).map((days) => new Date(days * 864e5).toISOString().slice(0, 10)),
    ),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(row, { maxLength: 30 }), fc.integer({ min: 1, max: 30 }), async (rows, size) => {
      await duckTable("t", { n: "BIGINT", x: "DOUBLE", s: "VARCHAR", d: "DATE" }, rows);
      const expected = await duckdb(`SELECT ${Object.values(pairs).map((sql, i) => `${sql} AS c${i}`)} FROM t`);
      const stage = derive(
        Object.keys(pairs).map((text, i) => `c${i} = ${text}`),
        { only: true },
      );
      expect(rounded(await rowsOf([inBatches(["n", "x", "s", "d"], rows, size), stage]))).toEqual(rounded(expected));
    }),
    { numRuns: 30 },
  );
});

test("a regular expression takes whole characters", async () => {
  expect(await valuesFor({ s: ["😀a"] }, "extract(s, /./)")).toEqual(["😀"]);
  expect(await valuesFor({ s: ["😀a-"] }, 'replace(s, "-", "") + replace(s, /[^a]/, "_")')).toEqual(["😀a_a_"]);
  expect(await valuesFor({ s: ["é-"] }, 'matches(s, "^\\p{L}") && matches(s, /\\-/)')).toEqual([true]);
});

test("an infinite value makes the spread NaN wherever it stands", async () => {
  expect(await valuesFor({ x: [1, Infinity] }, "std(x)")).toEqual([NaN, NaN]);
  expect(await valuesFor({ x: [Infinity, 1] }, "std(x)")).toEqual([NaN, NaN]);
});

test("trim, slice and replace agree with JavaScript on long columns", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab.$  \t\né\u00a0\u3000😀"), maxLength: 20 });
  const ascii = fc.string({ unit: fc.constantFrom(..."ab.$  \t\n\v"), maxLength: 20 });
  const column = fc.constantFrom(text, ascii).chain((cell) => fc.array(cell, { minLength: 64, maxLength: 70 }));
  const index = fc.integer({ min: -22, max: 22 });
  const property = fc.asyncProperty(column, index, index, async (x, from, to) => {
    expect(await valuesFor({ x }, "trim(x)")).toEqual(x.map((one) => one.trim()));
    expect(await valuesFor({ x }, `slice(x, ${from}, ${to})`)).toEqual(
      x.map((one) => [...one].slice(from, to).join("")),
    );
    expect(await valuesFor({ x }, 'replace(x, ".", "$&")')).toEqual(x.map((one) => one.split(".").join("$&")));
  });
  await fc.assert(property, { numRuns: 60 });
});
