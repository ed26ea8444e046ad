import fc from "fast-check";
import { expect, test } from "vitest";
import { KeyTable } from "../../src/columns/hash/key-table.js";
import { StringVector } from "../../src/columns/vectors/string-vector.js";
import { Arena } from "../../src/kernels/arena.js";

/** Keys that differ only in their size, or in one byte, on either side of what the cache of recent keys holds. */
const key = fc.oneof(
  fc.constantFrom(null, "", "\0", "\0".repeat(28), "é"),
  fc
    .tuple(fc.oneof(fc.nat(7), fc.nat(33)), fc.constantFrom("", "b"), fc.nat(3))
    .map(([before, odd, after]) => "a".repeat(before) + odd + "a".repeat(after)),
);

function inArena(arena, strings) {
  const { bytes, starts, ends, valid } = StringVector.from(strings);
  return new StringVector(arena.copy(bytes), arena.copy(starts), arena.copy(ends), valid && arena.copy(valid));
}

test("long batches of few keys are numbered as a Map numbers them, while more keys come", () => {
  const short = key.filter((text) => text === null || Buffer.byteLength(text) < 8);
  const rowsOf = (width, cell) => fc.array(fc.tuple(...Array(width).fill(cell)), { minLength: 1, maxLength: 30 });
  const batches = (width) => fc.tuple(...[short, short, short, key, key, key].map((cell) => rowsOf(width, cell)));
  const property = fc.property(fc.integer({ min: 1, max: 3 }).chain(batches), (list) => {
    const [table, known, met] = [new KeyTable(list[0][0].length, "stored"), new Map(), []];
    for (const fresh of list) {
      met.push(...fresh);
      const rows = Array.from({ length: 2500 }, (_, row) => met[(row * 7919) % met.length]);
      const arena = new Arena("block");
      const columns = rows[0].map((_, index) =>
        inArena(
          arena,
          rows.map((row) => row[index]),
        ),
      );
      const texts = rows.map((row) => JSON.stringify(row));
      expect([...table.find(columns)].join()).toBe(texts.map((text) => known.get(text) ?? -1).join());
      for (const text of texts) if (!known.has(text)) known.set(text, known.size);
      expect([...table.encode(columns)].join()).toBe(texts.map((text) => known.get(text)).join());
      arena.release();
    }
    table.free();
  });
  fc.assert(property, { numRuns: 60 });
});
