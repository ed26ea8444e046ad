import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { concatBatches } from "../../src/columns/batch/concat-batches.js";
import { derive, filter, fromRows, groupBy, readCsv, select, sort } from "../../src/index.js";
import { decodeBatch, encodeBatch } from "../../src/stream/context/batch-bytes.js";
import { Context } from "../../src/stream/context/context.js";
import { MemoryBudget } from "../../src/stream/context/memory.js";
import { duckdb, duckTable } from "../support/duckdb.js";
import { inBatches, input, rounded } from "../support/expressions.js";
import { corpus, hasCorpora } from "../support/files.js";
import { csv, rowsOf, textOf } from "../support/tables.js";

const data = "k,v\nb,1\n,2\na,3\nb,4\n";

/** One aggregate over one column. */
const total = async (x, aggregate, options) =>
  (await rowsOf([input({ x }), groupBy([], { r: aggregate }, options)]))[0].r;

describe("groups", () => {
  test("come in order of first appearance or by key, and missing keys form one unless dropped", async () => {
    const sums = (options) => textOf([csv(data), groupBy("k", "s = sum(v)", options)]);
    expect(await sums()).toBe("k,s\nb,5\n,2\na,3\n");
    expect(await sums({ sort: true })).toBe("k,s\na,3\nb,5\n,2\n");
    expect(await sums({ dropMissingKeys: true })).toBe("k,s\nb,5\na,3\n");
  });

  test("without keys there is one row, even for empty input", async () => {
    for (const source of [csv("k,v\n"), fromRows([])])
      expect(await textOf([source, groupBy(null, "count(), sum(v), mean(v)")])).toBe("count,v_sum,v_mean\n0,0,\n");
    expect(await textOf([csv("k,v\n"), groupBy("k", "sum(v)")])).toBe("k,v_sum\n");
  });

  test.each([["k, odd = v % 2"], [["/^k/", { odd: "v % 2" }]], [[1, { odd: (row) => row.v % 2 }]]])(
    "keys can be computed: %j",
    async (keys) => {
      expect(await textOf([csv(data), groupBy(keys, "count()")])).toBe("k,odd,count\nb,1,1\n,0,1\na,1,1\nb,0,1\n");
    },
  );

  test("a key's name may look like an expression, also beside a computed key", async () => {
    const odd = "Mass(g),a=b,v\n1,2,3\n";
    expect(await textOf([csv(odd), groupBy("Mass(g), a=b", "count()")])).toBe("Mass(g),a=b,count\n1,2,1\n");
    expect(await textOf([csv(odd), groupBy("Mass(g), w = round(v, 1)", "count()")])).toBe("Mass(g),w,count\n1,3,1\n");
  });

  test("results combine aggregates, keys and earlier results, and aggregates can nest", async () => {
    const stage = groupBy(
      "k",
      "v = sum(v), spread = max(v) - min(v), label = concat(k, v), ss = sum((v - mean(v)) ** 2)",
      { dropMissingKeys: true },
    );
    expect(await textOf([csv(data), stage])).toBe("k,v,spread,label,ss\nb,5,3,b5,4.5\na,3,0,a3,0\n");
  });

  test("each repeats an aggregate", async () => {
    const stage = groupBy([], '`mean_{}` = mean(each("/age/")), max(each("@int"))');
    expect(await textOf([csv("age,wage\n1,2.5\n3,3.5\n"), stage])).toBe("mean_age,mean_wage,age_max\n2,3,3\n");
  });

  test.each([
    ["v + 1", /Aggregate it/],
    ["cumsum(v)", /a window/],
    ["k = sum(v)", /two columns would be called "k"/],
    ["quantile(v, 2)", /from 0 to 1/],
  ])("%s is refused", async (text, message) => {
    await expect(rowsOf([csv(data), groupBy("k", text)])).rejects.toThrow(message);
  });
});

