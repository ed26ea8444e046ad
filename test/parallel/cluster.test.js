import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Queue } from "bullmq";
import fc from "fast-check";
import { Redis } from "ioredis";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import * as weir from "../../src/index.js";
import { Flows } from "../../src/parallel/cluster/flows.js";
import { VERSION } from "../../src/parallel/cluster/task.js";
import { tempFolder } from "../support/files.js";
import { awkwardCsv, PIPELINES } from "../support/pipelines.js";
import { freePort } from "../support/ports.js";
import { WEIR } from "../support/shell.js";
import { csv, textOf } from "../support/tables.js";

const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;
const PASSWORD = "s3cret-word";
const SOON = { timeout: 60_000 };

/** Starts a process, and resolves once it has printed `ready`. All that it prints gathers in `log`. */
async function start(command, args, ready) {
  const child = Object.assign(spawn(command, args), { log: "" });
  child.ended = once(child, "exit");
  await new Promise((resolve, reject) => {
    const onData = (data) => {
      child.log += data;
      if (child.log.includes(ready)) resolve();
    };
    for (const stream of [child.stdout, child.stderr]) stream.on("data", onData);
    child.ended.then(() => reject(new Error(`${command} ended: ${child.log}`)));
  });
  return child;
}

async function stop(child) {
  child.kill("SIGKILL");
  await child.ended;
}

async function startRedis(folder) {
  const port = await freePort();
  const args = ["--port", port, "--bind", "127.0.0.1", "--save", "", "--dir", folder, "--requirepass", PASSWORD];
  const server = await start("redis-server", args, "Ready to accept");
  return Object.assign(server, { url: `redis://:${PASSWORD}@127.0.0.1:${port}` });
}

