// Pooled is storage, which no verb may show. Categorical is a type, which no verb may lose.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as weir from "../../src/index.js";

const { Batch, Categorical, collect, Pooled, run, Table } = weir;

const VERBS = { ...weir };
const LEVELS = ["mid", "unused", "lo", "", "hi"];
const right = (store) => new Table({ k: store(["hi", "lo", "hi", null]), r: [1, 2, 3, 4] });
const joined = (kind) => (store) => [right(store), { on: "k", kind, matchMissing: "equal" }];

/** Each verb and its arguments, on columns k (text), g (small ints), x (floats) and id. These give k under its name. */
const KEEPING = [
  ["select", "k, x"],
  ["drop", "g"],
  ["rename", "y = x"],
  ["head", { n: 1, by: "k" }],
  ["tail", { n: 1, by: "k" }],
  ["tail", 2],
  ["sample", { n: 3, seed: 1 }],
  ["sample", { n: 1, by: "k", seed: 1 }],
  ["slice", { start: -3, end: -1 }],
  ["filter", 'k == "hi" || g > 1'],
  ["filter", "false"],
  ["filter", "count() > 1", { by: "k" }],
  ["filter", (row) => row.k !== "lo"],
  ["derive", 'u = upper(k), n = length(k), m = isMissing(k), i = k in ["lo"], h = g * 2'],
  ["derive", "s = sum(g), r = rowNumber()", { by: "k" }],
  ["derive", "k = lag(k)"],
  ["derive", "k = lead(k)", { by: "g" }],
  ["derive", "k = first(k)", { by: "g" }],
  ["derive", 'k = k ?? "lo"'],
  ["derive", 'k = g > 1 ? k : "hi"'],
  ["derive", 'k = "hi"', { where: "g > 1" }],
  ["groupBy", "k", "n = count(), s = sum(g), m = median(x)"],
  ["groupBy", "k, g", "n = count()", { sort: true, dropMissingKeys: true }],
  ["groupBy", "g", "k = first(k), n = nunique(k), l = list(k)"],
  ["groupBy", "g", "k = last(k)"],
  ["groupBy", "g", "k = mode(k)"],
  ["sort", "k desc, g"],
  ["top", "k, id", { n: 2, by: "g" }],
  ["distinct", { by: "k, g" }],
  ["distinct", { by: "k", keep: "last" }],
  ["distinct", { by: "k", keep: "none" }],
  ["dropMissing"],
  ["fill", "k", { value: "lo" }],
  ["fill", "k, g", { down: true }],
  ["fill", "k", { down: true, by: "g" }],
  ...["inner", "left", "right", "outer", "semi", "anti"].map((kind) => ["join", { made: joined(kind), kind }]),
  ["join", { made: (store) => [right(store), { kind: "cross", duplicates: "coalesce" }] }],
  ["join", { made: (store) => [right(store), { kind: "asof", on: "id=r", by: "k", matchMissing: "equal" }] }],
  ["paste", { made: (_, rows) => [new Table({ z: Array(rows).fill(0) })] }],
  ["stack", { columns: "x, g", id: "k" }],
  ["stack", { columns: "k", id: "id", value: "k", order: "column" }],
  ["unstack", { id: "k", key: "g", value: "x", agg: "first", allowMissing: true }],
  ["explode", "list"],
  ["categorize", "g"],
  ["describe", { by: "k" }],
];

/** These make something else of k. */
const OTHERS = [
  ["groupBy", "g", (group) => group.select("k").head(1)],
  ["groupBy", "g", "least = min(k), most = max(skipMissing(k))"],
  ["derive", 'less = k < "m", rank = rank(k), c = cut(g, [0, 2, 4]), r = recode(k, ["lo", "low"])'],
  ["unstack", { id: "id", key: "k", value: "g", allowMissing: true, sort: true }],
  ["unstack", { id: "id", key: "g", value: "k", allowMissing: true, fill: "none" }],
  ["explode", "k", { split: "i" }],
  ["transpose", { key: "id" }],
  ["categorize", "k"],
  ["categorize", "k", { levels: ["lo", "hi"], unknown: "missing" }],
  ["levels", "k, g"],
  ["describe", { stats: "all" }],
  ["design", "x ~ k + g"],
  ["lm", "x ~ g"],
];

