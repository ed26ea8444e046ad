import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { Batch } from "../../columns/batch/batch.js";
import { pack, unpack } from "../../columns/batch/pack.js";
import { SchemaWidener } from "../../columns/batch/schema-widener.js";
import { LF } from "../../columns/bytes/ascii.js";
import { WeirError } from "../../errors/weir-error.js";
import { Context } from "../../stream/context/context.js";
import type { MemoryBudget } from "../../stream/context/memory.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { copySteps, FragmentCopy } from "../fragments/copy.js";
import { Fragment, type Step, type WorkerEvent } from "../fragments/fragment.js";
import { sendable, type WorkItem } from "../fragments/messages.js";
import { partitionInto, rowsOfPart } from "./hash-partition.js";
import { RecordFile, type RecordWriter, readBytes, writeRecords } from "./record-file.js";
import type { Roots } from "./roots.js";
import type { JobSetup, PartSummary, Shuffle, StoredWorkItem, Task } from "./task.js";

/** Does one task. Its output is one file, which depends on nothing but the job's folder and its input. */
export async function perform(task: Task, roots: Roots, budget: MemoryBudget): Promise<void> {
  const folder = roots.admit(task.folder);
  if (task.kind === "gather") return;
  const context = new Context({ budget, scratch: folder });
  try {
    const setup = new RecordFile(roots.admit(join(folder, "setup"))).only<JobSetup>("setup");
    const work = new Work(task.index, folder, setup, await copySteps(setup.plan, context), roots, context);
    const { kind } = task;
    await writeRecords(join(folder, `${kind}-${task.index}`), (file) => work[kind](file));
    if (work.failure) throw work.failure;
  } finally {
    context.close();
  }
}

class Work {
  /**
   * Bad data ends a part. Its file keeps the events before the error, so that the job reports it as a local one would.
   */
  failure: unknown;
  private due = 0;

  constructor(
    private readonly index: number,
    private readonly folder: string,
    private readonly setup: JobSetup,
    private readonly steps: readonly Step[],
    private readonly roots: Roots,
    private readonly context: Context,
  ) {}

  async part(file: RecordWriter): Promise<void> {
    const { setup, steps } = this;
    const fragment = new Fragment(steps.slice(0, setup.fragmentLength));
    const types = new SchemaWidener();
    let rows: number | undefined;
    for (const event of this.events(fragment)) {
      if (setup.isKeyed && event.kind === "item" && event.item instanceof Batch) {
        types.add(event.item);
        rows = (rows ?? 0) + event.item.length;
        file.addBatch("rows", event.item);
      } else file.add("events", sendable(event));
      if (event.kind === "error") this.failure = event.error;
      if (this.failure) break;
      await this.heartbeat();
    }
    const summary: PartSummary = { types: rows === undefined ? undefined : pack(types.empty), rows: rows ?? 0 };
    file.add("summary", summary);
  }

  async shuffle(file: RecordWriter): Promise<void> {
    const { shuffle, partitioner, rows } = this.shuffled();
    const partitioned = partitioner.partitioned?.(rows(), shuffle.firsts[this.index]) ?? rows();
    await partitionInto(file, partitioned, partitioner.keysOf ?? (() => []), shuffle.buckets, () => this.heartbeat());
  }

  async partition(file: RecordWriter): Promise<void> {
    const { index, context } = this;
    const { shuffle, partitioner, rows } = this.shuffled();
    const [part, side] = [new BatchStore(context), new BatchStore(context)];
    const load = async (store: BatchStore, batches: Iterable<Batch>) => {
      for (const batch of batches) {
        store.add(batch);
        await this.heartbeat();
      }
    };
    if (partitioner.keysOf === undefined) await load(part, rows());
    else for (const from of shuffle.firsts.keys()) await load(part, this.open(`shuffle-${from}`).batches(index));
    if (partitioner.side) await load(side, this.open("side").batches(index));
    for (const step of this.steps) step.context.noticeSink = (notice) => file.add("notices", notice);
    let count = 0;
    for (const run of partitioner.runs(part, side)) {
      for (const batch of run) {
        file.addBatch(count, batch);
        await this.heartbeat();
      }
      count++;
    }
  }

  private *events(fragment: Fragment): Iterable<WorkerEvent> {
    const copy = new FragmentCopy(fragment, this.setup.plan.batchSize);
    for (const stored of this.open(`work-${this.index}`).records<StoredWorkItem>("work"))
      yield* copy.work(this.fetched(stored));
    yield* fragment.drain();
  }

  private fetched({ work, origin }: StoredWorkItem): WorkItem {
    if (origin === undefined || work.kind !== "block") return work;
    const { offset, length, fileSize } = origin;
    const path = this.roots.admit(origin.path);
    if (statSync(path).size !== fileSize) {
      throw new WeirError("WORKER", "a worker sees another file under this path, or it has changed.", { file: path });
    }
    const bytes = readBytes(path, offset, Math.min(length, fileSize - offset));
    return { ...work, bytes: bytes.length < length ? Buffer.concat([bytes, Buffer.of(LF)]) : bytes };
  }

  private shuffled() {
    const shuffle = this.open("shuffle").only<Shuffle>("shuffle");
    const types = new SchemaWidener();
    types.add(unpack(shuffle.types));
    const partitioner = this.steps.at(-1)?.operator.partitioner?.(types.empty);
    if (partitioner === undefined) throw new WeirError("WORKER", "the last step of this task has no partitions.");
    return { shuffle, partitioner, rows: () => rowsOfPart(this.open(`part-${this.index}`), types) };
  }

  private open(name: string): RecordFile {
    return new RecordFile(this.roots.admit(join(this.folder, name)));
  }

  /** Lets BullMQ renew the task's lock, and gives up if the job has been cancelled, which removes its folder. */
  private async heartbeat(): Promise<void> {
    if (performance.now() < this.due) return;
    await setImmediate();
    if (!existsSync(this.folder)) throw new WeirError("WORKER", "the job was cancelled.");
    this.due = performance.now() + 100;
  }
}
