import fc from "fast-check";
import { expect } from "vitest";
import { CategoricalVector, codesOf } from "../../src/columns/vectors/coded-column.js";
import { ListVector } from "../../src/columns/vectors/list-vector.js";
import { vectorFrom } from "../../src/columns/vectors/vector.js";
import { Batch, WeirError } from "../../src/index.js";
import { batchesOf } from "./tables.js";

export function categorical(values, levels, ordered = false) {
  const entries = Int32Array.from(values, (value) => levels.indexOf(value));
  return new CategoricalVector(codesOf(entries, levels.length), vectorFrom(levels), ordered);
}

/** Four rows of every type, with the values at the edges of each. */
export const EVERY_TYPE = Batch.from({
  nothing: [null, null, null, null],
  flag: [true, null, false, true],
  count: [-(2n ** 63n), null, 2n ** 63n - 1n, -7],
  ratio: [0.1, null, -0, Infinity],
  text: ["", null, "smør 😀", "NA"],
  day: vectorFrom(["0001-01-01", null, "2024-02-29", "1969-12-31"], "date"),
  clock: vectorFrom(["00:00:00", null, "23:59:59.999999", "12:30:00.250"], "time"),
  local: vectorFrom(
    ["9999-12-31T23:59:59.999999", null, "1969-12-31T23:59:59.000001", "2024-02-29T13:05:09"],
    "timestamp",
  ),
  instant: vectorFrom(
    ["2024-02-29T13:05:09.123456Z", null, "1900-01-01T00:00:00Z", "1970-01-01T00:00:00Z"],
    "timestamp",
  ),
  size: categorical(["L", null, "S", "L"], ["S", "M", "L"], true),
  grade: categorical([3, null, 1, 1], [3, 2, 1]),
  tags: [["a", null], null, [], ["b"]],
  grid: [[[1, 2], null, []], null, [], [[null]]],
  sizes: ListVector.fromOffsets(categorical(["M", "S"], ["S", "M", "L"], true), Int32Array.of(0, 2, 2, 2, 2)),
});

/** All that a round trip must keep. */
export const contentOf = (batch) =>
  batch.columns.map((column, index) => ({
    name: batch.names[index],
    type: column.type,
    values: column.toArray(),
    levels: column.type === "categorical" ? [column.levels, column.isOrdered] : undefined,
  }));

/** Reads all of a source, and decodes every column. It gives the number of rows. */
export async function decodeAll(source) {
  const batches = await batchesOf([source]);
  for (const batch of batches) for (const column of batch.columns) column.toArray();
  return batches.reduce((rows, batch) => rows + batch.length, 0);
}

/** Overwrites a few bytes of a file at a time. Each result must be all of its rows, or a `WeirError`. */
export function survivesMutation(bytes, read, rows, numRuns) {
  const edit = fc.tuple(
    fc.noBias(fc.nat(bytes.length - 1)),
    fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 127, 128, 255)),
  );
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
    const mutant = Buffer.from(bytes);
    for (const [at, byte] of edits) mutant[at] = byte;
    const before = process.memoryUsage().arrayBuffers;
    const outcome = await decodeAll(read(mutant)).catch((error) => error);
    if (!(outcome instanceof WeirError)) expect(outcome).toBe(rows);
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 28);
  });
  return fc.assert(property, { numRuns: numRuns * Number(process.env.WEIR_MUTATIONS ?? 1) });
}