const orMissing = (...values) => fc.constantFrom(...values, null);
const rowsArbitrary = fc.array(
  fc.record({ k: orMissing("lo", "mid", "hi", ""), g: orMissing(1, 2, 3), x: orMissing(0.5, -1.25, 4) }),
  { maxLength: 12 },
);

/** The rows as a table, after a first row that fixes the types and is then dropped, leaving unused pool entries. */
function tableOf(rows, storeText, storeInts = (values) => values) {
  const all = [{ k: "unused", g: 0, x: 0.5 }, ...rows];
  const [k, g, x] = ["k", "g", "x"].map((name) => all.map((row) => row[name]));
  const columns = { id: all.map((_, i) => i), k: storeText(k), g: storeInts(g), x, list: g.map((n) => [n, n]) };
  return new Table(columns, { pool: false }).slice(1);
}

const argsOf = (args, store, rows) => args[0]?.made?.(store, rows.length) ?? args;
const titled = (cases) => cases.map(([verb, ...args]) => [`${verb} ${JSON.stringify(args)}`, verb, args]);

/** All that a user can see of a result, or the error. */
async function outcome(make) {
  try {
    const table = await make();
    return Array.from(table.columns(), ([name, column]) => [name, column.type, column.toArray(), column.levels]);
  } catch (error) {
    if (!(error instanceof weir.WeirError)) throw error;
    return error.message;
  }
}

/** The verb as a stream, over batches of two rows that each have a pool of their own. */
function streamed(table, verb, args, memory) {
  const own = (column) => (column.isPooled ? column.compact() : column);
  const batches = Array.from({ length: Math.max(1, Math.ceil(table.length / 2)) }, (_, i) =>
    Batch.from(Array.from(table.slice(i * 2, i * 2 + 2).columns(), ([name, column]) => [name, own(column)])),
  );
  return run([batches, VERBS[verb](...args), collect()], { memory });
}

test("the cases cover every verb that a Table has", () => {
  const covered = new Set([...KEEPING, ...OTHERS, ["schema"], ["toRows"]].map(([verb]) => verb));
  expect(Object.keys(weir).filter((name) => name in Table.prototype && !covered.has(name))).toEqual([]);
});

describe("a pooled column gives what the plain one gives", () => {
  test.each(titled([...KEEPING, ...OTHERS]))("%s", async (_, verb, args) => {
    let answers = 0;
    const property = fc.asyncProperty(rowsArbitrary, async (rows) => {
      const [plain, pooled] = [tableOf(rows, (values) => values), tableOf(rows, Pooled.from, Pooled.from)];
      const expected = await outcome(() => plain[verb](...argsOf(args, (values) => values, rows)));
      if (typeof expected !== "string") answers++;
      expect(await outcome(() => pooled[verb](...argsOf(args, Pooled.from, rows)))).toEqual(expected);
      expect(await outcome(() => streamed(pooled, verb, argsOf(args, Pooled.from, rows)))).toEqual(expected);
    });
    await fc.assert(property, { numRuns: 8, examples: [[[]]] });
    expect(answers).toBeGreaterThan(0);
  });
});

describe("levels, their order, unused ones and the flag survive", () => {
  test.each(titled(KEEPING))("%s", async (_, verb, args) => {
    const property = fc.asyncProperty(rowsArbitrary, fc.boolean(), async (rows, ordered) => {
      const store = (values) => Categorical.from(values, { levels: LEVELS, ordered });
      const table = tableOf(rows, store);
      const given = argsOf(args, store, rows);
      for (const result of [table[verb](...given), await streamed(table, verb, given, 1)]) {
        const { type, levels, isOrdered } = result.column("k");
        expect({ type, levels, isOrdered }).toEqual({ type: "categorical", levels: LEVELS, isOrdered: ordered });
      }
    });
    await fc.assert(property, { numRuns: 5, examples: [[[], true]] });
  });
});
