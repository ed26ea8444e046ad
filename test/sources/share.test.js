import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readCsv } from "../../src/index.js";
import { tempFolder } from "../support/files.js";
import { csv, textOf } from "../support/tables.js";

async function sharesOf(files, count, settings) {
  const parts = Array.from({ length: count }, (_, index) => `${index + 1}/${count}`);
  return Promise.all(parts.map((part) => textOf([readCsv(files, { part })], settings)));
}

test("the shares add up to the input, each under its header", async () => {
  const folder = tempFolder();
  const note = fc.constantFrom("plain", '"two\nlines"', '"9,""x""\n9,y"', '5" nail', "");
  const file = fc.record({ notes: fc.array(note, { maxLength: 60, size: "max" }), isZipped: fc.boolean() });
  const files = fc.array(file, { minLength: 1, maxLength: 3 });
  const sizes = [fc.integer({ min: 1, max: 7 }), fc.constantFrom(16, 100, undefined)];
  const property = fc.asyncProperty(files, ...sizes, async (contents, count, blockSize) => {
    const paths = contents.map(({ notes, isZipped }, index) => {
      const text = `n,note\n${notes.map((cell, row) => `${index * 100 + row},${cell}\n`).join("")}`;
      writeFileSync(join(folder, `${index}.csv`), isZipped ? gzipSync(text) : text);
      return join(folder, `${index}.csv`);
    });
    const shares = await sharesOf(paths, count, { blockSize, threads: 1 });
    expect(shares.filter((share) => !share.startsWith("n,note\n"))).toEqual([]);
    expect(`n,note\n${shares.map((share) => share.slice("n,note\n".length)).join("")}`).toBe(
      await textOf([readCsv(paths)]),
    );
  });
  await fc.assert(property, { numRuns: 60 });
});

test("shares of a large file are even, and know their lines", async () => {
  const path = join(tempFolder(), "in.csv");
  const rows = "1234567,a row of some length\n".repeat(300_000);
  writeFileSync(path, `n,s\n${rows}`);
  const shares = await sharesOf(path, 3, { threads: 1 });
  expect(shares.map((share) => Math.round(share.split("\n").length / 1000))).toEqual([100, 100, 100]);
  expect(shares.map((share) => share.slice(4)).join("") === rows).toBe(true);
  writeFileSync(path, `n,s\n${rows}1,2,3\n`);
  await expect(textOf([readCsv(path, { part: "3/3" })])).rejects.toMatchObject({ line: 300_002 });
});

test("a share needs a valid number and a file", async () => {
  await expect(textOf([readCsv("in.csv", { part: "0/2" })])).rejects.toThrow(/I from 1 to N/);
  await expect(textOf([csv("a\n1\n", { part: "1/2" })])).rejects.toThrow(/regular files/);
});
