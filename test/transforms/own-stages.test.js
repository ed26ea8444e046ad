import { pipeline } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { pipe } from "it-pipe";
import { describe, expect, test } from "vitest";
import { Batch, defineStage, fromRows, mapBatches, toRows } from "../../src/index.js";
import { Context } from "../../src/stream/context/context.js";
import { runSync } from "../../src/stream/driver.js";
import { lateCsv } from "../support/random-tables.js";
import { csv, rowsOf, textOf } from "../support/tables.js";

const numbers = () => fromRows([{ n: 1 }, { n: 2 }, { n: 3 }], { batchSize: 2 });
const doubled = (batch) => batch.toRows().map(({ n }) => ({ n: n * 2 }));

async function gather(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

describe.each([
  ["run", (...stages) => rowsOf(stages)],
  ["pipeline", (...stages) => pipeline(...stages, toRows(), gather)],
  ["it-pipe", (...stages) => pipe(...stages, toRows(), gather)],
])("under %s", (_, rowsFrom) => {
  test.each([
    ["a batch", (batch) => Batch.from({ n: doubled(batch).map(({ n }) => n) })],
    ["rows", doubled],
    ["a promise", (batch) => setImmediate(doubled(batch))],
    [
      "a generator",
      function* (batch) {
        for (const { n } of doubled(batch)) yield Batch.from({ n: [n] });
      },
    ],
    [
      "an async generator",
      async function* (batch) {
        for (const row of doubled(batch)) yield await setImmediate(row);
      },
    ],
  ])("mapBatches takes %s", async (_, map) => {
    expect(await rowsFrom(numbers(), mapBatches(map))).toEqual([{ n: 2 }, { n: 4 }, { n: 6 }]);
  });

  test("a user's error comes out as it is, after cleaning up", async () => {
    const error = new RangeError("mine");
    let isClean = false;
    const stage = defineStage(({ onClose }) => {
      onClose(() => {
        isClean = true;
      });
      return { push: () => Promise.reject(error) };
    });
    await expect(rowsFrom(numbers(), stage)).rejects.toBe(error);
    expect(isClean).toBe(true);
  });

  test("a stage can end an endless job, and then finishes once", async () => {
    function* forever() {
      for (;;) yield { n: 1 };
    }
    const stage = defineStage(() => ({
      done: false,
      push() {
        this.done = true;
      },
      finish: async () => [{ ended: true }],
    }));
    expect(await rowsFrom(fromRows(forever()), stage)).toEqual([{ ended: true }]);
  });
});

test("a stage can keep its input past the budget, and warn", async () => {
  const twice = defineStage(({ store, warn }) => {
    const kept = store();
    return {
      push: (batch) => kept.add(batch),
      *finish() {
        warn("seeing double");
        yield* kept.batches();
        yield* kept.batches();
      },
    };
  });
  const warnings = [];
  const options = { memory: 1, onWarning: ({ message }) => warnings.push(message) };
  expect(await textOf([numbers(), twice], options)).toBe("n\n1\n2\n3\n1\n2\n3\n");
  expect(warnings).toEqual(["seeing double"]);
});

test("a result that is no batch is explained", async () => {
  await expect(rowsOf([numbers(), mapBatches(() => ({ n: [1] }))])).rejects.toThrow("Batch.from()");
});

test("in memory a stage runs at once, or says that it cannot", () => {
  const now = (map) => runSync(mapBatches(map).plan, [Batch.from({ n: [1] })], new Context());
  expect(now(doubled)[0].toRows()).toEqual([{ n: 2 }]);
  expect(() => now(async (batch) => batch)).toThrow("cannot wait");
});

test("toRows gives plain objects, and warns once when a column turns to text", async () => {
  expect(await gather(csv("__proto__,n\na,9007199254740993\n").pipe(toRows()))).toEqual([
    Object.fromEntries([
      ["__proto__", "a"],
      ["n", 9007199254740993n],
    ]),
  ]);
  const warnings = [];
  const text = lateCsv("ref,pad", () => `410,${"x".repeat(200)}`, "K9,", "7,");
  const rows = await gather(csv(text).pipe(toRows().on("warning", ({ column }) => warnings.push(column))));
  expect([rows[0].ref, rows.at(-1).ref, warnings]).toEqual([410, "7", ["ref"]]);
});
