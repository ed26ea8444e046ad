import { pipeline } from "node:stream/promises";
import { expect, test } from "vitest";
import { collect, fromRows, head } from "../../src/index.js";
import { batchOf, rowsOf, textOf } from "../support/tables.js";

const rows = [{ a: 1 }, { b: "x", a: undefined }, { a: 2.5 }];

async function* slowly(items) {
  yield* items;
}

test.each([
  ["an array", () => rows],
  ["a set", () => new Set(rows)],
  ["an iterator", () => rows.values()],
  ["an async iterable", () => slowly(rows)],
])("the keys of %s are united, at any batch size", async (_, make) => {
  for (const batchSize of [1, 2, 100]) {
    expect(await rowsOf([fromRows(make(), { batchSize })])).toEqual([
      { a: 1, b: null },
      { a: null, b: "x" },
      { a: 2.5, b: null },
    ]);
  }
});

test("values keep their kinds", async () => {
  const batch = await batchOf([fromRows([{ big: 2n ** 60n + 1n, text: "12", at: new Date(0), list: [1, null] }])]);
  expect(batch.columns.map(({ type }) => type)).toEqual(["int", "string", "timestamp", "list"]);
  expect(batch.toRows()).toEqual([{ big: 2n ** 60n + 1n, text: "12", at: "1970-01-01T00:00:00Z", list: [1, null] }]);
});

test("no rows give an empty table", async () => {
  expect(await textOf([fromRows([])])).toBe("");
});

test("rows do not wait for a stalled producer", async () => {
  async function* stalled() {
    yield { a: 1 };
    await new Promise(() => {});
  }
  expect(await rowsOf([fromRows(stalled()), head({ n: 1 })])).toEqual([{ a: 1 }]);
});

test.each([(items) => items, slowly])("an endless producer is closed once no more is wanted", async (wrap) => {
  let isClosed = false;
  function* endless() {
    try {
      for (let a = 0; ; a++) yield { a };
    } finally {
      isClosed = true;
    }
  }
  const table = await pipeline(fromRows(wrap(endless()), { batchSize: 10 }), head({ n: 2 }), collect());
  expect(table.toRows()).toEqual([{ a: 0 }, { a: 1 }]);
  await expect.poll(() => isClosed).toBe(true);
});

test("a producer's failure is the job's", async () => {
  async function* failing() {
    yield { a: 1 };
    throw new Error("no more");
  }
  await expect(rowsOf([fromRows(failing())])).rejects.toThrow("no more");
});

test("pool may name a key that comes late, but not one that never comes", async () => {
  const table = await pipeline(fromRows(rows, { batchSize: 1, pool: { b: true } }), collect());
  expect(table.column("b").isPooled).toBe(true);
  await expect(rowsOf([fromRows(rows, { pool: { c: true } })])).rejects.toMatchObject({ code: "UNKNOWN_COLUMN" });
});

test("what is not rows is refused", async () => {
  expect(() => fromRows({ a: [1] })).toThrow("fromRows takes an array or another iterable of objects");
  await expect(rowsOf([fromRows([[1, 2]])])).rejects.toMatchObject({ code: "BAD_ROW" });
});
