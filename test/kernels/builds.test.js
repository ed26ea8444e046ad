import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { awkwardCsv } from "../support/pipelines.js";
import { sandbox, WEIR } from "../support/shell.js";

/** Between them, these call kernels of every kind. */
const JOBS = `
  [readCsv(file), filter("n > -20 && s != 'b' && contains(s, '')"), derive("y = x / 3 + n, t = upper(s), l = length(s), r = replace(s, /a/, 'z')")],
  [readCsv(file), groupBy("s, k", "count(), sum(x), mean(n), std(n), cor(n, x), median(n), nunique(x)", { skipMissing: true })],
  [readCsv(file), sort("s desc, x"), derive("r = rank(n)", { by: "k" }), top("r", { n: 40 })],
  [readCsv(file), join(readCsv(file), { on: "n", duplicates: "suffix" })],
  [readCsv("fixtures/weather.csv"), derive("m = month(date), d = addDays(date, 400)")],
  [readCsv(file), derive("b = n > 0 && x < 9 || !(s == 'a'), c = b ? n : x"), groupBy("k", "any(b), first(s), last(c), min(x), max(s), prod(x / 7)"), sort("k"), head(3)],
  [readJsonl("in.jsonl"), distinct()],
  [readJsonl("in.jsonl"), derive("t = addDays(time, 1), b = !ok")],
`;

const PROGRAM = `
  import { derive, distinct, filter, groupBy, head, join, readCsv, readJsonl, run, sort, top, writeCsv, writeJsonl } from "${pathToFileURL(WEIR).href.replace("weir.cjs", "index.js")}";
  for (const [index, file] of process.argv.slice(2).entries()) {
    for (const write of [writeCsv, writeJsonl]) {
      for (const job of [${JOBS}]) await run([...job, write("-")], { blockSize: 300, threads: index === 0 ? 2 : 1 });
    }
  }
  // Some kernels take only long batches.
  await run([readCsv("few.csv"), groupBy("a, b", "sum(n), count()"), writeCsv("-")], { blockSize: 60_000, threads: 1 });
`;

const events = Array.from(
  { length: 90 },
  (_, i) =>
    `${JSON.stringify({ n: i % 70, at: { city: `é"${i % 7}` }, time: "2024-02-29T13:05:09Z", ok: i % 3 > 0, tags: ["a\n", null].slice(i % 3) })}\n`,
);

test("the SIMD and the scalar build give equal results", () => {
  const files = Object.fromEntries(fc.sample(awkwardCsv, 6).map((text, index) => [`${index}.csv`, text]));
  const few = Array.from({ length: 20_000 }, (_, i) => `${"k".repeat(i % 31)},${i % 7},${i}\n`);
  const box = sandbox({
    ...files,
    "in.jsonl": events.join(""),
    "few.csv": `a,b,n\n${few.join("")}`,
    "jobs.mjs": PROGRAM,
  });
  const [simd, scalar] = ["simd", "scalar"].map((build) => box.bash(`WEIR_KERNELS=${build} node jobs.mjs ?.csv`));
  expect([simd.status, simd.stderr, simd.stdout.length > 1e5]).toEqual([0, "", true]);
  expect(scalar).toEqual(simd);
});

test.each([
  ["without WebAssembly", "node --jitless $(command -v weir)"],
  ["with little address space", "ulimit -v 4000000; weir"],
])("the command works %s", (_, command) => {
  const { stdout, status } = sandbox().bash(`${command} group 'n = sum(x)' --by k`, "k,x\na,1.5\nb,2\na,3\n");
  expect([status, stdout]).toEqual([0, "k,n\na,4.5\nb,2\n"]);
});
