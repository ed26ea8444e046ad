import { setTimeout } from "node:timers/promises";
import type { FlowProducer, Job, JobNode, Queue } from "bullmq";
import type { Redis } from "ioredis";
import { advise } from "../../errors/advice.js";
import { WeirError } from "../../errors/weir-error.js";
import { errorFrom } from "../fragments/portable-error.js";
import { addressOf, connect, loadPeers, unreachable } from "./redis.js";
import { cancelledKey, QUEUE, type Task, VERSION } from "./task.js";

/** How long, in milliseconds, a job waits for its first worker, and for another once all have gone. */
const WORKER_TIMEOUT = { first: 5000, later: 30_000 };
const POLL_INTERVAL = 25;

/** Entries that a killed job leaves in Redis expire after a day. */
const KEEP = { age: 24 * 60 * 60 };

/** A job's side of the queue. It submits tasks as BullMQ flows; BullMQ schedules them, retries them and notices deaths. */
export class Flows {
  /** A flow counts from the moment it is sent, as the job may be cancelled before the answer comes. */
  private readonly submitted: Promise<JobNode>[] = [];

  private constructor(
    private readonly address: string,
    private readonly connection: Redis,
    private readonly queue: Queue,
    private readonly producer: FlowProducer,
    private readonly signal: AbortSignal,
  ) {}

  static async open(url: string, signal: AbortSignal): Promise<Flows> {
    const { bullmq } = await loadPeers();
    const connection = await connect(url, "job");
    const [queue, producer] = [new bullmq.Queue(QUEUE, { connection }), new bullmq.FlowProducer({ connection })];
    // Errors also reject the call that caused them, so the events can be ignored.
    queue.on("error", () => {});
    producer.on("error", () => {});
    return new Flows(addressOf(url), connection, queue, producer, signal);
  }

  /** The number of connected workers, after a short wait for the first. */
  async workers(timeout = WORKER_TIMEOUT.first): Promise<number> {
    for (const deadline = performance.now() + timeout; performance.now() < deadline; await this.pause()) {
      const count = await this.ask(() => this.queue.getWorkersCount());
      if (count > 0) return count;
    }
    throw new WeirError(
      "WORKER",
      `no worker is connected to ${this.address}. Start one with: weir worker --cluster URL`,
    );
  }

  /**
   * Runs tasks of one kind as one flow. Yields their indexes in order as they end, each with its failure if it had one.
   */
  async *run(folder: string, kind: Task["kind"], indexes: readonly number[]): AsyncGenerator<[number, WeirError?]> {
    const node = (kind: Task["kind"], index: number) => ({
      name: kind,
      queueName: QUEUE,
      data: { version: VERSION, folder, kind, index } satisfies Task,
      opts: { attempts: 3, backoff: 500, removeOnComplete: KEEP, removeOnFail: KEEP },
    });
    const tasks = indexes.map((index) => node(kind, index));
    const children = tasks.map((task) => ({ ...task, opts: { ...task.opts, failParentOnFailure: true } }));
    const adding = this.ask(() => this.producer.add({ ...node("gather", 0), children }));
    this.submitted.push(adding);
    const flow = await adding;
    for (const [i, { job }] of (flow.children ?? []).entries()) yield [indexes[i], await this.ended(job)];
    await this.ended(flow.job);
    await this.forget();
  }

  /**
   * Removes the job's remaining tasks from the queue. Never throws, and does not wait long for a server that has gone.
   */
  async close(): Promise<void> {
    const timer = new AbortController();
    await Promise.race([this.forget(), setTimeout(3000, undefined, timer)]).catch(() => {});
    timer.abort();
    await Promise.allSettled([this.queue.close(), this.producer.close()]);
    this.connection.disconnect();
  }

  private async ended(job: Job): Promise<WeirError | undefined> {
    for (let polls = 1; ; polls++) {
      const state = await this.ask(() => job.getState());
      if (state === "completed") return undefined;
      if (state === "unknown")
        return new WeirError("WORKER", `a task has vanished from ${this.address}. Run the job again.`);
      if (state === "failed") return failureOf(await this.ask(() => this.queue.getJob(job.id ?? "")));
      if (polls % 40 === 0) await this.workers(WORKER_TIMEOUT.later);
      await this.pause();
    }
  }

  private async forget(): Promise<void> {
    const flows = await Promise.all(this.submitted.splice(0));
    // One connection keeps the order of the commands, so the children go before their parent.
    const nodes = flows.flatMap((flow) => [...(flow.children ?? []), flow]);
    await Promise.allSettled(nodes.map(({ job }) => this.remove(job)));
  }

  /** A running task cannot be removed, so it is marked for its worker to remove. */
  private async remove(job: Job): Promise<void> {
    try {
      await job.remove({ removeChildren: false });
    } catch {
      await this.connection.set(cancelledKey(job.id), "", "EX", KEEP.age);
      // The task may have ended before the mark was set.
      await job.remove({ removeChildren: false });
    }
  }

  private pause(): Promise<void> {
    return setTimeout(POLL_INTERVAL, undefined, { signal: this.signal });
  }

  private ask<Answer>(question: () => Promise<Answer>): Promise<Answer> {
    this.signal.throwIfAborted();
    return question().catch((error) => Promise.reject(unreachable(this.address, error)));
  }
}

/** A worker states its failure as JSON. Any other reason is BullMQ's own, such as a task that stalled too often. */
function failureOf(job: Job | undefined): WeirError {
  const reason = job?.failedReason ?? "it has vanished";
  try {
    return errorFrom(JSON.parse(reason));
  } catch {
    return new WeirError("WORKER", `a task failed: ${reason}. Check the workers, and their ${advise("memory")}.`);
  }
}
