import fc from "fast-check";
import { expect, test } from "vitest";
import * as weir from "../../src/index.js";
import { optimize } from "../../src/parallel/planner/optimize.js";
import { sandbox } from "../support/shell.js";
import { bytesOf, csv, pipedCsv } from "../support/tables.js";

const cell = (usual, odd) =>
  fc.oneof({ weight: 60, arbitrary: fc.constantFrom(...usual) }, { weight: 1, arbitrary: fc.constantFrom(...odd) });
const table = (header, ...cells) =>
  fc
    .array(fc.tuple(...cells), { minLength: 8, maxLength: 30, size: "max" })
    .map((rows) => `${[header, ...rows].join("\n")}\n`);

const key = cell(["1", "2", "3"], ["", "2.0"]);
const number = cell(["1", "5", "9", "10", ""], ["NA", "2.5", "many"]);
const day = cell(["2024-01-05", "2024-03-01", ""], ["2024-02-01T10:00:00", "soon"]);
const left = table("k,a,d,s,unused", key, number, day, cell(["x", "y", "NA"], [""]), number);
const right = table("k,b,e,spare", key, number, day, number);

const joins = fc
  .record({
    kind: fc.constantFrom("inner", "left", "right", "outer", "semi", "anti"),
    matchMissing: fc.constantFrom("error", "equal", "notequal"),
    duplicates: fc.constantFrom("error", "error", "suffix", "coalesce"),
  })
  .map((options) => (other) => weir.join(csv(other), { on: "k", ...options }));
const first = fc.oneof(
  { weight: 3, arbitrary: joins },
  fc.constant(() => weir.sort("a desc")),
);
const filters = fc
  .constantFrom(
    "a > 4",
    "5 <= b",
    "k != 2 && b < 9",
    "d < '2024-02-01'",
    "e >= '2024-02-01' && s == 'x'",
    "a == '5'",
    "a > 1 || b > 1",
    "a > 1 && 10 % (a - 1) == 0",
  )
  .map((condition) => () => weir.filter(condition));
const last = fc.constantFrom(
  () => weir.select("k, a"),
  () => weir.select("2:3"),
  () => weir.select("@int"),
  () => weir.drop("s"),
  () => weir.groupBy("s, half = k / 2", "n = count(), t = sum(a)"),
  () => weir.groupBy("k", "max(each('/^[ab]$/'))"),
  () => weir.derive("r = rank(a)", { by: "k", only: true }),
  () => weir.derive("a = 0", { where: "k > 1", only: true }),
  () => weir.unstack({ id: "k", key: "s", value: "a", agg: "max", allowMissing: true }),
  () => weir.top("a desc", { n: 1, by: "s" }),
  () => weir.distinct({ by: "s" }),
  () => weir.dropMissing({ columns: "d" }),
  () => weir.head(2),
  () => weir.rename("a = k, k = a"),
  () => weir.rename("s = unused", { duplicates: "coalesce" }),
  () => weir.stack({ columns: "a, unused", id: "k" }),
  () => weir.stack({ columns: "a" }),
  () => weir.explode("d", { split: "-" }),
  () => weir.sample({ n: 2, by: "s", seed: 1 }),
  () => weir.categorize("s"),
);

async function outcomeOf(stages, options) {
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  const text = await bytesOf(stages, weir.writeCsv, { ...options, onWarning }).then(String, ({ message }) => message);
  return { text, warnings };
}

test("the planner changes no result, warning or error", async () => {
  const chain = fc
    .tuple(first, fc.array(filters, { maxLength: 2 }), fc.array(last, { maxLength: 2 }))
    .map((parts) => parts.flat());
  let results = 0;
  const property = fc.asyncProperty(
    left,
    right,
    chain,
    fc.constantFrom(csv, pipedCsv),
    fc.boolean(),
    async (text, other, makers, source, isCut) => {
      const settings = isCut ? { threads: 1, blockSize: 60, headSize: 100 } : {};
      const outcome = (optimize) =>
        outcomeOf([source(text), ...makers.map((make) => make(other))], { ...settings, optimize });
      const expected = await outcome(false);
      results += Number(/\n.+\n/.test(expected.text));
      expect(await outcome(true)).toEqual(expected);
    },
  );
  await fc.assert(property, { numRuns: Number(process.env.WEIR_RUNS ?? 400), endOnFailure: true });
  expect(results).toBeGreaterThan(50);
});

test("the first rows of a sort are the same when the others are dropped early", async () => {
  const orders = fc.constantFrom("a", "a desc, k", "d desc", "s, a desc", "unused", "absent");
  const settings = fc.record({
    threads: fc.constantFrom(1, 1, 1, 1, 2),
    blockSize: fc.constantFrom(60, 200),
    headSize: fc.constant(100),
  });
  const property = fc.asyncProperty(
    left,
    orders,
    fc.boolean(),
    fc.nat(3),
    fc.constantFrom(csv, pipedCsv),
    settings,
    async (text, order, missingFirst, n, source, options) => {
      const outcome = (optimize) =>
        outcomeOf(
          [source(text), weir.sort(order, { missingFirst }), weir.head(n), weir.schema()].slice(0, 3 + (n % 2)),
          { ...options, optimize },
        );
      expect(await outcome(true)).toEqual(await outcome(false));
    },
  );
  await fc.assert(property, { numRuns: Number(process.env.WEIR_RUNS ?? 120), endOnFailure: true });
});

test.each([
  ["a function", () => [weir.filter((row) => row.a > 1), weir.select("a")]],
  ["a position", () => [weir.groupBy("1", "count()")]],
  ["a pattern", () => [weir.groupBy("k", "sum(each('/a/'))")]],
  ["a verb that does not say what it reads", () => [weir.stack(), weir.select("value")]],
])("%s needs every column", (_, stages) => {
  expect(optimize(stages().map(({ plan }) => plan)).needs).toBe("all");
});

test("--explain prints the plan, and writes nothing", () => {
  const chain =
    "join fixtures/airports.csv --on origin=iata then filter 'count > 10' then group 'n = sum(count)' --by state then sort n then head -n 3";
  expect(sandbox().bash(`weir ${chain} fixtures/flights.csv --explain -o out.csv; ls`).stdout.split("\n")).toEqual([
    "read only count, iata, origin, state  [all threads]",
    "filter early by count > 10  [all threads]",
    "join fixtures/airports.csv  [all threads]",
    "  right side: read only count, iata, origin, state  [all threads]",
    "  right side: filter early by count > 10  [all threads]",
    "filter count > 10  [all threads]",
    "group n = sum(count)  [all threads, then merged]",
    "keep early only what may be in the top 3  [all threads]",
    "sort n  [main thread]",
    "head  [main thread]",
    "fixtures",
    "",
  ]);
});