describe("missing values", () => {
  test.each([
    "sum(x)",
    "prod(x)",
    "mean(x)",
    "min(x)",
    "max(x)",
    "median(x)",
    "std(x)",
    "cor(x, x)",
    "nunique(x)",
    "mode(x)",
    "last(x)",
  ])("propagate through %s, unless skipped", async (aggregate) => {
    expect(await total([2, 3, null], aggregate)).toBe(null);
    expect(await total([2, 3, null], aggregate, { skipMissing: true })).toBe(await total([2, 3], aggregate));
    expect(await total([null], aggregate, { skipMissing: true })).toBe(aggregate === "sum(x)" ? 0 : null);
  });

  test("any and all are three-valued, list keeps them, and count leaves them out", async () => {
    expect(await total([true, null], "any(x)")).toBe(true);
    expect(await total([true, null], "all(x)")).toBe(null);
    expect(await total([false, null], "all(x)")).toBe(false);
    expect(await total([1, null], "list(x)")).toEqual([1, null]);
    expect(await total([1, null], "count() * 10 + count(x)")).toBe(21);
  });

  test.each([undefined, 1])("give one warning that names the columns and the flag (memory %s)", async (memory) => {
    const warningsOf = async (stage) => {
      const messages = [];
      await rowsOf([csv("k,a,b\nx,1,\ny,,2\n,3,4\n"), stage], {
        memory,
        onWarning: ({ message }) => messages.push(message),
      });
      return messages;
    };
    expect(await warningsOf(groupBy("k", "sum(a), mean(a), max(b)"))).toEqual([
      expect.stringMatching(/"a", "b".*\{ skipMissing: true \}/),
    ]);
    expect(await warningsOf(derive("m = mean(a)", { by: "k" }))).toEqual([expect.stringMatching(/"a" has/)]);
    expect(await warningsOf(groupBy("k", "sum(skipMissing(a)), count(b), first(b)"))).toEqual([]);
  });
});

describe("numbers", () => {
  test.each([
    [[1e100, 1, -1e100, 0.5], "sum(x)", 1.5],
    [new Array(10).fill(0.1), "sum(x)", 1],
    [[Infinity, 1.5], "sum(x)", Infinity],
    [[2n ** 62n, 2n ** 62n, 1, -(2n ** 62n)], "sum(x)", 2n ** 62n + 1n],
    [[true, true, false], "sum(x)", 2],
    [[2n ** 53n + 1n, 2n ** 53n], "max(x) - min(x)", 1],
    [[3n ** 20n, 3n ** 19n], "prod(x)", 3n ** 39n],
    [[2n ** 62n, 4, 4, 0], "prod(x)", 0],
    [[1e15 + 1, 1e15 + 2, 1e15 + 3], "variance(x)", 1],
    [[5], "variance(x)", Number.NaN],
    [[4, 1, 3, 2], "quantile(x, 0.25)", 1.75],
    [[1, Number.NaN, 3], "isNaN(median(x)) && isNaN(min(x)) && isNaN(max(x))", true],
    [["b", "a", "a", "b"], "mode(x)", "b"],
    [["😀", "ｚ"], "min(x)", "ｚ"],
    [[[1], [2], [1]], "nunique(x)", 2],
  ])("%s: %s", async (x, aggregate, expected) => {
    expect(await total(x, aggregate)).toBe(expected);
  });

  test.each(["sum(x)", "prod(x)"])("%s fails past 64 bits", async (aggregate) => {
    await expect(total([2n ** 62n, 2n ** 62n], aggregate)).rejects.toMatchObject({ code: "OVERFLOW" });
  });
});

