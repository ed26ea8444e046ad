import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import * as weir from "../../src/index.js";
import { tempFolder } from "../support/files.js";
import { awkwardCsv, PIPELINES } from "../support/pipelines.js";
import { bytesOf, csv, textOf } from "../support/tables.js";

/** The threads that have been started, each with how many reports of work it has made. */
const started = vi.hoisted(() => []);

vi.mock("node:worker_threads", async (original) => {
  const real = await original();
  class Worker extends real.Worker {
    pieces = 0;
    constructor(...args) {
      super(...args);
      started.push(this);
      this.on("message", ({ report }) => {
        if (report?.kind === "events") this.pieces++;
      });
    }
  }
  return { ...real, Worker };
});

afterEach(() => started.splice(0));

const piecesDone = () => started.reduce((sum, thread) => sum + thread.pieces, 0);

/** What a job gives, warnings and failure included. */
async function outcomeOf(stages, options, write = weir.writeCsv) {
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  const text = await bytesOf(stages, write, { ...options, onWarning }).then(String, (error) => error.message);
  return { text, warnings };
}

describe("1, 2 and 5 threads give equal results", () => {
  test.each(Object.keys(PIPELINES))("%s", async (name) => {
    const property = fc.asyncProperty(awkwardCsv, fc.integer({ min: 16, max: 200 }), async (input, blockSize) => {
      const outcome = (options) => outcomeOf([csv(input), ...PIPELINES[name]()], options);
      const expected = await outcome({ threads: 1 });
      expect(expected.text).toMatch(/\n.+\n/);
      expect(await outcome({ blockSize, threads: 2, memory: 1 })).toEqual(expected);
      expect(await outcome({ blockSize, threads: 5 })).toEqual(expected);
    });
    await fc.assert(property, { numRuns: 2, endOnFailure: true });
    // `distinct` has to see the rows in order, so only its reading could be shared.
    if (name !== "distinct") expect(piecesDone()).toBeGreaterThan(0);
  });
});

const ROWS = 150_000;
const long = (row, last) => `k,v\n${row.repeat(ROWS)}${last}`;
const onThreads = { threads: 3, blockSize: 1 << 15 };

test.each([
  ["a late float", long("410,2000\n", "410,2.75\n"), () => [weir.groupBy("k", "v = sum(v)")], /410,300000002.75/],
  ["a late string key", long("410,2000\n", "K9,1\n"), () => [weir.groupBy("k", "n = count()")], /410,150000\nK9,1/],
  ["a late string in a sum", long("410,2000\n", "1,K9\n"), () => [weir.groupBy("k", "sum(v)")], /150002: cannot sum/],
  ["the first of two bad rows", long("410,2000\n", `1,2,3\n${"1,2\n".repeat(9000)}4,5,6\n`), () => [], /^line 150002/],
  ["short rows", long("410,2000\n7\n", ""), () => [weir.groupBy("k", "n = count()")], /7,150000/],
])("%s is met as on one thread", async (_name, input, stages, pattern) => {
  const [one, many] = [
    await outcomeOf([csv(input), ...stages()], { threads: 1 }),
    await outcomeOf([csv(input), ...stages()], onThreads),
  ];
  expect(one.text).toMatch(pattern);
  expect(many).toEqual(one);
  expect(piecesDone()).toBeGreaterThan(0);
});

test.each(Object.entries({ JSON: weir.writeJson, JSONL: weir.writeJsonl, Arrow: weir.writeArrow }))(
  "%s comes out as the same bytes, with one warning",
  async (_name, write) => {
    const input = long("410,2000\n", `K9,1\n${"410,2\n".repeat(20_000)}K8,1\n`);
    const outcome = (options) => outcomeOf([csv(input), weir.filter("v > 0")], options, write);
    const [one, many] = [await outcome({ threads: 1 }), await outcome(onThreads)];
    expect([many.text === one.text, many.warnings]).toEqual([true, one.warnings]);
  },
);

test("rejects of several files keep their order and lines", async () => {
  const folder = tempFolder();
  const paths = ["a.csv", "b.csv"].map((name) => join(folder, name));
  for (const path of paths) writeFileSync(path, `k,v\n${"1,2\n3,4\n5,6\n7,8\n9,9,9\n".repeat(40)}`);
  const rejected = async (options) => {
    const rejects = join(folder, "rejects.csv");
    const source = weir.readCsv(paths, { delim: ",", rejects, fileColumn: "file" });
    return [await outcomeOf([source], options), readFileSync(rejects, "utf8")];
  };
  expect(await rejected({ threads: 3, blockSize: 64 })).toEqual(await rejected({ threads: 1 }));
});

test("a small input starts no thread, and a large one does", async () => {
  await textOf([csv(long("410,2000\n", "")), weir.groupBy("k", "count()")], { threads: 2 });
  expect(started).toHaveLength(0);
  await textOf([csv(long(`410,${"x".repeat(60)}\n`, "")), weir.groupBy("k", "count()")], { threads: 2 });
  expect(started).toHaveLength(1);
});

test("a JS function stays on the main thread, behind the stages that need not", async () => {
  const input = `n\n${[...Array(500).keys()].join("\n")}\n`;
  const stages = [
    csv(input),
    weir.filter("n % 100 == 0"),
    weir.derive({ twice: ({ n }) => n * 2 }),
    weir.select("twice"),
  ];
  expect(await textOf(stages, { threads: 2, blockSize: 32 })).toBe("twice\n0\n200\n400\n600\n800\n");
  expect(piecesDone()).toBeGreaterThan(0);
});

test("rows flow from a pipe that stays open, and a thread that dies is an error", async () => {
  const [input, output] = [new PassThrough(), new PassThrough({ encoding: "utf8" })];
  let text = "";
  output.on("data", (chunk) => {
    text += chunk;
  });
  const job = weir.run([weir.readCsv(input), weir.filter("n > 0"), weir.writeCsv(output)], {
    threads: 2,
    blockSize: 16,
  });
  const rows = `n\n${"1\n".repeat(100)}`;
  input.write(rows);
  await expect.poll(() => text, { timeout: 20_000 }).toBe(rows);
  await started[0].terminate();
  input.end("2\n".repeat(100));
  await expect(job).rejects.toMatchObject({ code: "WORKER" });
});
