// The entry point of a worker thread: it copies a job's lead, and runs the pieces that it is sent through the copy.
import { parentPort, workerData } from "node:worker_threads";
import { asBuffer } from "../columns/byte-buffer.js";
import { unpack } from "../columns/pack.js";
import { parseTask, type Task } from "../sources/tasks.js";
import { Context } from "../stream/context.js";
import { MemoryBudget } from "../stream/memory.js";
import { Lead, type Outcome, type Step } from "./lead.js";
import { planFrom } from "./portable.js";
import { kilobytesOf, type Order, type Report, type SentOutcome, type Setup, sendable } from "./threads/messages.js";

/** Results are posted in lots of about this many kilobytes, and a thread waits while a few lots lie unused. */
const LOT = 1 << 10;
const MOST_BACKLOG = 4 * LOT;

const setup: Setup = workerData;
const post = (report: Report) => parentPort?.postMessage(report);

const lead = await copyLead().catch(() => undefined);
if (lead) serve(lead);
post({ kind: "ready", isAble: lead !== undefined });

async function copyLead(): Promise<Lead | undefined> {
  const { memory, scratch, batchSize, params } = setup;
  const root = new Context({ budget: new MemoryBudget(memory), scratch, batchSize, params });
  const steps: Step[] = [];
  for (const [index, portable] of setup.plans.entries()) {
    const plan = planFrom(portable);
    const context = root.child();
    const operator = await plan.create(context);
    const side = setup.sides[index];
    if (side) operator.side?.adopt?.({ ...side, table: unpack(side.table) });
    steps.push({ plan, operator, context });
  }
  // What the first batch gives, such as a header, the original has given already.
  Array.from(new Lead(steps).push(unpack(setup.primer)));
  if (Lead.of(steps).steps.length < steps.length) {
    Array.from(new Lead(steps).push(unpack(setup.sample)));
    Array.from(new Lead(steps).partial?.drain() ?? []);
  }
  const lead = Lead.of(steps);
  return lead.steps.length === steps.length ? lead : undefined;
}

function serve(lead: Lead): void {
  let task: Task;
  parentPort?.on("message", (order: Order) => {
    if (order.kind === "drain") report(lead.drain());
    else if (order.kind === "batch") {
      report(lead.work(() => ({ batch: unpack(order.batch), notes: undefined }), order.index, setup.batchSize));
    } else {
      task = { ...task, ...order.changes, bytes: asBuffer(order.changes.bytes) };
      report(lead.work(() => parseTask(task), order.index, setup.batchSize));
    }
  });
}

function report(all: Iterable<Outcome>): void {
  let outcomes: SentOutcome[] = [];
  let kilobytes = 0;
  for (const outcome of all) {
    outcomes.push(sendable(outcome));
    kilobytes += kilobytesOf(outcome);
    if (kilobytes < LOT && outcome.kind !== "end" && outcome.kind !== "error") continue;
    let backlog = Atomics.add(setup.backlog, 0, kilobytes) + kilobytes;
    post({ kind: "outcomes", outcomes, kilobytes });
    [outcomes, kilobytes] = [[], 0];
    for (; backlog > MOST_BACKLOG; backlog = Atomics.load(setup.backlog, 0)) Atomics.wait(setup.backlog, 0, backlog);
  }
}
