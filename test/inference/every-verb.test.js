import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as weir from "../../src/index.js";
import { DESCRIPTIONS } from "../../src/verbs/index.js";
import { tempFolder } from "../support/files.js";
import { bytesOf, csv } from "../support/tables.js";

const ROWS = 24;

/** The cells of column `x`, and the one odd cell among them that changes its type. */
const ODDITIES = [
  { usual: ["9", "10", "123456789"], odd: "K9" },
  { usual: ["9", "9.0", "NA", "", "10"], odd: "K9" },
  { usual: ["9", "10", "123456789"], odd: "0.5" },
  { usual: ["9", "10", "4000000000"], odd: "0.5" },
  { usual: ["9", "10", "1"], odd: "NA" },
  { usual: ["9", "10", "1"], odd: "9007199254740993" },
  { usual: ["9", "10.5"], odd: "9007199254740993" },
  { usual: ["9", "10"], odd: "123456789012345678901234" },
  { usual: ["true", "false", "NA"], odd: "maybe" },
  { usual: ["2024-01-05", "2023-12-25"], odd: "2024-01-05T10:00:00" },
  { usual: ["01/02/2024", "1/2/2024", "02/01/2023"], odd: "13/02/2024" },
  // In a file of its own this is still a date, as each file is read by its own spelling.
  { usual: ["13/02/2024", "25/12/2023"], odd: "2024-01-05", staysInFile: true },
  { usual: ["NA"], odd: "9" },
  { usual: ["NA", "", "NULL"], odd: "9.5" },
  { usual: ["NA", "", "NULL"], odd: "ZA" },
  { usual: [""], odd: "9" },
  { usual: [""], odd: "NA" },
  { usual: [""], odd: "K9" },
];

const right = (keys = "9,p\n10.0,q\n0.5,r\n") => csv(`x,r\n${keys}`);
const all = { n: ROWS + 1 };

/** For each verb, calls that look at `x` in each way that it has. A sink's calls take a folder. */
const CALLS = {
  filter: ["x > 9", "x * x % 2 == 1", 'x == "K9"', "isMissing(x)", "x < lag(x)", 'x < "2024-01-01"'].map(
    (condition) => () => weir.filter(condition),
  ),
  derive: [
    ...["x + x", "x * x * x", "x ?? 0", "string(x)", "cummax(x)", "rank(x)", "lag(x)", "rowMax(x, x)", "year(x)"].map(
      (value) => () => weir.derive(`z = ${value}`),
    ),
    () => weir.derive("z = rowNumber()", { by: "x" }),
    () => weir.derive("z = rowCount(@int)"),
    ...["1.5", '"text"', "y"].map((value) => () => weir.derive(`x = ${value}`, { where: 'k == "a"' })),
  ],
  groupBy: [
    ...["sum(x)", "min(x), max(x)", "count(x)", "first(x), nunique(x), mode(x), list(x)", "median(x)"].flatMap(
      (results) => [() => weir.groupBy("k", results), () => weir.groupBy("k", results, { skipMissing: true })],
    ),
    () => weir.groupBy("x", "count()", { sort: true }),
    () => weir.groupBy("@string", "count()"),
  ],
  select: ["x", "id, @float", "@string"].map((columns) => () => weir.select(columns)),
  drop: [() => weir.drop("@int")],
  rename: [() => weir.rename({ x: "z" })],
  sort: [() => weir.sort("x desc"), () => weir.sort("@string")],
  top: [
    () => weir.top("x", { n: 2 }),
    () => weir.top("@string", { n: 9 }),
    () => weir.top("y", { n: 1, by: "x" }),
    () => weir.top("y", { n: 1, by: "@string" }),
  ],
  head: [() => weir.head(all), () => weir.head({ n: 1, by: "x" })],
  tail: [() => weir.tail({ n: 3 }), () => weir.tail({ n: 1, by: "x" }), () => weir.tail({ n: 1, by: "@string" })],
  slice: [() => weir.slice({ start: 2 })],
  sample: [() => weir.sample({ n: 1, by: "x", seed: 1 }), () => weir.sample({ n: 1, by: "@string", seed: 1 })],
  distinct: [() => weir.distinct({ by: "x" }), () => weir.distinct({ by: "k, x", keep: "last" })],
  dropMissing: [() => weir.dropMissing({ columns: "x" })],
  fill: [
    () => weir.fill("x", { value: "0" }),
    () => weir.fill("x", { down: true }),
    () => weir.fill("y", { down: true, by: "x" }),
  ],
  categorize: [
    () => weir.categorize("x"),
    () => weir.categorize("x", { levels: "9,10,1,9.0,K9" }),
    () => weir.categorize("@string"),
  ],
  levels: [() => weir.levels("x")],
  describe: [() => weir.describe(), () => weir.describe({ stats: "all" })],
  schema: [() => weir.schema()],
  join: [
    () => weir.join(right(), { on: "x" }),
    ...["left", "outer", "anti"].map((kind) => () => weir.join(right(), { on: "x", kind, matchMissing: "notequal" })),
    () => weir.join(right("K9,p\n9,q\nNA,r\n"), { on: "x", matchMissing: "equal" }),
    () => weir.join(right("2024-02-01,p\n2024-01-05,q\n"), { on: "x", matchMissing: "notequal" }),
    () => weir.join(right(), { on: "x", kind: "asof", matchMissing: "notequal" }),
  ],
  paste: [() => weir.paste(csv(`r\n${"1\n".repeat(ROWS + 1)}`))],
  stack: [() => weir.stack(), ...["x, y", "x, k"].map((columns) => () => weir.stack({ id: "id", columns }))],
  unstack: [
    () => weir.unstack({ id: "@int", key: "k", value: "y" }),
    () => weir.unstack({ id: "id", key: "k", value: "x" }),
    () => weir.unstack({ id: "k", key: "x", value: "y", agg: "sum", allowMissing: true }),
    () => weir.unstack({ id: "k", key: "k2", value: "x", agg: "max" }),
  ],
  explode: [() => weir.explode("x", { split: "/" })],
  transpose: [() => weir.transpose()],
  lm: [() => weir.lm("y ~ x"), () => weir.lm("x ~ y")],
  design: [() => weir.design("~ x")],
  plot: ["histogram", "bar"].map(
    (kind) => (folder) => weir.plot(kind, { x: "x", output: join(folder, "plot.txt"), to: "text" }),
  ),
  split: [(folder) => weir.split(join(folder, "{x}.csv")), (folder) => weir.split(join(folder, "{k}.jsonl"))],
};

