import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { derive, explode, filter, groupBy, join, readCsv, stack, tail } from "../../src/index.js";
import { failure } from "../support/expressions.js";
import { csv, pipedCsv, rowsOf, textOf } from "../support/tables.js";

const ROWS = 12_000;
const PAD = "p".repeat(200);

/** A column `ref` whose `last` cells come long after the head of the input, in a stream that cannot be read again. */
const late = (usual, last, first = []) =>
  pipedCsv(
    `ref,pad\n${[...first, ...new Array(ROWS).fill(usual), ...last].map((cell) => `${cell},${PAD}\n`).join("")}`,
  );

test("a late decimal makes the sum a float", async () => {
  expect(await rowsOf([late("2", ["2.75"]), groupBy([], "sum(ref), max(ref), min(ref)")])).toEqual([
    { ref_sum: ROWS * 2 + 2.75, ref_max: 2.75, ref_min: 2 },
  ]);
});

test.each([undefined, 1])("late text makes keys and kept values text (memory %s)", async (memory) => {
  expect(await rowsOf([late("410", ["K9"], ["4.10e2"]), groupBy("ref", "count()")], { memory })).toEqual([
    { ref: "4.10e2", count: 1 },
    { ref: "410", count: ROWS },
    { ref: "K9", count: 1 },
  ]);
  const kept = groupBy([], "a = first(ref), n = nunique(ref), m = mode(ref)");
  expect(await rowsOf([late("410", ["K9"], ["410.0"]), kept], { memory })).toEqual([{ a: "410.0", n: 3, m: "410" }]);
});

test.each([undefined, 1])("without late text, two spellings of a number are one key (memory %s)", async (memory) => {
  const stage = groupBy("ref", "n = count(), u = nunique(ref)");
  expect(await textOf([late("410", ["7"], ["410.0"]), stage], { memory })).toBe(
    `ref,n,u\n410.0,${ROWS + 1},1\n7,1,1\n`,
  );
});

test.each([undefined, 1])("each group shows the spelling of its own first row (memory %s)", async (memory) => {
  const stage = groupBy("s, k", "n = count()");
  expect(await textOf([csv("s,k\na,2\nb,2.0\nb,2\nc,2.00\n"), stage], { memory })).toBe(
    "s,k,n\na,2,1\nb,2.0,2\nc,2.00,1\n",
  );
});

test("a window by key tells two spellings apart only if the key turns out to be text", async () => {
  const numbers = async (last) => {
    const rows = await rowsOf([late("410", ["410.0", last]), derive("n = rowNumber()", { by: "ref" }), tail({ n: 2 })]);
    return rows.map(({ n }) => n);
  };
  expect(await numbers("7")).toEqual([ROWS + 1, 1]);
  expect(await numbers("K9")).toEqual([1, 1]);
  const early = [late("410", ["K9"], ["410.0"]), derive("n = rowNumber()", { by: "ref" }), tail({ n: 2 })];
  expect((await rowsOf(early))[0].n).toBe(ROWS);
});

test("what needs text waits for it, and gives what it would have with the odd value first", async () => {
  const count = async (test) =>
    (await rowsOf([late("410", ["K9", "410"]), filter(test), groupBy([], "count()")]))[0].count;
  expect(await count('ref == "410"')).toBe(ROWS + 1);
  expect(await count('ref in ["K9"]')).toBe(1);
  expect(await count('startsWith(ref, "K")')).toBe(1);
  expect(await count('recode(ref, ["K9", "x"]) == "x"')).toBe(1);
  expect(await count('ref + "!" == "K9!"')).toBe(1);
  expect(await rowsOf([late("410", ["K9"]), groupBy("n = length(ref)", "count()")])).toEqual([
    { n: 3, count: ROWS },
    { n: 2, count: 1 },
  ]);
});

test("and is a type error if no text comes", async () => {
  expect((await failure(() => rowsOf([late("410", []), filter('ref == "410"')]))).code).toBe("TYPE_MISMATCH");
});

test.each([
  ["ref > 3", () => filter("ref > 3")],
  ["ref + ref", () => derive("x = ref + ref")],
  ["sum(ref)", () => groupBy([], "sum(ref)")],
  ["max(ref)", () => groupBy([], "max(ref)")],
  ["ref < ref", () => filter("ref < ref")],
])("%s needs the numbers, and names the line, the value and the flag", async (_, stage) => {
  const error = await failure(() => rowsOf([late("410", ["K9"]), stage()]));
  expect(error).toMatchObject({ code: "BAD_VALUE", line: ROWS + 2, column: "ref" });
  expect(error.message).toMatch(/"K9" is not a number.*missing: \["K9"\].*ref: "int".*onError: "missing"/);
});

