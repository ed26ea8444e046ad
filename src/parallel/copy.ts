import { unpack } from "../columns/batch/pack.js";
import { asBuffer } from "../columns/bytes/byte-buffer.js";
import { quoted, WeirError } from "../errors/weir-error.js";
import * as sinks from "../sinks/index.js";
import { CONDENSE } from "../sinks/typed/condense.js";
import { parseTask, type Task } from "../sources/tasks.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { Plan } from "../stream/operator.js";
import * as transforms from "../transforms/index.js";
import type { Blueprint, StepBlueprint } from "./blueprint.js";
import { Lead, type Outcome, type Step } from "./lead.js";
import type { Order } from "./messages.js";

/** A copy of a job's lead, on a worker thread or another machine. */
export class LeadCopy {
  private task: Task | undefined;

  constructor(
    readonly lead: Lead,
    private readonly batchSize: number,
  ) {}

  /** Orders must come as one `OrderWriter` wrote them. */
  work(order: Order): Iterable<Outcome> {
    if (order.kind === "batch") {
      return this.lead.work(() => ({ batch: unpack(order.batch), notes: undefined }), order.index, this.batchSize);
    }
    const task = { ...this.task, ...order.changes, bytes: asBuffer(order.bytes) } as Task;
    this.task = task;
    return this.lead.work(() => parseTask(task), order.index, this.batchSize);
  }
}

/** Makes the steps again, and brings them to where the originals stood after their first batch. */
export async function copySteps(blueprint: Blueprint, parent: Context): Promise<Step[]> {
  const { batchSize, params } = blueprint;
  const steps: Step[] = [];
  for (const step of blueprint.steps) {
    const plan = planFrom(step);
    const context = parent.child({ ...parent.settings, batchSize, params });
    const operator = await plan.create(context);
    if (step.side) operator.side?.adopt?.({ ...step.side, table: unpack(step.side.table) });
    steps.push({ plan, operator, context });
  }
  // What these batches give, such as a header, the originals have given already.
  Array.from(new Lead(steps).push(unpack(blueprint.primer)));
  if (blueprint.sample.length > 0 && !new Lead(steps).isSound) {
    Array.from(new Lead(steps).push(unpack(blueprint.sample)));
    Array.from(new Lead(steps).partial?.drain() ?? []);
  }
  return steps;
}

/** Calls the library function that made a plan. Only verbs and formatters can be named, and none of them opens a file. */
function planFrom({ verb, args, side }: StepBlueprint): Plan<unknown> {
  if (verb === CONDENSE.verb) return CONDENSE;
  const functions: Readonly<Record<string, unknown>> = verb.startsWith("format") ? sinks : transforms;
  const make = Object.hasOwn(functions, verb) ? functions[verb] : undefined;
  const stage = typeof make === "function" ? make(...(side ? [[], ...args] : args)) : undefined;
  if (stage instanceof Stage && (side === undefined) === (stage.plan.side === undefined)) return stage.plan;
  throw new WeirError("WORKER", `${quoted(verb)} cannot run on a worker.`);
}
