import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, readFileSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { freePort } from "../../test/support/ports.js";
import { outputOf } from "../contenders.js";
import { DATA } from "../data.js";
import { JOBS } from "../jobs.js";
import { count, isInstalled, race, ratio, seconds, table, weir } from "../measure.js";

const NAMES = ["sum by id1", "sort by a float", "join to 5,000 rows", "join to as many rows"];

/** Jobs on a cluster of one worker for each core of this machine, beside local runs. It needs Linux and redis-server. */
export async function cluster({ scale, runs, only }) {
  if (!isInstalled("redis-server")) return console.log("\nThe cluster suite needs redis-server.");
  const scratch = join(DATA, "scratch");
  mkdirSync(scratch, { recursive: true });
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const start = ([command, ...args]) => spawn(command, args, { stdio: "ignore" });
  const redis = start(["redis-server", "--bind", "127.0.0.1", "--port", String(port), "--save", ""]);
  await setTimeout(1000);
  const workers = Array.from({ length: availableParallelism() }, () =>
    start(weir("worker", "--cluster", url, "--root", DATA)),
  );
  try {
    await setTimeout(3000);
    const row = table("job", "rows", "local", `${workers.length} workers`, "ratio", "workers' traffic over input");
    for (const name of NAMES.filter((one) => one.includes(only))) {
      const job = JOBS[name];
      const rows = job.rows * scale;
      const inputs = [job.input(rows), ...(job.right ? [job.right(rows)] : [])];
      const args = [...(job.right ? job.weir(inputs[1]) : job.weir), inputs[0]];
      const contenders = [[], ["--cluster", url, "--scratch", scratch]].map((flags, index) => ({
        command: weir(...args, ...flags, "-o", outputOf(index)),
        output: outputOf(index),
      }));
      const before = trafficOf(workers);
      const [local, spread] = race(contenders, runs);
      const traffic = (trafficOf(workers) - before) / runs;
      execFileSync("cmp", [outputOf(0), outputOf(1)]);
      const size = inputs.reduce((bytes, path) => bytes + statSync(path).size, 0);
      row(
        name,
        count(rows),
        seconds(local),
        seconds(spread),
        ratio(spread.seconds, local.seconds),
        ratio(traffic, size),
      );
    }
  } finally {
    for (const child of [...workers, redis]) child.kill("SIGKILL");
  }
}

/** The bytes that some processes have read and written. */
function trafficOf(children) {
  const counters = children.flatMap(({ pid }) => [...readFileSync(`/proc/${pid}/io`, "utf8").matchAll(/char: (\d+)/g)]);
  return counters.reduce((bytes, [, digits]) => bytes + Number(digits), 0);
}