describe.each([undefined, 1])("JS functions (memory %s)", (memory) => {
  const values = (group) => group.toRows().map(({ v }) => v);
  const grouped = (aggregates) => rowsOf([csv(data), groupBy("k", aggregates, { dropMissingKeys: true })], { memory });

  test("give a value, beside expressions", async () => {
    expect(await grouped({ n: "count()", text: (group, key) => `${key.k}:${values(group)}` })).toEqual([
      { k: "b", n: 2, text: "b:1,4" },
      { k: "a", n: 1, text: "a:3" },
    ]);
    expect(await grouped((group) => values(group).length)).toEqual([
      { k: "b", value: 2 },
      { k: "a", value: 1 },
    ]);
  });

  test("give a row, whose arrays are list cells", async () => {
    expect(await grouped((group) => ({ all: values(group) }))).toEqual([
      { k: "b", all: [1, 4] },
      { k: "a", all: [3] },
    ]);
  });

  test("give a Table of many rows", async () => {
    expect(await grouped((group) => group.sort("v desc"))).toEqual([
      { k: "b", v: 4 },
      { k: "b", v: 1 },
      { k: "a", v: 3 },
    ]);
  });

  test("keep their columns when there is no group", async () => {
    const header = (compute) => textOf([csv("k,v\n"), groupBy("k", compute)], { memory });
    expect(await header((group) => group.select("v"))).toBe("k,v\n");
    expect(await header((group) => ({ first: group.toRows()[0].v }))).toBe("k\n");
  });

  test("give a key", async () => {
    expect(await textOf([csv(data), groupBy((row) => row.v > 1, "count()")], { memory })).toBe(
      "key,count\nfalse,1\ntrue,3\n",
    );
  });

  test("make an aggregate that merges", async () => {
    const joined = {
      of: ["k", "v * 2"],
      start: () => [],
      add: (all, k, v) => [...all, k + v],
      merge: (a, b) => [...a, ...b],
      finish: (all) => all.join(),
    };
    const batches = inBatches(["k", "v"], await rowsOf([csv(data)]), 1);
    expect(await rowsOf([batches, groupBy("k", { joined }, { dropMissingKeys: true })], { memory })).toEqual([
      { k: "b", joined: "b2,b8" },
      { k: "a", joined: "a6" },
    ]);
  });
});

describe("past the budget", () => {
  const rows = Array.from({ length: 9000 }, (_, i) => ({ k: i % 3 ? "huge" : `k${i % 2400}`, x: (i * 7919) % 10_007 }));
  const batches = inBatches(["k", "x"], rows, 1000);

  test.each([
    ["k", {}],
    ["k", { sort: true }],
    [[], {}],
  ])("the result is the same, with one huge key too (%j, %j)", async (keys, options) => {
    const result = (memory) =>
      textOf(
        [batches, groupBy(keys, "count(), sum(x), median(x), quantile(x, 0.3), nunique(x), mode(x), last(x)", options)],
        { memory },
      );
    expect((await result("200KB")) === (await result("1GB"))).toBe(true);
  });

  test("a group too large for a function says so", async () => {
    const wide = inBatches(["s"], new Array(600).fill({ s: "x".repeat(10_000) }), 50);
    await expect(rowsOf([wide, groupBy([], () => 1)], { memory: "1MB" })).rejects.toMatchObject({ code: "LIMIT" });
  });
});