const WRITERS = {
  csv: (stages, options) => bytesOf(stages, weir.writeCsv, options),
  normalized: (stages, options) => bytesOf(stages, (target) => weir.writeCsv(target, { normalize: true }), options),
  jsonl: (stages, options) => bytesOf(stages, weir.writeJsonl, options),
  table: async (stages, options) => {
    const table = await weir.run([...stages, weir.collect()], options);
    return table.names
      .map((name) => [name, table.column(name).type, table.column(name).toArray().map(String)])
      .join("\n");
  },
};

/** What a job gives and warns of, or how it refuses. */
async function outcomeOf(texts, call, writer, options) {
  const warnings = [];
  const watched = { ...options, onWarning: ({ code }) => warnings.push(code) };
  const source = weir.readCsv(texts.map((text) => Buffer.from(`id,k,k2,y,x\n${text}`)));
  try {
    if (call.length === 0)
      return { result: String(await WRITERS[writer]([source, call()], watched)), warnings: warnings.sort() };
    const folder = tempFolder();
    await weir.run([source, call(folder)], watched);
    return { result: readdirSync(folder).map((file) => [file, readFileSync(join(folder, file), "utf8")]) };
  } catch (error) {
    if (!(error instanceof weir.WeirError) || error.code === "BAD_OPTION") throw error;
    return { code: error.code, column: error.column };
  }
}

const settings = fc.record({
  batchSize: fc.constantFrom(1, 5, 1000),
  blockSize: fc.constantFrom(40, 150),
  memory: fc.constantFrom(undefined, 200_000, 1),
  // Threads are slow to start.
  threads: fc.integer({ min: 0, max: 999 }).map((draw) => (draw % 40 === 7 ? 2 : 1)),
});

const scenario = fc.record({
  oddity: fc.constantFrom(...ODDITIES),
  place: fc.constantFrom("first row", "middle row", "last row", "own file"),
  writer: fc.constantFrom(...Object.keys(WRITERS)),
  settings,
});

test("every verb has calls to try", () => {
  expect(Object.keys(CALLS).sort()).toEqual(Object.keys(DESCRIPTIONS).sort());
});

const calls = Object.entries(CALLS).flatMap(([verb, list]) => list.map((call, index) => [verb, index, call]));

test.each(calls)("an odd value has one effect wherever it stands: %s %i", async (_verb, _index, call) => {
  const property = fc.asyncProperty(scenario, async ({ oddity, place, writer, settings }) => {
    const cells = Array.from({ length: ROWS }, (_, row) => oddity.usual[row % oddity.usual.length]);
    cells.splice({ "first row": 0, "middle row": ROWS / 2 }[place] ?? ROWS, 0, oddity.odd);
    const lines = cells.map((x, row) => `${row},${"ab"[row % 2]},${"cde"[row % 3]},${(row * row) % 7}.25,${x}\n`);
    const files = place === "own file" && !oddity.staysInFile ? [lines.slice(0, -1), lines.slice(-1)] : [lines];
    const texts = files.map((file) => file.join(""));
    // With all the rows in its head, a reader knows the odd value before it gives the first.
    const expected = await outcomeOf([lines.join("")], call, writer, { memory: settings.memory });
    expect(await outcomeOf(texts, call, writer, { ...settings, headSize: 100 })).toEqual(expected);
  });
  await fc.assert(property, { numRuns: Number(process.env.WEIR_RUNS ?? 10), endOnFailure: true });
});