test("the wait for text ends on an endless input too", async () => {
  async function* endless() {
    yield Buffer.from("ref\n");
    for (;;) yield Buffer.from("1\n".repeat(50_000));
  }
  await expect(rowsOf([readCsv(Readable.from(endless())), filter('ref == "x"')])).rejects.toThrow(/different types/);
});

test("NA that was taken as missing cannot silently turn out to be text", async () => {
  await expect(rowsOf([late("410", ["K9"], ["NA"]), filter("isMissing(ref)")])).rejects.toThrow(/taken as missing/);
  expect(await rowsOf([late("410", ["K9"], [""]), filter("isMissing(ref)")])).toHaveLength(1);
});

test("a head of NA is missing if a number follows, and text if none does", async () => {
  const counted = () => groupBy([], "n = count(ref)");
  expect(await rowsOf([late("NA", ["5"]), counted()])).toEqual([{ n: 1 }]);
  expect(await rowsOf([late("NA", ["ZA"]), counted()])).toEqual([{ n: ROWS + 1 }]);
});

test("an empty head takes the type that follows", async () => {
  const [last] = await rowsOf([
    late("", ["ab"]),
    derive("x = upper(ref), y = lag(ref), m = max(skipMissing(ref))"),
    tail({ n: 1 }),
  ]);
  expect(last).toMatchObject({ x: "AB", y: null, m: "ab" });
});

test("a JS function cannot be asked again, so it gets a warning", async () => {
  const warnings = [];
  await rowsOf([late("410", ["K9"]), filter((row) => row.ref === "K9")], {
    onWarning: (warning) => warnings.push(warning),
  });
  expect(warnings).toMatchObject([{ code: "LATE_TYPE", column: "ref", line: ROWS + 2 }]);
});

test("NA after an empty head is missing, unless text follows, which is an error", async () => {
  const source = (last) => late("NA", [last], new Array(ROWS).fill(""));
  expect(await rowsOf([source("5"), groupBy([], "n = count(ref)")])).toEqual([{ n: 1 }]);
  expect(await textOf([source("5"), filter("isMissing(ref)"), tail({ n: 1 })])).toBe(`ref,pad\nNA,${PAD}\n`);
  await expect(rowsOf([source("ZA"), groupBy([], "count(ref)")])).rejects.toThrow(/taken as missing/);
});

test.each([undefined, 1])("a head of NA is a missing key beside numbers (memory %s)", async (memory) => {
  const count = async (matchMissing) => {
    const joined = join(csv("ref\nNA\n5\n"), { on: "ref", matchMissing });
    return (await rowsOf([late("NA", ["5"], [""]), joined, groupBy([], "count()")], { memory }))[0].count;
  };
  expect([await count("notequal"), await count("equal")]).toEqual([1, ROWS + 2]);
});

test("explode waits to see what NA means, and fails if it guessed wrong", async () => {
  const exploded = (source) => rowsOf([source, explode("ref", { split: ";" }), groupBy([], "n = count(ref)")]);
  expect(await exploded(late("NA", ["5"]))).toEqual([{ n: 1 }]);
  await expect(exploded(late("1", ["1;2"], ["NA"]))).rejects.toThrow(/taken as missing/);
});

test("stack warns if a late value changes what NA meant", async () => {
  const warningsOf = async (first) => {
    const codes = [];
    await textOf([late("1", ["K9"], [first]), stack({ columns: "ref, pad" }), tail({ n: 1 })], {
      onWarning: ({ code }) => codes.push(code),
    });
    return codes;
  };
  expect([await warningsOf("NA"), await warningsOf("")]).toEqual([["LATE_TYPE"], []]);
});

test("NA after an empty head gets a warning if no value has come", async () => {
  const warnings = [];
  const source = late("NA", [], new Array(ROWS).fill(""));
  await rowsOf([source, groupBy([], "n = count(ref)")], { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toMatchObject([{ code: "LATE_TYPE", column: "ref" }]);
});

test.each([3, ROWS])("a left key of %i rows of NA is text beside numbers", async (rows) => {
  const left = csv(`ref,pad\n${`NA,${PAD}\n`.repeat(rows)}`);
  const joined = join(csv("ref,x\n5,a\n"), { on: "ref", kind: "left" });
  expect(await textOf([left, joined, groupBy("ref", "n = count(), x = count(x)")])).toBe(`ref,n,x\nNA,${rows},0\n`);
});