describe("equals DuckDB", () => {
  const types = { k: "VARCHAR", b: "BOOLEAN", n: "BIGINT", x: "DOUBLE", s: "VARCHAR", i: "BIGINT" };
  const pairs = [
    ["count()", "count(*)"],
    ["count(s)", "count(s)"],
    ["sum(n)", "coalesce(sum(n), 0)"],
    ["prod(n)", "product(n)"],
    ["mean(x)", "avg(x)"],
    ["max(x) - min(n)", "max(x) - min(n)"],
    ["min(s)", "min(s)"],
    ["quantile(x, 0.3)", "quantile_cont(x, 0.3)"],
    ["count(x) > 1 ? std(x) : null", "stddev_samp(x)"],
    ["count(x + n) > 1 ? cov(x, n) : null", "covar_samp(x, n)"],
    ["first(s)", "arg_min(s, i)"],
    ["last(x)", "arg_max(x, i)"],
    ["nunique(s) ?? 0", "count(DISTINCT s)"],
    ["any(b)", "bool_or(b)"],
    ["all(b)", "bool_and(b)"],
    ["list(s)", "list(s ORDER BY i) FILTER (s IS NOT NULL)"],
  ];
  const row = fc.record({
    k: fc.option(fc.constantFrom("a", "b", "c")),
    b: fc.option(fc.boolean()),
    n: fc.option(fc.integer({ min: -2, max: 2 })),
    x: fc.option(fc.integer({ min: -99, max: 99 }).map((n) => n / 8)),
    s: fc.option(fc.constantFrom("", "p", "é", "pq")),
  });
  const job = fc.record({
    cells: fc.array(row, { maxLength: 40, size: "max" }),
    calls: fc.shuffledSubarray(pairs, { minLength: 1, maxLength: 6 }),
    keys: fc.shuffledSubarray(["k", "b", "n", "x"], { maxLength: 3 }),
    batchSize: fc.integer({ min: 1, max: 20 }),
    memory: fc.constantFrom(1, 2 ** 30),
  });

  async function check({ cells, calls, keys, batchSize }, compute) {
    const rows = cells.map((values, i) => ({ ...values, i }));
    await duckTable("t", types, rows);
    const columns = [...keys, ...calls.map(([, sql], i) => `${sql} AS c${i}`)];
    const expected = await duckdb(
      `SELECT ${columns} FROM t ${keys.length > 0 ? `GROUP BY ${keys}` : ""} ORDER BY min(i)`,
    );
    const stage = groupBy(
      keys,
      calls.map(([text], i) => `c${i} = ${text}`),
      { skipMissing: true },
    );
    expect(rounded(await compute(inBatches(Object.keys(types), rows, batchSize), stage))).toEqual(rounded(expected));
  }

  test("at any batch size and budget", async () => {
    const property = fc.asyncProperty(job, (given) =>
      check(given, (batches, stage) => rowsOf([batches, stage], { memory: given.memory })),
    );
    await fc.assert(property, { numRuns: 100 });
  });

  test("when copies share the batches, and their states are absorbed backwards", async () => {
    const merged =
      (given) =>
      (batches, { plan }) => {
        const context = new Context({ budget: new MemoryBudget(given.memory) });
        const copies = [0, 1, 2].map(() => plan.create(context));
        for (const copy of copies) copy.push(batches[0].slice(0, 0));
        for (const [i, batch] of batches.entries()) {
          copies[i % 3].partial.seek(i * 1000);
          copies[i % 3].push(batch);
        }
        const states = copies.slice(1).flatMap((copy) => [...copy.partial.drain()]);
        for (const state of states.reverse()) copies[0].partial.absorb(decodeBatch(encodeBatch(state)));
        const rows = concatBatches([...copies[0].finish()]).toRows();
        context.close();
        return rows;
      };
    await fc.assert(
      fc.asyncProperty(job, (given) => check(given, merged(given))),
      { numRuns: 100 },
    );
  });
});

