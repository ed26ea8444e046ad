import { writeFileSync } from "node:fs";
import { join as joinPath } from "node:path";
import * as arrow from "apache-arrow";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as weir from "../../src/index.js";
import { duckdb } from "../support/duckdb.js";
import { fixture, tempFolder } from "../support/files.js";
import { sandbox } from "../support/shell.js";
import { batchOf, bytesOf, csv, rowsOf, textOf } from "../support/tables.js";

const DECLARED = { types: { d: "duration" } };
const TEXT = "k,d\na,100:00:00\nb,PT1H30M\nc,90s\nd,\ne,-0:00:00.5\nf,1h30m\ng,25:30:00.5\n";
const VALUES = ["100:00:00", "01:30:00", "00:01:30", null, "-00:00:00.5", "01:30:00", "25:30:00.5"];
const MICROS = [360_000_000_000, 5_400_000_000, 90_000_000, null, -500_000, 5_400_000_000, 91_800_500_000];
const LONGEST = "2562047788:00:54.775807";

const input = () => csv(TEXT, DECLARED);
const cells = (texts) => csv(`d\n${texts.join("\n")}\n`, DECLARED);
const valuesOf = async (stages, name = "d", options) => (await batchOf(stages, options)).column(name).toArray();
const keysOf = async (...stages) => (await valuesOf([input(), ...stages], "k")).join("");

describe("reading", () => {
  test.each([
    ["25:30:00.5", "25:30:00.5"],
    ["+1:02:03.000004", "01:02:03.000004"],
    ["-0:00:00", "00:00:00"],
    ["PT1H30M", "01:30:00"],
    ["-P1W1DT0.25S", "-192:00:00.25"],
    ["90s", "00:01:30"],
    ["1h 30m", "01:30:00"],
    ["1.5d", "36:00:00"],
    ["5m", "00:05:00"],
    ["5ms", "00:00:00.005"],
    ["1ms2us3000ns", "00:00:00.001005"],
    [LONGEST, LONGEST],
    ["NA", null],
  ])("%s is %s", async (text, value) => expect(await valuesOf([cells([text])])).toEqual([value]));

  test.each(["90", "1:30", "1:60:00", "P", "PT", "P1DT", "P1M", "P1Y", "30m1h", "1ns", "--1h", "2562047789h", "h"])(
    "%s is a bad cell",
    (text) => expect(valuesOf([cells([text])])).rejects.toMatchObject({ code: "BAD_VALUE", line: 2 }),
  );

  test("it is never inferred", async () => {
    const { columns } = await batchOf([csv("a,b,c,d\n25:30:00,PT1H,90s,12:30:00\n")]);
    expect(columns.map(({ type }) => type)).toEqual(["string", "string", "string", "time"]);
  });

  test("every count of microseconds is printed and read back exactly", () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), { minLength: 1 }), async (counts) => {
        const printed = await valuesOf([cells(counts.map((count) => `${count}us`))]);
        const table = arrow.tableFromIPC(await bytesOf([cells(printed)], weir.writeArrow));
        expect([...table.getChild("d")]).toEqual(counts);
      }),
      { numRuns: 30 },
    ));

  test("JSON's strings are read on request too", async () => {
    expect(await valuesOf([weir.readJsonl(Buffer.from('{"d":"PT2M"}\n'), DECLARED)])).toEqual(["00:02:00"]);
  });
});

test.each([
  ["cat", "d\n100:00:00\n-00:01:30\n"],
  ["cat --to jsonl", '{"d":"100:00:00"}\n{"d":"-00:01:30"}\n'],
  ["cat --to markdown", "| d |\n| ---: |\n| 100:00:00 |\n| -00:01:30 |\n"],
  ["cat --to table", "        d\n duration\n─────────\n100:00:00\n-00:01:30\n2 rows × 1 column\n"],
  ["schema", "name,type,nmissing,pooled,ordered\nd,duration,0,false,false\n"],
])("weir %s", (command, stdout) => {
  const result = sandbox({ "in.csv": "d\n100h\n-90s\n" }).bash(`weir ${command} --type d=duration in.csv`);
  expect(result).toEqual({ status: 0, stdout, stderr: "" });
});

test("help names it, and completion goes on after it", () => {
  const shell = sandbox();
  expect(shell.bash("weir help reading").stdout).toContain("duration");
  const script = 'eval "$(weir completion bash)"; _weir_candidates so --type d=duration; echo $candidates';
  expect(shell.bash(script).stdout).toContain(" sort ");
});

