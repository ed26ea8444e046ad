import { type Stream, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Batch } from "../columns/batch.js";
import { WeirError } from "../errors.js";
import { openOperator } from "../stream/execute.js";
import type { BatchInput, Plan } from "../stream/operator.js";
import { Parser } from "../stream/parser.js";
import { Sink } from "../stream/sink.js";
import { Source } from "../stream/source.js";
import { Stage } from "../stream/stage.js";
import { Job, type RunOptions } from "./job.js";
import type { Step } from "./lead.js";
import { stepsOver } from "./steps.js";

/**
 * Runs a whole job. It takes what `stream.pipeline()` takes, and adds what plain streams cannot do: threads, one memory
 * budget, progress, and a cluster. It resolves to the result of a last function such as `collect()`.
 *
 * @example
 * await run([readCsv("big.csv"), groupBy("city", { n: "count()" }), writeCsv("cities.csv")], { memory: "256MB" });
 */
export function run<Result, Item = Batch>(
  stages: readonly [Start, ...Middle[], Consumer<Result, Item>],
  options?: RunOptions,
): Promise<Result>;
export function run(stages: readonly (Start | Middle | NodeJS.WritableStream)[], options?: RunOptions): Promise<void>;
export async function run(stages: readonly unknown[], options: RunOptions = {}): Promise<unknown> {
  if (!Array.isArray(stages) || stages.length < 2) {
    throw new WeirError("BAD_OPTION", "run takes a list of stages, as in run([readCsv(path), writeJson(out)]).");
  }
  const job = new Job(options);
  // Whatever happens, the caller's streams end up closed, as they would under `pipeline()`.
  job.context.onClose(() => {
    for (const stage of stages) if (isOwn(stage)) stage.destroy();
  });
  return job.supervise(() => connect(stages, job));
}

type Start = BatchInput | NodeJS.ReadableStream | AsyncIterable<unknown> | Iterable<unknown>;
type Middle = NodeJS.ReadWriteStream | ((input: AsyncIterable<never>) => AsyncIterable<unknown>);

/** The end of a job that has a result, such as `collect()`. */
export type Consumer<Result, Item = Batch> = (input: AsyncIterable<Item>) => Promise<Result>;

/** Each run of weir's own stages becomes operators that call each other. Any other stage is connected as a stream. */
async function connect([first, ...others]: readonly unknown[], job: Job): Promise<unknown> {
  const last = others.pop();
  let input = first;
  let steps: Step[] = [];
  const open = async (plan: Plan<unknown>, emitter: Stream): Promise<Step> => {
    const context = job.contextFor(emitter);
    return { plan, context, operator: await openOperator(plan, context) };
  };
  const output = () => stepsOver(input, steps, job);

  if (job.options.cluster !== undefined) (await import("./cluster/submit.js")).requireData(others);
  for (const stage of others) {
    if (stage instanceof Stage) steps.push(await open(stage.plan, stage));
    else [input, steps] = [through(stage, output(), job), []];
  }
  if (last instanceof Sink) {
    if (last.plan.prepare && job.options.cluster === undefined) steps.push(await open(last.plan.prepare, last));
    const step = await open(last.plan.format, last);
    steps.push(step);
    const target = await last.plan.open(step.context);
    for await (const bytes of output()) if (bytes instanceof Uint8Array) await target.write(bytes);
    job.throwIfOver();
    return target.commit();
  }
  if (typeof last === "function") return last(output(), job.context);
  if (last instanceof Writable && !isOwn(last)) return pipeline(output(), last, { signal: job.signal });
  throw new WeirError("BAD_OPTION", "a job must end in a sink, a writable stream, or a function such as collect().");
}

function through(stage: unknown, input: AsyncIterable<unknown>, job: Job): unknown {
  if (stage instanceof Parser) {
    // The reader checks that each chunk is bytes.
    const source = new Source(stage.planFor(input as AsyncIterable<Uint8Array>));
    return source.on("warning", (warning) => stage.emit("warning", warning));
  }
  if (typeof stage === "function") return stage(input);
  if (!(stage instanceof Writable && Symbol.asyncIterator in stage)) {
    throw new WeirError(
      "BAD_OPTION",
      "between its first and last stage, a job takes stages, duplex streams and functions.",
    );
  }
  // A failure destroys the stream, and so surfaces where it is read.
  pipeline(input, stage, { signal: job.signal }).catch(() => {});
  return stage;
}

function isOwn(stage: unknown): stage is Source | Stage | Parser | Sink {
  return stage instanceof Source || stage instanceof Stage || stage instanceof Parser || stage instanceof Sink;
}
