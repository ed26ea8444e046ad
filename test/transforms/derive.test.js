import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Batch, derive, filter } from "../../src/index.js";
import { Context } from "../../src/stream/context/context.js";
import { duckdb, duckTable } from "../support/duckdb.js";
import { inBatches, input, rounded, valuesFor } from "../support/expressions.js";
import { corpus, hasCorpora } from "../support/files.js";
import { sandbox } from "../support/shell.js";
import { csv, rowsOf, textOf } from "../support/tables.js";

test("replaces in place, adds at the end, and lets a result use those before it", async () => {
  expect(await textOf([csv("a,b\n1,2\n"), derive("c = a + b, a = c * 10, d = a + 1")])).toBe("a,b,c,d\n30,2,3,31\n");
});

test("only keeps the keys and the results", async () => {
  expect(await textOf([csv("a,k,b\n1,x,2\n"), derive("b, s = sum(a)", { by: "k", only: true })])).toBe(
    "k,b,s\nx,2,1\n",
  );
});

test("zero rows gain the columns, and zero columns keep their rows", async () => {
  expect(await textOf([csv("a\n"), derive("b = a - mean(a), c = rank(a), d = lag(a)")])).toBe("a,b,c,d\n");
  expect(await rowsOf([[new Batch([], [], 2)], derive("n = rowNumber()")])).toEqual([{ n: 1 }, { n: 2 }]);
});

describe("where", () => {
  const data = { a: [1, 2, 3, 4, 5], k: ["x", "x", "y", "y", "y"] };

  test("other rows keep their value, or get missing in a new column", async () => {
    const rows = await rowsOf([input(data), derive("a = -a, b = a * 1.5", { where: "a == 2 || a == 3" })]);
    expect(rows.map(({ a }) => a)).toEqual([1, -2, -3, 4, 5]);
    expect(rows.map(({ b }) => b)).toEqual([null, -3, -4.5, null, null]);
  });

  test("groups are formed from the chosen rows only", async () => {
    expect(await valuesFor(data, "sum(a)", { by: "k", where: (row) => row.a !== 4 })).toEqual([3, 3, 8, null, 8]);
    expect(await valuesFor(data, "rowNumber()", { where: "a > mean(a)" })).toEqual([null, null, null, 1, 2]);
  });

  test("a row that is not chosen cannot fail, and stays as typed", async () => {
    expect(await textOf([csv("a,b\n1.50,0\n2,2\n"), derive("a = 7 % b", { where: "b != 0" })])).toBe(
      "a,b\n1.50,0\n1,2\n",
    );
  });

  test("a date stays a date when it is set from text", async () => {
    const stages = [
      csv("d,n\n2024-01-01,1\n2024-01-02,2\n"),
      derive("d = '2000-01-01'", { where: "n == 1" }),
      derive("y = year(d)"),
    ];
    expect((await rowsOf(stages)).map(({ y }) => y)).toEqual([2000, 2024]);
  });
});

