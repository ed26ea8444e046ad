// The entry point of a worker thread: it copies a job's lead, and runs the pieces that it is sent through the copy.
import { parentPort, workerData } from "node:worker_threads";
import { Context } from "../stream/context/context.js";
import { MemoryBudget } from "../stream/context/memory.js";
import { copySteps, LeadCopy } from "./copy.js";
import { Lead, type Outcome } from "./lead.js";
import { kilobytesOf, type SentOutcome, sendable } from "./messages.js";
import type { Report, Request, Setup } from "./threads/protocol.js";

/** Results are posted in lots of about this many kilobytes, and a thread waits while a few lots lie unused. */
const LOT = 1 << 10;
const MOST_BACKLOG = 4 * LOT;

/** The kilobytes that this thread has posted and the main one has not used yet. It waits while they are many. */
const unused: Int32Array = workerData;
const post = (report: Report) => parentPort?.postMessage(report);

parentPort?.once("message", async ({ blueprint, memory, scratch }: Setup) => {
  const context = new Context({ budget: new MemoryBudget(memory), scratch });
  const steps = await copySteps(blueprint, context).catch(() => undefined);
  const lead = steps && new Lead(steps);
  if (lead) {
    const copy = new LeadCopy(lead, blueprint.batchSize);
    parentPort?.on("message", (request: Request) =>
      report(request.kind === "drain" ? lead.drain() : copy.work(request)),
    );
  }
  post({ kind: "ready", isAble: lead?.isSound === true });
});
post({ kind: "loaded" });

function report(all: Iterable<Outcome>): void {
  let outcomes: SentOutcome[] = [];
  let kilobytes = 0;
  for (const outcome of all) {
    outcomes.push(sendable(outcome));
    kilobytes += kilobytesOf(outcome);
    if (kilobytes < LOT && outcome.kind !== "end" && outcome.kind !== "error") continue;
    let backlog = Atomics.add(unused, 0, kilobytes) + kilobytes;
    post({ kind: "outcomes", outcomes, kilobytes });
    [outcomes, kilobytes] = [[], 0];
    for (; backlog > MOST_BACKLOG; backlog = Atomics.load(unused, 0)) Atomics.wait(unused, 0, backlog);
  }
}