describe("verbs go by value", () => {
  test("select", async () => expect((await batchOf([input(), weir.select("@duration")])).names).toEqual(["d"]));
  test("sort", async () => expect(await keysOf(weir.sort("d"))).toBe("ecbfgad"));
  test("top", async () => expect(await keysOf(weir.top("d desc", 2))).toBe("ag"));
  test("distinct", async () => expect(await keysOf(weir.distinct({ by: "d" }))).toBe("abcdeg"));

  test("group", async () => {
    const counts = await valuesOf([input(), weir.groupBy("d", "count()", { sort: true })], "count");
    expect(counts).toEqual([1, 1, 2, 1, 1, 1]);
    const extremes = weir.groupBy([], "least = min(d), most = max(d)", { skipMissing: true });
    expect(await rowsOf([input(), extremes])).toEqual([{ least: "-00:00:00.5", most: "100:00:00" }]);
  });

  test("join", async () => {
    expect(await keysOf(weir.dropMissing(), weir.join(cells(["90m"]), { on: "d" }))).toBe("bf");
    const times = weir.join(csv("d\n01:30:00\n"), { on: "d" });
    await expect(keysOf(weir.dropMissing(), times)).rejects.toMatchObject({ code: "TYPE_MISMATCH" });
  });

  test.each([
    ['d > "25:00:00"', "ag"],
    ['d == "90m"', "bf"],
    ['d in ["90s", "PT100H"]', "ac"],
    ["d < lag(d)", "bc"],
    ["d == cummin(d)", "abc"],
  ])("filter %s", async (test, keys) => expect(await keysOf(weir.filter(test))).toBe(keys));

  test("a literal that is no duration says how to spell one", () =>
    expect(keysOf(weir.filter('d > "soon"'))).rejects.toThrow("is not a duration. Spell one as 25:30:00.5."));

  test("fill", async () => {
    const filled = async (options) => (await batchOf([input(), weir.fill("d", options)])).column("d");
    const [given, down] = [await filled({ value: "02:00:00" }), await filled({ down: true })];
    expect([given.type, given.get(3), down.type, down.get(3)]).toEqual(["duration", "02:00:00", "duration", VALUES[2]]);
  });

  test.each(["d + d", "d * 2", "-d", "sum(d)", "mean(d)"])("%s is refused", (expression) =>
    expect(keysOf(weir.derive(`x = ${expression}`))).rejects.toMatchObject({
      code: "TYPE_MISMATCH",
      message: expect.stringContaining("its type is duration, and a number is needed"),
    }),
  );
});

test.each([
  { memory: 1, batchSize: 100 },
  { threads: 3, blockSize: 1 << 10 },
])("it keeps its order with %o", async (options) => {
  const hours = Array.from({ length: 3000 }, (_, row) => ((row * 7919) % 1500) - 500);
  const source = () => cells(hours.map((count) => `${count}h`));
  const spelled = (count) => `${count < 0 ? "-" : ""}${String(Math.abs(count)).padStart(2, "0")}:00:00`;
  const sorted = hours.toSorted((a, b) => a - b).map(spelled);
  expect(await valuesOf([source(), weir.sort("d")], "d", options)).toEqual(sorted);
  expect(await valuesOf([source(), weir.top("d", 5)], "d", options)).toEqual(sorted.slice(0, 5));
  const groups = await batchOf([source(), weir.groupBy("d", "m = max(d)", { sort: true })], options);
  expect(groups.columns.map(({ type }) => type)).toEqual(["duration", "duration"]);
  expect(groups.column("m").toArray()).toEqual([...new Set(sorted)]);
});

test("a table is collected and edited", async () => {
  const table = await weir.run([input(), weir.collect()]);
  expect(table.column("d").levels).toEqual(["-00:00:00.5", "00:01:30", "01:30:00", "25:30:00.5", "100:00:00"]);
  table.set(0, { d: "200h" });
  table.set('k == "c"', { d: "PT1S" });
  table.push({ k: "h", d: "-1:00:00" });
  expect(table.types.d).toBe("duration");
  expect(table.column("d").toArray()).toEqual([...VALUES.with(0, "200:00:00").with(2, "00:00:01"), "-01:00:00"]);
  expect(() => table.set(0, { d: 5 })).toThrow("holds values of type duration");
});

describe("Arrow and Parquet", () => {
  test("Arrow gets a Duration", async () => {
    const bytes = await bytesOf([input()], weir.writeArrow);
    const column = arrow.tableFromIPC(bytes).getChild("d");
    expect(String(column.type)).toBe("Duration<MICROSECOND>");
    expect([...column]).toEqual(MICROS.map((count) => count && BigInt(count)));
    expect(await textOf([weir.readArrow(bytes), weir.select("@duration")])).toBe(
      await textOf([input(), weir.select("d")]),
    );
  });

  test("Parquet gets microseconds, which the footer marks as durations", async () => {
    const path = joinPath(tempFolder(), "d.parquet");
    writeFileSync(path, await bytesOf([input()], weir.writeParquet));
    expect((await duckdb(`SELECT d FROM '${path}'`)).map(({ d }) => d)).toEqual(MICROS);
    expect(await valuesOf([weir.readParquet(path), weir.select("@duration")])).toEqual(VALUES);
  });

  test("a stored unit is converted, unless the raw count is asked for", async () => {
    const read = (options) => valuesOf([weir.readParquet(fixture("foreign", "pages-v2.parquet"), options)], "wait");
    expect(await read()).toEqual(["00:01:00", null, "00:00:00", "-00:00:01"]);
    expect(await read({ types: { wait: "int" } })).toEqual([60, null, 0, -1]);
  });

  test("nanoseconds make it text, unless it is declared", async () => {
    const d = arrow.vectorFromArray([1000n, -1n, -1500n, 2_000_000_001n], new arrow.DurationNanosecond());
    const bytes = arrow.tableToIPC(new arrow.Table({ d }));
    expect(await valuesOf([weir.readArrow(bytes)])).toEqual([
      "00:00:00.000001",
      "-00:00:00.000000001",
      "-00:00:00.000001500",
      "00:00:02.000000001",
    ]);
    const codes = [];
    const cut = await valuesOf([weir.readArrow(bytes, DECLARED)], "d", { onWarning: ({ code }) => codes.push(code) });
    expect(cut).toEqual(["00:00:00.000001", "00:00:00", "-00:00:00.000001", "00:00:02"]);
    expect(codes).toEqual(["CUT_NANOSECONDS"]);
  });
});
