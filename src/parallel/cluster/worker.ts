import { once } from "node:events";
import { tmpdir } from "node:os";
import type { Job } from "bullmq";
import { asError, WeirError } from "../../errors/weir-error.js";
import { MemoryBudget, parseSize, processBudget } from "../../stream/context/memory.js";
import { portableError } from "../fragments/portable-error.js";
import { perform } from "./perform.js";
import { addressOf, connect, loadPeers, unreachable } from "./redis.js";
import { Roots } from "./roots.js";
import { cancelledKey, checkTask, QUEUE, VERSION } from "./task.js";

interface WorkerOptions {
  /** The URL of a Redis server. */
  readonly cluster: string;
  /** The folders that tasks may touch. By default the working and the temporary folder. */
  readonly roots?: readonly string[];
  readonly memory?: number | string;
  /** Ends the worker. A task that it leaves unfinished is taken over by another. */
  readonly signal: AbortSignal;
  /** Called with each line of the log. */
  readonly onLog?: (line: string) => void;
}

/** A dead worker's lock runs out, and two checks for stalled tasks later its task is queued again: 11 s at most. */
const TIMING = { lockDuration: 6000, stalledInterval: 2500, maxStalledCount: 5 };

/** Takes tasks from the queue, one at a time, until the signal fires. */
export async function startWorker({ cluster, roots = [], memory, signal, onLog }: WorkerOptions): Promise<void> {
  const address = addressOf(cluster);
  const allowed = new Roots(roots.length > 0 ? roots : [process.cwd(), tmpdir()]);
  const budget = memory === undefined ? processBudget() : new MemoryBudget(parseSize(memory));
  const { bullmq } = await loadPeers();
  const connection = await connect(cluster, "worker");

  async function take(job: Job): Promise<void> {
    try {
      const task = checkTask(job.data);
      if (task.kind !== "gather") onLog?.(`${task.kind} ${task.index + 1} of ${task.folder}`);
      await perform(task, allowed, budget);
    } catch (error) {
      onLog?.(asError(error).message);
      // Another try can help where a disk or a machine failed, and never where the data or the task is wrong.
      const mayPass = error instanceof WeirError && error.code === "IO";
      throw new (mayPass ? Error : bullmq.UnrecoverableError)(JSON.stringify(portableError(error)));
    }
  }

  async function removeIfCancelled(job: Job | undefined): Promise<void> {
    if (job && (await connection.del(cancelledKey(job.id))) > 0) await job.remove({ removeChildren: false });
  }

  const worker = new bullmq.Worker(QUEUE, take, { connection, ...TIMING });
  // A task that cannot be removed now expires later.
  const onEnd = (job: Job | undefined) => removeIfCancelled(job).catch(() => {});
  worker.on("completed", onEnd).on("failed", onEnd);
  let latest = "";
  worker.on("error", (error) => {
    const { message } = unreachable(address, error);
    if (message !== latest && connection.status !== "ready") onLog?.(message);
    latest = message;
  });
  try {
    await worker.waitUntilReady();
    onLog?.(`version ${VERSION} is ready for tasks from ${address}`);
    if (!signal.aborted) await once(signal, "abort");
  } finally {
    if (connection.status === "ready") await worker.close(true);
    else worker.disconnect().catch(() => {});
    connection.disconnect();
  }
}