describe("windows", () => {
  const data = { x: [3, 1, null, 1, 5] };

  test.each([
    ["lag(x, 2)", [null, null, 3, 1, null]],
    ["lag(x, 0)", data.x],
    ["lead(x)", [1, null, 1, 5, null]],
    ["cumsum(x)", [3, 4, null, null, null]],
    ["cumsum(skipMissing(x))", [3, 4, 4, 5, 10]],
    ["cummin(x)", [3, 1, null, null, null]],
    ["cummax(skipMissing(x))", [3, 3, 3, 3, 5]],
    ["rank(x)", [3, 1, null, 1, 4]],
    ["denseRank(x, 'desc')", [2, 3, null, 3, 1]],
    ["rollingSum(x, 2)", [null, 4, null, null, 6]],
    ["rollingMean(skipMissing(x), 2)", [null, 2, 1, 1, 3]],
    ["rank(cumsum(x ?? 0) - mean(x ?? 0))", [1, 2, 2, 4, 5]],
  ])("%s", async (text, expected) => {
    expect(await valuesFor(data, text)).toEqual(expected);
  });

  test("running sums are exact, and recover from what has left the window", async () => {
    expect(await valuesFor({ x: [2n ** 53n, 1, 1] }, "cumsum(x)")).toEqual([2n ** 53n, 2n ** 53n + 1n, 2n ** 53n + 2n]);
    await expect(valuesFor({ x: [2n ** 62n, 2n ** 62n] }, "cumsum(x)")).rejects.toThrow(/overflow/);
    const x = [1e20, 0.5, 0.25, Infinity, Number.NaN, 0.1, 0, 0];
    expect(await valuesFor({ x }, "rollingSum(x, 2)")).toEqual([
      null,
      1e20,
      0.75,
      Infinity,
      Number.NaN,
      Number.NaN,
      0.1,
      0,
    ]);
  });

  test("those that look back give each batch's rows at once", () => {
    const operator = derive("a = lag(x), b = cumsum(x), c = rollingMean(x, 2)", { by: "k" }).plan.create(new Context());
    const push = (x) => [...operator.push(Batch.from({ k: ["a"], x: [x] }))].flatMap((batch) => batch.toRows());
    expect(push(1)).toEqual([{ k: "a", x: 1, a: null, b: 1, c: null }]);
    expect(push(2)).toEqual([{ k: "a", x: 2, a: 1, b: 3, c: 1.5 }]);
    expect(operator.rowWise).toBe(false);
  });

  test.each(["1GB", "100KB"])("many rows in many groups keep their order (memory %s)", async (memory) => {
    const rows = Array.from({ length: 20_000 }, (_, i) => ({ k: i % (i < 10_000 ? 700 : 2100), i }));
    const seen = new Map();
    const expected = rows.map(
      ({ k, i }) =>
        seen
          .set(k, [...(seen.get(k) ?? []), i])
          .get(k)
          .at(-3) ?? null,
    );
    const result = await rowsOf([inBatches(["k", "i"], rows, 500), derive("before = lag(i, 2)", { by: "k" })], {
      memory,
    });
    expect(result.map(({ before }) => before).join()).toBe(expected.join());
  });
});

describe("functions", () => {
  const data = "k,v\na,1\nb,2\na,3\n";

  test("a row function sees the results before it", async () => {
    const stage = derive({ w: "v * 2", s: (row) => `${row.k}${row.w}`, n: "length(s)" }, { only: true });
    expect(await textOf([csv(data), stage])).toBe("w,s,n\n2,a2,2\n4,b4,2\n6,a6,2\n");
  });

  test("a row function is called once for each row, also where a branch uses its result", async () => {
    let calls = 0;
    await rowsOf([csv(data), derive({ n: () => calls++, r: "n != 0 ? v % n : 0" })]);
    expect(calls).toBe(3);
  });

  test("a group too large for a function says so", async () => {
    const wide = inBatches(["k", "s"], new Array(600).fill({ k: 1, s: "x".repeat(10_000) }), 50);
    await expect(rowsOf([wide, derive({ n: () => 1 }, { by: "k" })], { memory: "1MB" })).rejects.toMatchObject({
      code: "LIMIT",
    });
  });

  test("one function can give several columns", async () => {
    expect(await textOf([csv(data), derive(({ v }) => ({ v: -v, odd: v % 2 === 1 }))])).toBe(
      "k,v,odd\na,-1,true\nb,-2,false\na,-3,true\n",
    );
  });

  test.each([undefined, 1])("with by, a function gives one value or one for each row (memory %s)", async (memory) => {
    const values = (group) => group.toRows().map(({ v }) => v);
    const stage = derive(
      { n: (group, { k }) => `${k}${values(group).length}`, back: (group) => values(group).reverse() },
      { by: "k" },
    );
    expect(await textOf([csv(data), stage], { memory })).toBe("k,v,n,back\na,1,a2,3\nb,2,b1,2\na,3,a2,1\n");
    await expect(valuesFor(data, () => [1, 2, 3], { by: "k" })).rejects.toThrow(/3 values for a group of 2 rows/);
  });
});

