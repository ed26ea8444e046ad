// The entry point of a worker thread: it copies a job's lead, and runs the pieces that it is sent through the copy.
import { parentPort, workerData } from "node:worker_threads";
import { Context } from "../stream/context.js";
import { MemoryBudget } from "../stream/memory.js";
import { copySteps, LeadCopy } from "./copy.js";
import { Lead, type Outcome } from "./lead.js";
import { kilobytesOf, type SentOutcome, sendable } from "./messages.js";
import type { Report, Request, Setup } from "./threads/protocol.js";

/** Results are posted in lots of about this many kilobytes, and a thread waits while a few lots lie unused. */
const LOT = 1 << 10;
const MOST_BACKLOG = 4 * LOT;

const setup: Setup = workerData;
const post = (report: Report) => parentPort?.postMessage(report);

const context = new Context({ budget: new MemoryBudget(setup.memory), scratch: setup.scratch });
const lead = await copySteps(setup.blueprint, context).then(
  (steps) => new Lead(steps),
  () => undefined,
);
if (lead) {
  const copy = new LeadCopy(lead, setup.blueprint.batchSize);
  parentPort?.on("message", (request: Request) => report(request.kind === "drain" ? lead.drain() : copy.work(request)));
}
post({ kind: "ready", isAble: lead?.isSound === true });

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
