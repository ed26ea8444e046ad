import { Batch, derive } from "../../src/index.js";
import { batchOf, csv } from "./tables.js";

/** CSV text, or an object of columns, as a source. */
export const input = (data) => (typeof data === "string" ? csv(data) : [Batch.from(data)]);

/** The column that an expression gives. `options` are those of `derive`. */
export const columnFor = async (data, expression, options) =>
  (await batchOf([input(data), derive({ result: expression }, options)])).column("result");

/** The values that an expression gives. */
export const valuesFor = async (data, expression, options) => (await columnFor(data, expression, options)).toArray();

/** The value of an expression that needs no columns. */
export const valueFor = async (expression, options) => (await valuesFor({ _: [0] }, expression, options))[0];

/** What an action throws or rejects with. */
export async function failure(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  throw new Error("it did not fail");
}

/** Rounds floats to 10 significant digits, all through some rows, so that two engines can be compared. */
export function rounded(value) {
  if (typeof value === "number") return Math.abs(value) < 1e-9 ? 0 : Number(value.toPrecision(10));
  if (Array.isArray(value)) return value.map(rounded);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, cell]) => [name, rounded(cell)]));
}

/** Rows as batches of a given size. One batch at least, so that no rows still have their columns. */
export function inBatches(names, rows, size) {
  const batch = (part) => Batch.from(names.map((name) => [name, part.map((row) => row[name])]));
  return Array.from({ length: Math.ceil(rows.length / size) || 1 }, (_, i) =>
    batch(rows.slice(i * size, (i + 1) * size)),
  );
}
