import { expect, test } from "vitest";
import { Batch, cut, defineStage, head, recode, Table } from "../../src/index.js";

const table = () => Table.fromColumns({ k: ["a", "b"], n: [1, 2], x: [0.5, null], l: [[1], []] });
const batch = () => Batch.from({ key: ["a", "b"], n: [1, 2] });

test.each([
  [() => table().concat(table().drop("n")), 'Use { concat: "union" } or { concat: "intersect" }.'],
  [() => table().concat(table().select("n, k, x, l"), { concat: "order" }), 'Use { concat: "same" } to'],
  [() => table().insertColumns(0, { k: 1 }), 'use { duplicates: "suffix" } or { duplicates: "coalesce" }.'],
  [() => table().concat(table(), table()), "a list of tables"],
  [() => table().select("k", "n"), "as one argument"],
  [() => table().drop("k", "n"), "as one argument"],
  [() => table().deleteColumns("k", "n"), "as one argument"],
  [() => table().deleteRows(0, 1), "as one list"],
  [() => table().sort("-n"), 'write "n desc"'],
  [() => cut([NaN], [0, 1], { extend: true }), 'Use {extend: "missing"}'],
  [() => table().column(0), "by its name"],
  [() => table().groups(), "columns are chosen by"],
  [() => table().push(new Map([["k", "c"]])), "a row must be an object"],
  [() => table().setColumn("z", async () => 1), "Await it"],
  [() => table().apply(defineStage({ push() {}, flush: () => [{ n: 1 }] })), "finish()"],
  [() => Table.fromRows([new Map([["k", "c"]])]), "a row must be an object"],
  [() => Table.fromBatches(table().stream()), "use collect()"],
  [() => batch().row(2), "there is no row 2"],
  [() => batch().take([2]), "there is no row 2"],
  [() => Batch.from([{ n: 1 }]), "columns by name"],
  [() => new Batch({ n: [1] }), "Batch.from"],
  [() => head({ n: 1, signal: AbortSignal.abort() }), "an option of run()"],
  [() => recode(["a"], new Map([["a", "b"]])), "recode takes pairs"],
  [() => recode(["a"], Object.entries({ a: "b", c: "d" })), "an argument of its own"],
])("a wrong call says what to do: %s", (call, advice) => {
  expect(call).toThrow(advice);
});

test("a column of any storage counts rows as a table does", () => {
  for (const [name, column] of table().columns()) {
    expect(column.get(-1)).toEqual(table().get(1, name));
    expect(() => column.get(2)).toThrow("there is no row 2");
    expect(JSON.stringify(column)).toBe(JSON.stringify(column.toArray()));
  }
});

test("a batch takes one name in place of a list", () => {
  expect([batch().pick("key").names, batch().omit("key").names]).toEqual([["key"], ["n"]]);
});
