import fc from "fast-check";
import { expect, test } from "vitest";
import { grown } from "../../src/columns/arrays/rows.js";
import { BatchAccumulator } from "../../src/columns/batch/batch-accumulator.js";
import { concatBatches } from "../../src/columns/batch/concat-batches.js";
import { run } from "../../src/index.js";
import { csv } from "../support/tables.js";

async function batchesOf(text) {
  const all = async (batches) => {
    const list = [];
    for await (const batch of batches) list.push(batch);
    return list;
  };
  return run([csv(text), all], { blockSize: 24, threads: 1 });
}

const view = (batch) => ({
  names: batch.names,
  types: batch.columns.map(({ type }) => type),
  rows: batch.toRows(),
  lines: batch.columns.map((column) => Array.from({ length: batch.length }, (_, row) => column.lineOf?.(row))),
});

test("an accumulator gives what joining its batches at the end would", async () => {
  const cell = fc.constantFrom("1", "2.50", "", "NA", "x", '"a,\n""b"');
  const lines = fc.array(fc.tuple(cell, cell, fc.nat(9)), { minLength: 1, maxLength: 30 });
  const change = fc.constantFrom(
    (batch) => batch,
    (batch) => batch.take([batch.length - 1, -1, 0].slice(0, batch.length)),
    (batch) => batch.with("n", Array(batch.length).fill(7)),
    (batch, index) => (index === 2 ? batch.omit(["b"]) : batch),
  );
  const property = fc.asyncProperty(lines, change, fc.nat(4000), async (rows, changed, limit) => {
    const batches = (await batchesOf(`a,b,c\n${rows.join("\n")}\n`)).map(changed);
    const accumulator = new BatchAccumulator(limit);
    for (const batch of batches) accumulator.add(batch);
    const [accumulated, joined] = [view(accumulator.take()), view(concatBatches(batches))];
    // Where one column has to be copied by itself, it forgets its lines.
    const hasLines = batches.every((batch) => batch.has("b") && batch.columns[0].source.records.rows === null);
    expect({ ...accumulated, lines: hasLines && accumulated.lines }).toEqual({
      ...joined,
      lines: hasLines && joined.lines,
    });
    expect(accumulator.isEmpty).toBe(true);
    accumulator.release();
  });
  await fc.assert(property, { numRuns: 150 });
});

test("a large array grows in place, once, and keeps its items", () => {
  const first = grown(new Float64Array([1, 2]), 2 ** 20, -1);
  const second = grown(first, 2 ** 21, -2);
  const rival = grown(first, 2 ** 21, -3);
  expect([second.buffer === first.buffer, rival.buffer === first.buffer]).toEqual([true, false]);
  expect([1, 2, 2 ** 20].map((index) => second[index])).toEqual([2, -1, -2]);
});