test("windows and broadcast aggregates equal DuckDB at any batch size and budget", async () => {
  const pairs = [
    ["lag(s, 2)", "lag(s, 2) OVER w"],
    ["lead(x)", "lead(x) OVER w"],
    ["cumsum(n)", "coalesce(sum(n) OVER w, 0)"],
    ["cummax(x)", "max(x) OVER w"],
    ["rowNumber()", "row_number() OVER w"],
    ["rollingMean(x, 3)", "CASE WHEN row_number() OVER w >= 3 THEN avg(x) OVER (w ROWS 2 PRECEDING) END"],
    ["rank(s)", "CASE WHEN s IS NOT NULL THEN rank() OVER (g ORDER BY s) END"],
    ["denseRank(n, 'desc')", "CASE WHEN n IS NOT NULL THEN dense_rank() OVER (g ORDER BY n DESC) END"],
    ["x - mean(x)", "x - avg(x) OVER g"],
    ["median(n)", "median(n) OVER g"],
    ["nunique(s) ?? 0", "count(DISTINCT s) OVER g"],
  ];
  const types = { k: "VARCHAR", n: "BIGINT", x: "DOUBLE", s: "VARCHAR", i: "BIGINT" };
  const row = fc.record({
    k: fc.option(fc.constantFrom("a", "b", "c", "d")),
    n: fc.option(fc.integer({ min: -2, max: 2 })),
    x: fc.option(fc.integer({ min: -99, max: 99 }).map((n) => n / 8)),
    s: fc.option(fc.constantFrom("", "p", "é", "pq")),
  });
  const settings = fc.record({ batchSize: fc.integer({ min: 1, max: 40 }), memory: fc.constantFrom(1, 3000, "1GB") });
  const chosen = fc.shuffledSubarray(pairs, { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(
      fc.array(row, { maxLength: 40, size: "max" }),
      chosen,
      fc.subarray(["k", "n"]),
      settings,
      async (data, calls, by, options) => {
        const rows = data.map((cells, i) => ({ ...cells, i }));
        await duckTable("t", types, rows);
        const group = by.length > 0 ? `PARTITION BY ${by}` : "";
        const expected = await duckdb(
          `SELECT *, ${calls.map(([, sql], i) => `${sql} AS c${i}`)} FROM t WINDOW g AS (${group}), w AS (${group} ORDER BY i) ORDER BY i`,
        );
        const stage = derive(
          calls.map(([text], i) => `c${i} = ${text}`),
          { by, skipMissing: true },
        );
        expect(rounded(await rowsOf([inBatches(Object.keys(types), rows, options.batchSize), stage], options))).toEqual(
          rounded(expected),
        );
      },
    ),
    { numRuns: 120 },
  );
});

test("filter and derive are row-wise unless they need other rows", () => {
  const isRowWise = (stage) => stage.plan.create(new Context()).rowWise;
  expect([filter("x > 1"), derive("y = cut(x, [0, 1])", { where: "x < 1", only: true })].map(isRowWise)).toEqual([
    true,
    true,
  ]);
  expect(
    [filter("x > mean(x)"), derive("y = cut(x, 2)"), derive("y = 1", { where: "lag(x) > 1" })].map(isRowWise),
  ).toEqual([false, false, false]);
});

test("dates do not depend on the machine's zone", () => {
  const { stdout } = sandbox({ "in.csv": "t\n2024-03-10T02:30:00\n" }).bash(
    `for zone in UTC America/New_York Pacific/Kiritimati; do
       TZ=$zone weir derive 'hour(t), date(t), weekday(t), addDays(t, 1), formatDate(t, "%d %H")' --only --no-out-header in.csv
     done`,
  );
  expect(stdout).toBe("2,2024-03-10,7,2024-03-11T02:30:00,10 02\n".repeat(3));
});

test.skipIf(!hasCorpora)("one command turns the raw penguins into the tidy ones", () => {
  const columns = `species = split(Species, " ")[0], island = Island,
    bill_length_mm = \`Culmen Length (mm)\`, bill_depth_mm = \`Culmen Depth (mm)\`,
    flipper_length_mm = int(\`Flipper Length (mm)\`), body_mass_g = int(\`Body Mass (g)\`),
    sex = lower(Sex), year = year(\`Date Egg\`)`;
  const flags = ["--only", "--missing", "NA", "--out-missing", "NA"];
  const { stdout } = sandbox().run("weir", ["derive", columns, ...flags, corpus("real", "penguins_raw.csv")]);
  expect(stdout).toBe(readFileSync(corpus("real", "penguins.csv"), "utf8"));
});

test.each([1, 100])("an object that lacks a key leaves that cell as it was (batches of %s)", async (batchSize) => {
  const stage = derive((row) => (row.x === 2 ? { x: 20 } : row.x === 3 ? { x: null } : {}));
  expect(await textOf([csv("x,y\n1.50,a\n2,b\n3,c\n4,d\n"), stage], { batchSize })).toBe(
    "x,y\n1.50,a\n20,b\n,c\n4,d\n",
  );
});
