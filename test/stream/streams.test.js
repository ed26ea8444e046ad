import { once } from "node:events";
import { createReadStream, readdirSync } from "node:fs";
import { compose, PassThrough, Readable, Transform, Writable } from "node:stream";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { setTimeout } from "node:timers/promises";
import { pipe } from "it-pipe";
import { describe, expect, test } from "vitest";
import {
  Batch,
  collect,
  defineStage,
  formatCsv,
  head,
  join,
  mapBatches,
  parseCsv,
  readCsv,
  run,
  select,
  sort,
  toRows,
  writeCsv,
} from "../../src/index.js";
import { fixture } from "../support/files.js";
import { csv } from "../support/tables.js";

const INPUT = "k,v\nb,2\na,1\nc,3\n";
const manyRows = Buffer.from(`n\n${"1234567\n".repeat(1_000_000)}`);

/** Each way to connect stages, as a function from a list of them to a promise. */
const CONNECTIONS = {
  "stream.pipeline": (stages) => pipeline(...stages),
  "it-pipe": async (stages) => pipe(...stages),
  run: (stages) => run(stages),
};

async function arrayOf(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

function capture() {
  const target = new PassThrough();
  return { sink: writeCsv(target), written: text(target).catch(() => "") };
}

describe.each(Object.entries(CONNECTIONS))("%s", (_name, connect) => {
  test("carries batches from a source to a sink", async () => {
    const { sink, written } = capture();
    await connect([csv(INPUT), sort("k"), select("v"), sink]);
    expect(await written).toBe("v\n1\n2\n3\n");
  });

  test("goes from bytes to bytes through a parser and a formatter", async () => {
    const bytes = Readable.from([...Buffer.from(INPUT)].map((byte) => Buffer.of(byte)));
    expect(await connect([bytes, parseCsv(), sort("k desc"), formatCsv(), text])).toBe("k,v\nc,3\nb,2\na,1\n");
  });

  test("resolves to what collect gives", async () => {
    expect((await connect([csv(INPUT), head({ n: 1 }), collect()])).toRows()).toEqual([{ k: "b", v: 2 }]);
  });

  test("takes a generator function as a stage", async () => {
    async function* twice(batches) {
      for await (const batch of batches) yield* [batch, batch];
    }
    expect((await connect([csv(INPUT), twice, select("k"), collect()])).length).toBe(6);
  });

  test("rejects with the error of a source, a stage or a sink", async () => {
    await expect(connect([readCsv("absent.csv"), sort("k"), capture().sink])).rejects.toMatchObject({ code: "IO" });
    await expect(connect([csv(INPUT), select("x"), sort("k"), collect()])).rejects.toMatchObject({
      code: "UNKNOWN_COLUMN",
    });
    const broken = new Writable({ write: (_chunk, _encoding, done) => done(new Error("no room")) });
    await expect(connect([csv(INPUT), select("k"), writeCsv(broken)])).rejects.toThrow("no room");
  });

  test("head stops a source that would never end", async () => {
    async function* endless() {
      yield "n\n";
      for (;;) yield "1\n".repeat(100_000);
    }
    const { sink, written } = capture();
    await connect([readCsv(endless()), select("n"), head({ n: 2 }), sort("n"), sink]);
    expect(await written).toBe("n\n1\n1\n");
  });

  test("head resolves after other stages, whatever the size of the input and the ending", async () => {
    async function* passing(batches) {
      yield* batches;
    }
    const before = [() => [select("n")], () => [join(csv("n\n1234567\n"), { on: "n" })], () => [passing, select("n")]];
    const endings = [() => [collect()], () => [toRows(), arrayOf], () => [formatCsv(), parseCsv(), collect()]];
    for (const rows of [2, 200_000]) {
      const bytes = manyRows.subarray(0, 2 + rows * 8);
      for (const start of [() => [readCsv(Readable.from([bytes]))], () => [Readable.from([bytes]), parseCsv()]]) {
        for (const [stages, ending] of before.flatMap((stages) => endings.map((ending) => [stages, ending]))) {
          expect([...(await connect([...start(), ...stages(), head(1), ...ending()]))]).toEqual([{ n: 1234567 }]);
        }
      }
    }
  });

  test("an async generator in a stage of your own runs only as far as it is read", async () => {
    let closed = 0;
    const endless = (item) =>
      async function* () {
        try {
          for (;;) yield item;
        } finally {
          closed++;
        }
      };
    for (const stage of [
      mapBatches(endless(Batch.from({ n: [1] }))),
      defineStage({ push() {}, finish: endless({ n: 1 }) }),
    ]) {
      expect((await connect([csv(INPUT), stage, head(2), collect()])).toColumns()).toEqual({ n: [1, 1] });
    }
    await expect.poll(() => closed).toBe(2);
  });

  test("a loop that is left early resolves, or rejects with what it threw", async () => {
    const stages = () => [readCsv(Readable.from([manyRows])), select("n"), toRows()];
    const first = async (rows) => {
      for await (const row of rows) return row;
    };
    const failing = async (rows) => {
      for await (const _ of rows) throw new Error("mine");
    };
    expect(await connect([...stages(), first])).toEqual({ n: 1234567 });
    await expect(connect([...stages(), failing])).rejects.toThrow("mine");
  });

  test("a stage's maker that was not called is an error", async () => {
    for (const rest of [[collect], [toRows, arrayOf], [head, collect()]]) {
      await expect(connect([csv(INPUT), ...rest])).rejects.toThrow(/Call it/);
    }
  });

  test("a source that was used is an error, and not an empty input", async () => {
    const source = csv(INPUT);
    await connect([source, collect()]);
    await expect(connect([source, capture().sink])).rejects.toThrow(/only once/);
  });

  test("an empty result keeps its header", async () => {
    const { sink, written } = capture();
    await connect([csv("k,v\n"), sort("k"), sink]);
    expect(await written).toBe("k,v\n");
  });

  test.skipIf(process.platform !== "linux")("leaves no file open, however it ends", async () => {
    const open = () => readdirSync("/proc/self/fd").length;
    const weather = () => readCsv(fixture("weather.csv"));
    const before = open();
    for (let round = 0; round < 10; round++) {
      await connect([weather(), head({ n: 1 }), collect()]);
      await connect([weather(), select("absent"), collect()]).catch(() => {});
      await connect([weather(), join(weather(), { on: "absent" }), collect()]).catch(() => {});
    }
    await setTimeout(20);
    expect(open()).toBeLessThanOrEqual(before);
  });
});

test(".pipe() connects stages, and toRows gives objects", async () => {
  const rows = await csv(INPUT).pipe(sort("k")).pipe(toRows()).toArray();
  expect(rows.map((row) => row.k)).toEqual(["a", "b", "c"]);
});

test.each(["stream.pipeline", "run"])("%s parses only a few batches ahead of a stalled sink", async (name) => {
  let batches = 0;
  const count = mapBatches((batch) => {
    batches++;
    return batch;
  });
  const stalled = new Writable({ write() {} });
  const job = CONNECTIONS[name]([Readable.from([manyRows]), parseCsv(), count, formatCsv(), stalled]);
  await expect.poll(() => batches).toBeGreaterThan(0);
  await setTimeout(200);
  expect(batches).toBeLessThan(8);
  stalled.destroy();
  await expect(job).rejects.toThrow();
});

test("a stage computes its results only as they are read", async () => {
  const side = [Batch.from({ b: [...Array(100_000).keys()] })];
  const stage = join(side, { kind: "cross" });
  stage.end(Batch.from({ a: [...Array(100_000).keys()] }));
  await once(stage, "readable");
  await setTimeout(50);
  expect(stage.readableLength).toBeLessThan(3);
  stage.destroy();
});

test("an abort ends a job that waits on a silent stream", async () => {
  for (const start of [(stages, options) => pipeline(...stages, options), run]) {
    const silent = new PassThrough();
    const job = start([readCsv(silent), sort("k"), capture().sink], { signal: AbortSignal.timeout(30) });
    await expect(job).rejects.toThrow(/abort/i);
    expect(silent.destroyed).toBe(true);
  }
});

test("run takes foreign streams among its stages, and reports progress and warnings", async () => {
  const firstRow = new Transform({ objectMode: true, transform: (batch, _, done) => done(null, batch.slice(0, 1)) });
  const seen = { progress: [], warnings: [] };
  const table = await run([readCsv(fixture("weather.csv")), firstRow, select("city"), collect()], {
    onProgress: (progress) => seen.progress.push(progress),
  });
  expect(table.length).toBe(1);
  expect(seen.progress.at(-1).bytes).toBe(seen.progress.at(-1).totalBytes);
  await run([csv("a,b\n1\n2,3\n4,5\n"), collect()], { onWarning: ({ code }) => seen.warnings.push(code) });
  expect(seen.warnings).toEqual(["SHORT_ROWS"]);
});

test("a stage that is given bytes says what to put before it", async () => {
  await expect(pipeline(Readable.from([INPUT]), sort("k"), collect())).rejects.toThrow(/parseCsv/);
});

test("a stage or a sink that is used twice is an error, and neither a hang nor a mix of rows", async () => {
  const [stage, shared, looped, { sink }] = [select("k"), select("k"), select("k"), capture()];
  await pipeline(csv(INPUT), stage, sink);
  // After version 22, Node may refuse a closed stream itself.
  const refusal =
    Number.parseInt(process.versions.node, 10) > 22 ? /only once|closed or destroyed stream/ : /only once/;
  for (const again of [
    () => pipeline(csv(INPUT), stage, collect()),
    () => pipeline([Batch.from({ k: [1] })], stage, collect()),
    () => pipe(csv(INPUT), stage, collect()),
    () => pipeline(csv(INPUT), sink),
    () => pipeline(csv(INPUT), looped, head(1), looped, collect()),
    () => Promise.all([1, 2].map(() => pipeline(csv(INPUT), shared, collect()))),
  ]) {
    await expect((async () => again())()).rejects.toThrow(refusal);
  }
});

test("a chain of .pipe() gives its error at the end, and closes its source however it ends", async () => {
  await expect(readCsv("absent.csv").pipe(select("k")).pipe(toRows()).toArray()).rejects.toMatchObject({ code: "IO" });
  const [left, failed] = [1, 2].map(() => readCsv(Readable.from([manyRows])));
  for await (const _ of left.pipe(toRows())) break;
  await expect(failed.pipe(select("x")).pipe(toRows()).toArray()).rejects.toMatchObject({ code: "UNKNOWN_COLUMN" });
  await expect.poll(() => left.destroyed && failed.destroyed).toBe(true);
});

test("a right side that fails before it is read fails the join", async () => {
  const right = readCsv("absent.csv").pipe(select("k"));
  const stage = join(right, { on: "k" });
  await setTimeout(20);
  await expect(pipeline(csv(INPUT), stage, collect())).rejects.toMatchObject({ code: "IO" });
});

test("head ends early inside a composed stream", async () => {
  const table = await pipeline(readCsv(Readable.from([manyRows])), compose(select("n"), head(1)), collect());
  expect(table.length).toBe(1);
});

test("run takes a function as its source, web streams, and a generator as its end", async () => {
  const seen = [];
  async function* last(batches, { signal }) {
    for await (const batch of batches) yield seen.push([batch.length, signal.aborted]);
  }
  await run([() => csv(INPUT), new TransformStream(), last]);
  await run([csv(INPUT), head(1), toRows(), new WritableStream({ write: (row) => void seen.push(row) })]);
  expect(seen).toEqual([[3, false], { k: "b", v: 2 }]);
});

test("run rejects with the error of a foreign stream whose turn has not come, and closes the others", async () => {
  const target = new PassThrough();
  const waiting = join(readCsv(new PassThrough()), { on: "k" });
  await expect(run([createReadStream("absent.csv"), parseCsv(), waiting, formatCsv(), target])).rejects.toThrow(
    /ENOENT/,
  );
  expect(target.destroyed).toBe(true);
});

test("a source is never split silently between two readers", async () => {
  const [both, left, shared] = [1, 2, 3].map(() => readCsv(Readable.from([manyRows])));
  await expect(pipeline(both, join(both, { on: "n", kind: "semi" }), collect())).rejects.toThrow(/only once/);
  for await (const _ of left) break;
  await expect(collect()(left)).rejects.toThrow(/only once/);
  const [first, second] = await Promise.allSettled([collect()(shared), collect()(shared)]);
  expect([first.value.length, second.reason.code]).toEqual([1_000_000, "BAD_OPTION"]);
});

test.each(Object.entries(CONNECTIONS))("%s rejects batches that are given to a parser", async (_name, connect) => {
  await expect(connect([csv(INPUT), parseCsv(), collect()])).rejects.toMatchObject({ code: "BAD_OPTION" });
});

test("a clean-up that fails does not keep the others from running", async () => {
  let isClean = false;
  const stage = defineStage(({ onClose }) => {
    onClose(() => (isClean = true));
    onClose(() => JSON.parse("{"));
    return { push: (batch) => batch };
  });
  await expect(run([csv(INPUT), stage, collect()])).rejects.toThrow(SyntaxError);
  expect(isClean).toBe(true);
});
