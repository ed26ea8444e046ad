import { Duplex, Stream, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { AnyRow } from "../columns/batch/any-row.js";
import { badOption } from "../errors/weir-error.js";
import { owned } from "../kernels/arena.js";
import { openOperator, ownedItem } from "../stream/driver.js";
import { Parser } from "../stream/node/parser.js";
import { Sink } from "../stream/node/sink.js";
import { Source } from "../stream/node/source.js";
import { Stage } from "../stream/node/stage.js";
import type { BatchInput, EarlyFilter, Plan } from "../stream/operator.js";
import type { Step } from "./fragments/fragment.js";
import type { Job, RunOptions } from "./job.js";
import type { PlannedStage } from "./planner/optimize.js";
import { optimize } from "./planner/optimize.js";
import { Attempts } from "./restart/attempts.js";
import { stepsOver } from "./steps.js";

/**
 * Runs a whole job. It takes what `stream.pipeline()` takes, and adds what plain streams cannot do: threads, one memory
 * budget, progress, and a cluster. It resolves to the result of a last function such as `collect()`.
 *
 * @example
 * await run([readCsv("big.csv"), groupBy("city", { n: "count()" }), writeCsv("cities.csv")], { memory: "256MB" });
 */
export function run<Result>(
  stages: readonly [Start, ...Middle[], Consumer<Result>],
  options?: RunOptions,
): Promise<Result>;
export function run(stages: readonly (Items | Middle | Target)[], options?: RunOptions): Promise<void>;
export function run<Result>(
  stages: readonly (Start | Middle | Target | Consumer<Result>)[],
  options?: RunOptions,
): Promise<Result>;
export async function run(stages: readonly unknown[], options: RunOptions = {}): Promise<unknown> {
  if (!Array.isArray(stages) || stages.length < 2) {
    throw badOption("run takes a list of stages, as in run([readCsv(path), writeJson(out)]).");
  }
  const attempts = new Attempts(stages, options);
  const foreign = stages.filter(isForeign);
  try {
    return await attempts.run((job) => Promise.race([connect(stages, job, attempts), ...foreign.map(failureOf)]));
  } catch (error) {
    for (const stream of foreign) stream.destroy?.();
    throw error;
  } finally {
    // Whatever happens, the caller's streams end up closed, as they would under `pipeline()`.
    for (const stage of stages) if (isOwn(stage)) stage.destroy();
  }
}

type Items = BatchInput | NodeJS.ReadableStream | AsyncIterable<unknown> | Iterable<unknown>;
type Start = Items | ((tools: { signal: AbortSignal }) => Items);
type Middle = NodeJS.ReadWriteStream | WebPair | Generate;
type Target = NodeJS.WritableStream | WritableStream;
type WebPair = { readable: ReadableStream; writable: WritableStream };
type Generate = FunctionStage<AsyncIterable<unknown>>;

/** The end of a job that has a result, such as `collect()`. */
type Consumer<Result> = FunctionStage<Promise<Result>>;

/** What reaches a function depends on the stage before it, so its items are untyped, as in a stream of Node's. */
type FunctionStage<Output> = (input: AsyncIterable<AnyRow[string]>, tools: { signal: AbortSignal }) => Output;

/** Each run of weir's own stages becomes operators that call each other. Any other stage is connected as a stream. */
async function connect([first, ...others]: readonly unknown[], job: Job, attempts: Attempts): Promise<unknown> {
  const last = others.pop();
  const start = typeof first === "function" ? first({ signal: job.signal }) : first;
  let input = start;
  let steps: Step[] = [];
  const open = async (plan: Plan<unknown>, emitter: Stream, planned?: PlannedStage): Promise<Step> => {
    const context = job.contextFor(emitter);
    if (!(plan.side instanceof Source && plan.side.isUntouched))
      return { plan, context, operator: await openOperator(plan, context) };
    const early = planned?.right ? [await open(await earlyPlan(planned.right), emitter)] : [];
    const side = stepsOver(plan.side, early, job, { needs: planned?.sideNeeds ?? "all", sideOf: context });
    return { plan, context, operator: await openOperator(plan, context, side) };
  };
  const planned = optimize(
    others.map((stage) => (stage instanceof Stage && job.options.optimize !== false ? stage.plan : undefined)),
  );
  const output = () => stepsOver(input, steps, job, { needs: input === start ? planned.needs : "all" });

  if (job.options.cluster !== undefined) (await import("./cluster/submit.js")).requireData(others);
  for (const [index, stage] of others.entries()) {
    const { left } = planned.stages[index];
    if (stage instanceof Stage) {
      if (left) steps.push(await open(await earlyPlan(left), stage));
      steps.push(await open(stage.plan, stage, planned.stages[index]));
    } else [input, steps] = [through(stage, owning(output()), job), []];
  }
  if (last instanceof Sink) {
    if (last.plan.prepare && job.options.cluster === undefined) steps.push(await open(last.plan.prepare, last));
    const step = await open(last.plan.format, last);
    steps.push(step);
    const target = await attempts.open(last.plan, job);
    for await (const bytes of output()) {
      if (bytes instanceof Uint8Array) await target.write(target.borrows ? bytes : owned(bytes));
    }
    job.throwIfOver();
    attempts.settle();
    return target.commit();
  }
  if (typeof last === "function") return resultOf(called(last, owning(output()), job));
  if (isWritable(last) && !isOwn(last)) return pipeline(owning(output()), last, { signal: job.signal });
  if (last instanceof WritableStream) {
    return pipeline(owning(output()), Writable.fromWeb(last, { objectMode: true }), { signal: job.signal });
  }
  throw badOption("a job must end in a sink, a writable stream, or a function such as collect().");
}

/** An early filter brings in the expressions, which a job without one need not load. */
async function earlyPlan(filter: EarlyFilter): Promise<Plan> {
  return (await import("./planner/early-filter.js")).earlyFilter(filter);
}

/** Copies borrowed items as they leave weir's own steps. */
async function* owning(items: AsyncIterable<unknown>): AsyncGenerator<unknown> {
  for await (const item of items) yield ownedItem(item);
}

/** A foreign stream may fail before it is read, as when a file cannot be opened while a join reads its right side. */
function failureOf(stream: Stream): Promise<never> {
  return new Promise((_, reject) => {
    // An early exit destroys the streams before it, which is no failure.
    stream.on("error", (error) => ["ABORT_ERR", "ERR_STREAM_PREMATURE_CLOSE"].includes(error?.code) || reject(error));
  });
}

/** A last function has a result, or is a generator, which does its work only if it is read. */
async function resultOf(returned: unknown): Promise<unknown> {
  if (!isAsyncIterable(returned)) return returned;
  for await (const _ of returned);
  return undefined;
}

/** Calls a function stage as `pipeline()` does. */
function called(stage: CallableFunction, input: AsyncIterable<unknown>, { signal }: Job): unknown {
  const result: unknown = Reflect.apply(stage, undefined, [input, { signal }]);
  if (typeof result !== "function" && !(isOwn(result) && stage.length === 0)) return result;
  const name = stage.name || "a function";
  throw badOption(`${name} makes a stage, and is not one. Call it, and put its result in the list.`);
}

function through(stage: unknown, input: AsyncIterable<unknown>, job: Job): unknown {
  if (stage instanceof Parser) {
    // The reader checks that each chunk is bytes.
    const source = new Source(stage.planFor(input as AsyncIterable<Uint8Array>));
    return source.on("warning", (warning) => stage.emit("warning", warning));
  }
  if (typeof stage === "function") {
    const output = called(stage, input, job);
    if (isAsyncIterable(output)) return output;
    // An async function may yet fail, and that must not go unhandled.
    Promise.resolve(output).catch(() => {});
    const reason =
      "a function before the last stage must be an async generator. For a function of each batch, use mapBatches.";
    throw badOption(reason);
  }
  if (isWebPair(stage)) return through(Duplex.fromWeb(stage, { objectMode: true }), input, job);
  if (!(isWritable(stage) && isAsyncIterable(stage))) {
    throw badOption("between its first and last stage, a job takes stages, duplex streams and functions.");
  }
  // A failure destroys the stream, and so surfaces where it is read.
  pipeline(input, stage, { signal: job.signal }).catch(() => {});
  return stage;
}

/** By shape, since an HTTP response and the streams of `readable-stream` are no instances of `Writable`. */
function isWritable(value: unknown): value is NodeJS.WritableStream {
  return typeof value === "object" && value !== null && "write" in value && "end" in value && "on" in value;
}

function isWebPair(value: unknown): value is WebPair {
  return typeof value === "object" && value !== null && "readable" in value && value.readable instanceof ReadableStream;
}

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.asyncIterator in value;
}

/** Whether a stage is a stream that is not weir's, other than stdout and stderr, which outlive any job. */
function isForeign(stage: unknown): stage is Stream & { destroy?(): void } {
  return stage instanceof Stream && !isOwn(stage) && stage !== process.stdout && stage !== process.stderr;
}

function isOwn(stage: unknown): stage is Source | Stage | Parser | Sink {
  return stage instanceof Source || stage instanceof Stage || stage instanceof Parser || stage instanceof Sink;
}
