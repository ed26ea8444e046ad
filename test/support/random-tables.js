import fc from "fast-check";
import { CategoricalVector, codesOf, PooledVector } from "../../src/columns/vectors/coded-column.js";
import { vectorFrom } from "../../src/columns/vectors/vector.js";
import { Batch } from "../../src/index.js";
import { batchOf } from "./tables.js";

/** Few values of each type, so that keys repeat. Each list is in the order that `sort` gives. */
export const VALUES = {
  int: [-3, 0, 1, 2, 9007199254740993n],
  float: [-0.5, 0.25, 1.5, 1e21],
  string: ["", "NA", "a", "b,c", "é", "😀"],
  bool: [false, true],
  date: ["1969-12-31", "2024-02-29"],
  list: [[], ["a"], ["a", null], ["b", "a", "c"]],
  categorical: ["low", "unused", "high"],
  null: [],
};

const columnOf = (length) =>
  fc.constantFrom(...Object.keys(VALUES)).chain((type) =>
    fc.record({
      type: fc.constant(type),
      pooled: fc.boolean(),
      values: fc.array(fc.constantFrom(null, ...VALUES[type].filter((value) => value !== "unused")), {
        minLength: length,
        maxLength: length,
      }),
    }),
  );

/**
 * A table with a row number `i` and random columns `a`, `b` and `c`, as `rows` and as a `batch`, and the batch size and
 * memory budget to run it with.
 */
export const randomTable = fc
  .nat(40)
  .chain((length) => fc.record({ a: columnOf(length), b: columnOf(length), c: columnOf(length) }))
  .chain((columns) =>
    fc
      .record({ batchSize: fc.integer({ min: 1, max: 45 }), memory: fc.constantFrom(1, 9000, "1GB") })
      .map((options) => {
        const { a, b, c } = columns;
        const rows = a.values.map((_, i) => ({ i, a: a.values[i], b: b.values[i], c: c.values[i] }));
        const batch = Batch.from({ i: vectorFrom([...rows.keys()], "int"), a: stored(a), b: stored(b), c: stored(c) });
        const types = { a: a.type, b: b.type, c: c.type };
        return { rows, batch, types, options, [fc.toStringMethod]: () => fc.stringify({ columns, options }) };
      }),
  );

function stored({ type, pooled, values }) {
  if (type !== "categorical" && (!pooled || type === "list" || type === "null")) return vectorFrom(values, type);
  const pool = VALUES[type];
  const codes = codesOf(
    Int32Array.from(values, (value) => pool.indexOf(value)),
    pool.length,
  );
  return type === "categorical"
    ? new CategoricalVector(codes, vectorFrom(pool), true)
    : new PooledVector(codes, vectorFrom(pool, type));
}

export const randomKeys = fc.shuffledSubarray(["a", "b", "c"]);

/** What a stage makes of a random table, as one batch. */
export const through = (table, ...stages) => batchOf([[table.batch], ...stages], table.options);

/** The rows of each key, in order of first appearance. */
export function groupsOf(rows, keys) {
  const groups = new Map();
  for (const row of rows) {
    const key = fc.stringify(keys.map((name) => row[name]));
    groups.set(key, [...(groups.get(key) ?? []), row]);
  }
  return [...groups.values()];
}

/** Each column's type, levels and flag, which a verb that only moves rows must keep. */
export const typesOf = (batch) =>
  batch.columns.map(({ type, isOrdered }, i) => [
    batch.names[i],
    type,
    isOrdered,
    type === "categorical" && batch.columns[i].levels,
  ]);

/** CSV with enough rows from `row(i)` that the `last` lines come after the head of the input, by which types are chosen. */
export function lateCsv(header, row, ...last) {
  const lines = [header];
  for (let i = 0, size = 0; size < 1.6e6; i++) size += lines[lines.push(row(i)) - 1].length + 1;
  return `${[...lines, ...last].join("\n")}\n`;
}
