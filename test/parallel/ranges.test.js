import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readCsv, writeCsv } from "../../src/index.js";
import { tempFolder } from "../support/files.js";
import { awkwardCsv, PIPELINES } from "../support/pipelines.js";
import { bytesOf, csv } from "../support/tables.js";

async function outcomeOf(stages, options) {
  const warnings = [];
  const onWarning = ({ code, line }) => warnings.push([code, line]);
  const result = await bytesOf(stages, writeCsv, { ...options, onWarning }).then(String, ({ code, line }) => [
    code,
    line,
  ]);
  return { result, warnings };
}

/** Reads a file by ranges on 1, 2 and 5 threads, and expects what reading it whole gives. */
async function expectSame(path, text, blockSize, stages = () => [], options = {}) {
  writeFileSync(path, text);
  const expected = await outcomeOf([csv(text, options), ...stages()], { threads: 1 });
  for (const threads of [1, 2, 5]) {
    expect(await outcomeOf([readCsv(path, options), ...stages()], { blockSize, threads })).toEqual(expected);
  }
  return expected.result;
}

const tinyRanges = fc.integer({ min: 5, max: 90 });

test.each(Object.keys(PIPELINES))("tiny ranges do not change the result: %s", async (name) => {
  const path = join(tempFolder(), "in.csv");
  const property = fc.asyncProperty(awkwardCsv, tinyRanges, async (text, blockSize) => {
    expect(await expectSame(path, text, blockSize, PIPELINES[name])).toMatch(/\n.+\n/);
  });
  await fc.assert(property, { numRuns: 1, endOnFailure: true });
});

test("a wrong guess at a range's first record changes no row, error or line number", async () => {
  const path = join(tempFolder(), "in.csv");
  // Inside quotes stand lines that look like records, also with quotes of their own.
  const line = fc.oneof(
    {
      weight: 30,
      arbitrary: fc.constantFrom(
        "1,a",
        '2,"x\n3,y\n4,z"',
        '5,"\n"",""\n"',
        '"6\r\n",""""',
        `7,"${"8,q\n".repeat(40)}"`,
      ),
    },
    { weight: 1, arbitrary: fc.constantFrom("9", '1,5" nail', "1,2,3", '1,"open', "") },
  );
  const lines = fc.array(line, { minLength: 20, maxLength: 80, size: "max" });
  const property = fc.asyncProperty(
    lines,
    fc.constantFrom("\n", "\r\n"),
    tinyRanges,
    fc.constantFrom("error", "skip"),
    async (rows, lineEnd, blockSize, onError) => {
      await expectSame(path, ["k,v", ...rows].join(lineEnd), blockSize, undefined, { onError, delim: "," });
    },
  );
  await fc.assert(property, { numRuns: Number(process.env.WEIR_RUNS ?? 8), endOnFailure: true });
});