describe("the ten group-by questions of the db-benchmark, with 5% missing", async () => {
  const [draws] = fc.sample(fc.array(fc.noBias(fc.nat(9999)), { minLength: 10_800, maxLength: 10_800 }), 1);
  const cell = (make) => (draws.pop() % 20 === 0 ? null : make(draws.pop()));
  const rows = Array.from({ length: 600 }, () => ({
    ...Object.fromEntries([4, 4, 30].map((count, i) => [`id${i + 1}`, cell((n) => `id${n % count}`)])),
    ...Object.fromEntries([4, 4, 30].map((count, i) => [`id${i + 4}`, cell((n) => n % count)])),
    v1: cell((n) => 1 + (n % 5)),
    v2: cell((n) => 1 + (n % 15)),
    v3: cell((n) => n / 100),
  }));
  const names = Object.keys(rows[0]);
  const text = [names, ...rows.map(Object.values)].map((cells) => `${cells.join()}\n`).join("");
  await duckTable(
    "x",
    Object.fromEntries(names.map((name, i) => [name, i < 3 ? "VARCHAR" : i < 8 ? "BIGINT" : "DOUBLE"])),
    rows,
  );

  test.each([
    ["id1", "a = sum(v1)", "sum(v1) a"],
    ["id1, id2", "a = sum(v1)", "sum(v1) a"],
    ["id3", "a = sum(v1), b = mean(v3)", "sum(v1) a, avg(v3) b"],
    ["id4", "a = mean(v1), b = mean(v2), c = mean(v3)", "avg(v1) a, avg(v2) b, avg(v3) c"],
    ["id6", "a = sum(v1), b = sum(v2), c = sum(v3)", "sum(v1) a, sum(v2) b, sum(v3) c"],
    ["id4, id5", "a = median(v3), b = count(v3) > 1 ? std(v3) : null", "median(v3) a, stddev(v3) b"],
    ["id3", "a = max(v1) - min(v2)", "max(v1) - min(v2) a"],
    ["id2, id4", "a = cor(v1, v2) ** 2", "pow(corr(v1, v2), 2) a"],
    ["id1, id2, id3, id4, id5, id6", "a = sum(v3), b = count()", "coalesce(sum(v3), 0) a, count(*) b"],
  ])("by %s: %s", async (keys, aggregates, sql) => {
    const expected = await duckdb(`SELECT ${keys}, ${sql} FROM x GROUP BY ALL ORDER BY ${keys}`);
    expect(rounded(await rowsOf([csv(text), groupBy(keys, aggregates, { skipMissing: true, sort: true })]))).toEqual(
      rounded(expected),
    );
  });

  test("by id6: the two largest", async () => {
    const expected = await duckdb(
      "SELECT id6, v3 FROM x WHERE v3 IS NOT NULL QUALIFY rank() OVER (PARTITION BY id6 ORDER BY v3 DESC) <= 2 ORDER BY ALL",
    );
    expect(
      await rowsOf([csv(text), filter("rank(-v3) <= 2", { by: "id6" }), select("id6, v3"), sort("id6, v3")]),
    ).toEqual(expected);
  });
});

test.skipIf(!hasCorpora)("iris gives the published figures", async () => {
  const stage = groupBy(
    "Species",
    "n = count(), mean = mean(PetalLength), sum = sum(PetalLength), var = round(variance(PetalLength), 6)",
  );
  expect(rounded(await rowsOf([readCsv(corpus("real", "iris.csv")), stage]))).toEqual([
    { Species: "Iris-setosa", n: 50, mean: 1.464, sum: 73.2, var: 0.030106 },
    { Species: "Iris-versicolor", n: 50, mean: 4.26, sum: 213, var: 0.220816 },
    { Species: "Iris-virginica", n: 50, mean: 5.552, sum: 277.6, var: 0.304588 },
  ]);
});

test("a function cannot change the key unnoticed", async () => {
  const stage = groupBy("g", (rows) => rows.derive("g = upper(g)"));
  await expect(rowsOf([csv("g\na\n"), stage])).rejects.toThrow(/other values for the key "g"/);
});

test("an aggregate of your own must return its state", async () => {
  const all = { of: "g", start: () => [], add: (list, g) => void list.push(g), merge: (a, b) => a.concat(b) };
  await expect(rowsOf([csv("g\na\n"), groupBy([], { all })])).rejects.toThrow(/Return the state/);
});

test("a sum or product that is missing does not overflow", async () => {
  const source = csv("g,x\na,9223372036854775807\na,4\na,\nb,3\n");
  expect(await textOf([source, groupBy("g", "sum(x), prod(x)")])).toBe("g,x_sum,x_prod\na,,\nb,3,3\n");
});

test.each([
  ["a zero and then an overflow", [0, 1e200, 1e200, 1.5], 0],
  ["an overflow that is undone", [2 ** 900, 2 ** 900, 2 ** -1000, 2 ** -799], 2],
  ["many roundings", Array.from({ length: 40 }, (_, i) => 1 + (i + 1) / 1024), undefined],
])("a product with %s is the same in any order and under any budget", async (_, values, known) => {
  const exact = known ?? Number(values.reduce((all, value) => all * BigInt(value * 1024), 1n)) / 2 ** 400;
  for (const x of [values, values.toReversed()]) {
    const stages = () => [
      csv(`x\n${x.map((value) => value.toExponential()).join("\n")}\n`),
      groupBy([], "p = prod(x)"),
    ];
    for (const options of [{}, { memory: 1, batchSize: 2 }])
      expect(await rowsOf(stages(), options)).toEqual([{ p: exact }]);
  }
});
