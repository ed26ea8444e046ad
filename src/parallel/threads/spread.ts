import { Batch } from "../../columns/batch/batch.js";
import { checkBatch } from "../../stream/driver.js";
import type { Block } from "../../stream/source-plan.js";
import { blueprintOf, stepBlueprint } from "../blueprint.js";
import type { Job } from "../job.js";
import { type Accept, acceptOf, type Lead, type Outcome } from "../lead.js";
import { kilobytesOf } from "../messages.js";
import type { ThreadPool, Ticket } from "./thread-pool.js";

/** How far the main thread may get ahead of the oldest unfinished piece, for each thread. */
const PIECES_IN_FLIGHT = 5;
/** How many kilobytes of results it computes for a piece whose turn has not come. */
const KILOBYTES_AHEAD = 2 << 10;

/**
 * Runs pieces of input through a lead on several threads, and gives the results in input order. The main thread reads,
 * deals the pieces out, and takes one itself whenever the others have their hands full.
 */
export class Spread {
  /** What the other threads may hold of the budget: their share of mergeable state, and their own of second inputs. */
  private readonly othersBytes: number;
  private readonly queue: { ticket: Ticket; accept?: Accept }[] = [];

  constructor(
    private readonly pool: ThreadPool,
    private readonly lead: Lead,
    first: Batch,
    latest: Batch,
    private readonly job: Job,
  ) {
    const { context } = job;
    const { budget } = context;
    const copyBytes = lead.steps.reduce((bytes, { operator }) => bytes + (operator.side?.share?.().ownBytes ?? 0), 0);
    const room = Math.max(budget.limit - budget.held, 0);
    const threads =
      job.isEager || copyBytes === 0 ? job.threads : Math.min(job.threads, 1 + Math.floor(room / copyBytes));
    this.othersBytes = (threads - 1) * (copyBytes + (lead.partial ? budget.limit / threads : 0));
    const steps = lead.steps.map((step) => stepBlueprint(step));
    pool.assign(threads - 1, {
      blueprint: blueprintOf(steps, first, latest, context),
      memory: budget.limit / threads,
      scratch: context.settings.scratch,
    });
  }

  /** What the lead gives for the rest of the input. A lead that ends in a mergeable step has absorbed it instead. */
  async *over(pieces: AsyncIterator<Batch | Block>, firstIndex: number): AsyncGenerator<unknown> {
    const { pool, queue, job, lead } = this;
    const othersShare = job.context.lease();
    othersShare.hold(this.othersBytes);
    try {
      while (job.isEager && pool.isStarting) await pool.news();
      for (let index = firstIndex; ; index++) {
        const next = this.meanwhile(pieces);
        // A live pipe may be silent for long, and what has been read must flow meanwhile.
        while (next.result === undefined) {
          await (queue.length > 0 ? Promise.race([next.arrived, pool.news()]) : next.arrived);
          yield* this.ready();
        }
        if (next.result === "end") break;
        queue.push({ ticket: this.start(next.result, index), accept: acceptOf(next.result) });
        yield* this.ready();
        while (queue.length >= PIECES_IN_FLIGHT * job.threads) yield* await this.waitForMore();
      }
      while (queue.length > 0) yield* await this.waitForMore();
      queue.push(...pool.drain().map((ticket) => ({ ticket })));
      while (queue.length > 0) for (const state of await this.waitForMore()) lead.partial?.absorb(checkBatch(state));
    } finally {
      pool.close();
      othersShare.hold(0);
    }
  }

  /** Asks for the next piece. A failure to read takes its turn after the pieces before it, as it would on one thread. */
  private meanwhile(pieces: AsyncIterator<Batch | Block>) {
    const next: { result?: Batch | Block | "end"; arrived: Promise<void> } = {
      arrived: pieces.next().then(
        ({ done, value }) => {
          next.result = done ? "end" : value;
        },
        (error) => {
          this.queue.push({ ticket: () => ({ kind: "error", error }) });
          next.result = "end";
        },
      ),
    };
    return next;
  }

  private start(piece: Batch | Block, index: number): Ticket {
    const ticket = this.pool.offer(piece, index);
    if (ticket) return ticket;
    const parse = () => (piece instanceof Batch ? { batch: piece, notes: undefined } : piece.parse());
    return ahead(this.lead.work(parse, index, this.job.context.batchSize));
  }

  private async waitForMore(): Promise<Iterable<unknown>> {
    const [head] = this.queue;
    const outcome = head.ticket();
    if (outcome === undefined) await this.pool.news();
    return this.ready(outcome);
  }

  /** The items that are next in order and at hand. */
  private *ready(first?: Outcome): Iterable<unknown> {
    const { queue } = this;
    for (let outcome = first ?? queue[0]?.ticket(); outcome !== undefined; outcome = queue[0]?.ticket()) {
      if (outcome.kind === "item") yield outcome.item;
      else if (outcome.kind === "end") queue.shift();
      else this.job.advance(this.lead.take(outcome, queue[0].accept));
    }
  }
}

/** Works a piece off now, unless its results are many, as those of a cross join are. The rest waits for its turn. */
function ahead(outcomes: Generator<Outcome>): Ticket {
  const known: Outcome[] = [];
  for (let kilobytes = 0; kilobytes < KILOBYTES_AHEAD; ) {
    const next = outcomes.next();
    if (next.done) break;
    known.push(next.value);
    kilobytes += kilobytesOf(next.value);
  }
  known.reverse();
  return () => known.pop() ?? outcomes.next().value;
}
