import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { expect, test } from "vitest";
import { distinct, filter, groupBy, readCsv, sort } from "../../src/index.js";
import { Arena, beside, owned } from "../../src/kernels/arena.js";
import { heap } from "../../src/kernels/heap.js";
import { tempFolder } from "../support/files.js";
import { batchesOf, textOf } from "../support/tables.js";

test("the tests run with poisoned arenas, so that only a copy outlasts one", () => {
  const arena = new Arena("block");
  const borrowed = arena.copy(Int32Array.of(1, 2));
  const [copy, result] = [owned(borrowed), beside(Int32Array, 1, borrowed).fill(3)];
  arena.release();
  expect([[...copy], borrowed[0] === 1, result[0] === 3]).toEqual([[1, 2], false, false]);
});

function numbersFile() {
  const path = join(tempFolder(), "in.csv");
  const rows = Array.from({ length: 200_000 }, (_, n) => ({ n, word: `w${n % 1000}` }));
  writeFileSync(path, `n,word\n${rows.map(({ n, word }) => `${n},${word}\n`).join("")}`);
  return { path, rows };
}

const collected = async (batches) => {
  const all = [];
  for await (const batch of batches) all.push(batch);
  return all;
};

test.each([
  ["a source", (path) => collected(readCsv(path))],
  ["a pipeline", (path) => pipeline(readCsv(path), filter("n >= 0"), collected)],
  ["a sort in a pipeline", (path) => pipeline(readCsv(path), sort("n"), collected)],
  ["run", (path) => batchesOf([readCsv(path), filter("n >= 0")], { threads: 2, blockSize: 50_000 })],
])("the batches of %s stay valid for good", async (_, batchesFrom) => {
  const { path, rows } = numbersFile();
  const batches = await batchesFrom(path);
  expect(batches.length).toBeGreaterThan(2);
  expect(JSON.stringify(batches.flatMap((batch) => batch.toRows())) === JSON.stringify(rows)).toBe(true);
});

test("a job gives its arenas back, also when it fails", async () => {
  const { path } = numbersFile();
  const options = { threads: 1, blockSize: 50_000 };
  const before = heap().usedPages;
  await textOf([readCsv(path), sort("word")], options);
  await expect(textOf([readCsv(path), sort("word"), groupBy([], "sum(word)")], options)).rejects.toThrow(/cannot sum/);
  expect(heap().usedPages).toBeLessThanOrEqual(before + 32);
});

test("rows that travel between threads in small batches keep the type of their whole block", async () => {
  const path = join(tempFolder(), "in.csv");
  const lines = Array.from({ length: 3000 }, (_, n) => `${n},${n === 2900 ? "late" : n % 7},${n % 3}\n`);
  writeFileSync(path, `n,x,k\n${lines.join("")}`);
  const stages = () => [readCsv(path), distinct({ by: "n" }), filter("n != 2900"), sort("x, k desc")];
  const options = { blockSize: 4000, headSize: 100, batchSize: 50 };
  expect(await textOf(stages(), { ...options, threads: 3 })).toBe(await textOf(stages(), { threads: 1 }));
});
