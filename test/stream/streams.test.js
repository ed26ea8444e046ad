import { once } from "node:events";
import { readdirSync } from "node:fs";
import { PassThrough, Readable, Transform, Writable } from "node:stream";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { setTimeout } from "node:timers/promises";
import { pipe } from "it-pipe";
import { describe, expect, test } from "vitest";
import {
  Batch,
  collect,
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