describe.skipIf(!hasRedis)("a cluster", () => {
  const root = mkdtempSync(join(tmpdir(), "weir-test-"));
  const scratch = join(root, "scratch");
  const workers = [];
  let server;
  let redis;
  let queue;

  const startWorker = () => start(process.execPath, [WEIR, "worker", "--cluster", server.url, "--root", root], "ready");
  const onCluster = (options) => ({ cluster: server.url, scratch, ...options });
  const logs = () => workers.map((worker) => worker.log).join("");
  const save = (name, content) => {
    writeFileSync(join(root, name), content);
    return join(root, name);
  };

  beforeAll(async () => {
    mkdirSync(scratch);
    server = await startRedis(root);
    redis = new Redis(server.url);
    queue = new Queue("weir", { connection: redis });
    workers.push(...(await Promise.all([1, 2, 3].map(startWorker))));
  }, SOON.timeout);

  afterEach(async () => {
    expect(readdirSync(scratch)).toEqual([]);
    const left = async () => Object.entries(await queue.getJobCounts()).filter(([, count]) => count > 0);
    await expect.poll(left, SOON).toEqual([]);
    expect(logs()).not.toContain(PASSWORD);
    for (const worker of workers) worker.log = "";
  });

  afterAll(async () => {
    await queue?.close();
    redis?.disconnect();
    await Promise.all([...workers, server].filter(Boolean).map(stop));
    rmSync(root, { recursive: true, force: true });
  });

  test.each(Object.keys(PIPELINES))("%s equals the local result", async (name) => {
    const [input] = fc.sample(awkwardCsv, 1);
    const path = save("in.csv", input.trimEnd());
    const outcome = async (options) => {
      const warnings = new Set();
      const onWarning = ({ code }) => warnings.add(code);
      return [await textOf([weir.readCsv(path), ...PIPELINES[name]()], { ...options, onWarning }), warnings];
    };
    expect(await outcome(onCluster({ blockSize: 100 }))).toEqual(await outcome({}));
    expect(logs()).toContain("part 5");
    if (["group", "outer join", "sort"].includes(name)) expect(logs()).toContain("partition 3");
  });

  test("starts over when a part finds a late value", async () => {
    const path = save("late.csv", `a,b\n${"9,10\n".repeat(100)}K9,x\n`);
    const stages = [weir.readCsv(path), weir.derive("y = a + b"), weir.groupBy("y", "count()")];
    expect(await textOf(stages, onCluster({ blockSize: 100, headSize: 50 }))).toBe("y,count\n910,100\nK9x,1\n");
  });

  test("takes gzip, rows and an empty input too", async () => {
    const sources = [
      () => weir.readCsv(save("in.csv.gz", gzipSync("k\nb\na\nb\n"))),
      () => weir.fromRows([{ k: "b" }, { k: "a" }]),
      () => csv("k\n"),
    ];
    for (const source of sources) {
      const stages = () => [source(), weir.groupBy("k", "count()")];
      expect(await textOf(stages(), onCluster())).toBe(await textOf(stages()));
    }
  });

  test("input without columns gives what it gives locally", async () => {
    const makers = [
      () => weir.rename("y = x"),
      () => weir.sort("k"),
      () => weir.top("k"),
      () => weir.groupBy("k", "count()"),
      () => weir.lm("y ~ x"),
    ];
    for (const make of makers) {
      expect(await textOf([csv(""), make()], onCluster()), String(make)).toBe(await textOf([csv(""), make()]));
    }
  });

  const many = (rows) => `k,v\n${Array.from({ length: rows }, (_, i) => `${(i * 7919) % 50_021},${i % 7}\n`).join("")}`;

  test("keys that turn to text in the last part are text in all", async () => {
    const path = save("late.csv", `${many(200_000)}1.0,1\nK9,1\n`);
    for (const stage of [() => weir.groupBy("k", "sum(v)"), () => weir.sort("k")]) {
      const result = (options) => textOf([weir.readCsv(path), stage()], options);
      expect((await result(onCluster())) === (await result())).toBe(true);
    }
  });

  test("another worker takes over the task of one that is killed", async () => {
    const path = save("many.csv", many(600_000));
    const right = () => csv(`k,r\n${Array.from({ length: 30_000 }, (_, i) => `${i * 2},${i}\n`).join("")}`);
    const stages = () => [
      weir.readCsv(path),
      weir.join(right(), { on: "k", kind: "left" }),
      weir.groupBy("k", "v = sum(v), r = first(r)"),
      weir.sort("v"),
    ];
    const victim = workers.shift();
    let task;
    victim.stderr.once("data", (line) => {
      victim.kill("SIGKILL");
      task = /part \d+ of/.exec(line)?.[0];
    });
    const result = await textOf(stages(), onCluster());
    await stop(victim);
    workers.push(await startWorker());
    expect(logs()).toContain(task);
    expect(result === (await textOf(stages()))).toBe(true);
  });

  test("bad data fails the job once, with the usual message", async () => {
    const path = save("bad.csv", `${many(150_000)}1,2,3\n${many(50_000).slice(4)}4,5,6\n`);
    const failure = (options) =>
      textOf([weir.readCsv(path), weir.groupBy("k", "count()")], options).catch((error) => error);
    const [remote, local] = [await failure(onCluster()), await failure()];
    expect([remote.code, remote.line, remote.message]).toEqual(["BAD_ROW", 150_002, local.message]);
    const tasks = logs().match(/part \d+ of/g);
    expect(new Set(tasks).size).toBe(tasks.length);
  });

  test("an interrupt cancels the job, and cleans up", async () => {
    const args = ["sort", "k", save("many.csv", many(600_000)), "--cluster", server.url, "--scratch", scratch];
    const job = spawn(process.execPath, [WEIR, ...args], { stdio: "ignore" });
    await expect.poll(logs, SOON).toContain("part 1");
    job.kill("SIGINT");
    expect((await once(job, "exit"))[1]).toBe("SIGINT");
  });

  test("a job that is cancelled while it submits its tasks leaves none in the queue", async () => {
    const cancel = new AbortController();
    const flows = await Flows.open(server.url, cancel.signal);
    await flows.workers();
    const first = flows.run(join(scratch, "gone"), "part", [0, 1, 2, 3, 4, 5]).next();
    cancel.abort();
    await Promise.all([expect(first).rejects.toThrow(/abort/), flows.close()]);
    await expect.poll(() => queue.getJobs(), SOON).toEqual([]);
  });

  test("a worker touches nothing outside its roots, not even through a link", async () => {
    const outside = tempFolder();
    writeFileSync(join(outside, "in.csv"), "k\n1\n");
    symlinkSync(join(outside, "in.csv"), join(root, "link.csv"));
    for (const path of [join(outside, "in.csv"), join(root, "link.csv")]) {
      await expect(textOf([weir.readCsv(path)], onCluster())).rejects.toThrow(/may not touch this path.*roots/);
    }
    await expect(textOf([csv("k\n1\n")], onCluster({ scratch: outside }))).rejects.toThrow(/may not touch/);
  });

  test.each([
    [{ version: "0.0.1", folder: scratch, kind: "part", index: 0 }, /came from 0\.0\.1/],
    [{ version: VERSION, folder: scratch, kind: "constructor", index: 0 }, /not a task/],
    [{ version: VERSION, folder: scratch, kind: "part", index: "../x" }, /not a task/],
    ["text", /not a task/],
  ])("a worker refuses the task %j", async (data, reason) => {
    const job = await queue.add("part", data, { attempts: 3 });
    await expect.poll(() => job.getState(), SOON).toBe("failed");
    expect(await queue.getJob(job.id)).toMatchObject({ failedReason: expect.stringMatching(reason), attemptsMade: 1 });
    await job.remove();
  });

  test("a JS function is refused", async () => {
    await expect(textOf([csv("k\n1\n"), weir.filter((row) => row.k > 0)], onCluster())).rejects.toThrow(
      /filter uses a JS function/,
    );
  });

  test("no worker, a wrong password and no server each give a clear message, without the password", async () => {
    const idle = await startRedis(tempFolder());
    onTestFinished(() => stop(idle));
    const message = (cluster) => textOf([csv("k\n1\n")], { cluster, scratch }).catch((error) => error.message);
    const messages = [
      await message(idle.url),
      await message(idle.url.replace("@", "x@")),
      await message(`${idle.url}/@`),
    ];
    await stop(idle);
    messages.push(await message(idle.url));
    const patterns = [/no worker/, /cannot use Redis.*WRONGPASS/, /takes the URL/, /cannot use Redis.*ECONNREFUSED/];
    expect(messages).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
    expect(messages.join()).not.toContain(PASSWORD);
  });
});
