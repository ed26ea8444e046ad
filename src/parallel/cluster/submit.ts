import { existsSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { Batch, isSchemaless } from "../../columns/batch/batch.js";
import { pack } from "../../columns/batch/pack.js";
import { advise } from "../../errors/advice.js";
import { badOption, tryIo } from "../../errors/weir-error.js";
import type { Block } from "../../stream/blocks/source-plan.js";
import { checkBatch } from "../../stream/driver.js";
import { Stage } from "../../stream/node/stage.js";
import { Bypass } from "../fragments/bypass.js";
import { acceptOf, Fragment, isPortable, type Step } from "../fragments/fragment.js";
import { isData } from "../fragments/is-data.js";
import { serializePlan, serializeStep } from "../fragments/serialized-plan.js";
import type { Job } from "../job.js";
import { Flows } from "./flows.js";
import { closureError, Parts } from "./parts.js";
import { writeRecords } from "./record-file.js";
import { addressOf } from "./redis.js";
import { shuffled } from "./shuffle.js";
import type { JobSetup } from "./task.js";

/** Refuses stages that could only run here, so that a job never quietly does its work on one machine. */
export function requireData(stages: readonly unknown[]): void {
  for (const stage of stages) {
    if (stage instanceof Stage && !isData(stage.plan.args)) throw closureError(stage.plan.verb);
    if (typeof stage === "function") throw closureError("a stage");
  }
}

/**
 * Has a cluster do the first steps of a job: the fragment on parts of the input, and then a keyed step on hash partitions.
 * Their results come as `Bypass` items, for the remaining steps to take here.
 */
export async function* onCluster(
  pieces: AsyncIterator<Batch | Block>,
  steps: readonly Step[],
  job: Job,
): AsyncGenerator<unknown> {
  const { flows, folder } = await open(job);
  const workers = await flows.workers();
  const start = await firstWithSchema(pieces);
  if (start === undefined) return;
  const { first, primer } = start;
  yield primer;

  const { fragment, keyed } = divide(steps);
  const sent = fragment.steps.map((step) => serializeStep(step, pack));
  if (keyed && !fragment.partial) sent.push(serializeStep(keyed, (table) => pack(table.slice(0, 0))));
  const setup: JobSetup = {
    plan: serializePlan(sent, primer, primer, job.context),
    fragmentLength: fragment.steps.length,
    isKeyed: keyed !== undefined,
  };
  await writeRecords(join(folder, "setup"), (file) => file.add("setup", setup));

  const parts = new Parts(fragment, { flows, folder, workers, job }, keyed !== undefined);
  for await (const item of parts.over(first, pieces)) {
    if (fragment.partial) fragment.partial.absorb(checkBatch(item));
    else yield Bypass.past(fragment.steps.length, item);
  }
  if (keyed === undefined) return;
  for await (const batch of shuffled(keyed, parts)) yield Bypass.past(sent.length, batch);
}

/** The first piece that has rows or columns, and its types. Without one, there is no work to distribute. */
async function firstWithSchema(pieces: AsyncIterator<Batch | Block>) {
  for (let next = await pieces.next(); !next.done; next = await pieces.next()) {
    const first = next.value;
    const { batch, notes } = first instanceof Batch ? { batch: first, notes: undefined } : first.parse();
    if (!isSchemaless(batch)) return { first, primer: batch.slice(0, 0) };
    acceptOf(first)?.(notes);
  }
  return undefined;
}

/** A right side up to this size goes whole to every task. A larger one is partitioned. */
const MOST_BROADCAST = 32 << 20;

function divide(steps: readonly Step[]): { fragment: Fragment; keyed: Step | undefined } {
  const isHeavy = ({ operator }: Step) =>
    operator.partitioner !== undefined && (operator.side?.share?.().table.byteLength ?? 0) > MOST_BROADCAST;
  const heavy = steps.findIndex(isHeavy);
  const fragment = Fragment.of(heavy < 0 ? steps : steps.slice(0, heavy));
  const next = steps.at(fragment.steps.length - (fragment.partial ? 1 : 0));
  return { fragment, keyed: next?.operator.partitioner && isPortable(next) ? next : undefined };
}

async function open(job: Job): Promise<{ flows: Flows; folder: string }> {
  const { cluster = "", scratch } = job.options;
  addressOf(cluster);
  if (scratch === undefined) {
    throw badOption(
      `${advise("cluster")} needs ${advise("scratch", "DIR")}, a folder that every worker sees under that path.`,
    );
  }
  const flows = await Flows.open(cluster, job.signal);
  if (job.signal.aborted) await flows.close();
  job.throwIfOver();
  job.asyncCleanUps.push(() => flows.close());
  const folder = tryIo("make a folder for the job", scratch, () => mkdtempSync(join(resolve(scratch), "weir-job-")));
  job.context.onClose(() => remove(folder));
  return { flows, folder };
}

/** Workers may still be adding files, so the folder is renamed out of their reach first. */
function remove(folder: string): void {
  if (!existsSync(folder)) return;
  const ended = `${folder}.ended`;
  renameSync(folder, ended);
  try {
    rmSync(ended, { recursive: true, force: true });
  } catch {
    // A file that was being made during the rename can appear late, and `maxRetries` alone does not list the folder again.
    rmSync(ended, { recursive: true, force: true, maxRetries: 5 });
  }
}
