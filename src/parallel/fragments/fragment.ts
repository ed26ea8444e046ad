import { type Batch, slices } from "../../columns/batch/batch.js";
import { advise } from "../../errors/advice.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Block, Parsed } from "../../stream/blocks/source-plan.js";
import type { Context, Notice } from "../../stream/context/context.js";
import { checkBatch, Driver } from "../../stream/driver.js";
import type { Mergeable, Operator, Plan } from "../../stream/operator.js";
import { isData } from "./is-data.js";

/** A stage of a job, opened. */
export interface Step {
  readonly plan: Plan<unknown>;
  readonly operator: Operator<unknown>;
  readonly context: Context;
  /** Set once a cluster has given all of the step's results, so that the operator has none to add. */
  isReplaced?: boolean;
}

/** What happened to one piece of input, in the order that one thread working alone would have met it. */
export type WorkerEvent =
  | { readonly kind: "parsed"; readonly notes: unknown; readonly rows: number }
  | { readonly kind: "notice"; readonly step: number; readonly notice: Notice }
  | { readonly kind: "item"; readonly item: unknown }
  | { readonly kind: "error"; readonly error: unknown }
  | { readonly kind: "end" };

/** The callback that takes a piece's parse notes. */
export type Accept = Block["accept"] | undefined;

/** The only part of a piece that has to be kept while a worker processes it. */
export function acceptOf(piece: Batch | Block): Accept {
  return "accept" in piece ? piece.accept : undefined;
}

/** Rows are numbered from the index of their piece times this, so that any thread can number those of any piece. */
const PIECE_SPAN = 2 ** 30;

/**
 * Neighbouring steps whose copies can share their input: any that are row-wise, and then perhaps one whose state can be
 * merged. Each thread, or each task on a cluster, has its own copy.
 */
export class Fragment {
  readonly partial: Mergeable | undefined;
  private readonly drivers: readonly Driver<unknown>[];

  /** The position of the next row that reaches the last step. */
  private position = 0;

  constructor(readonly steps: readonly Step[]) {
    this.drivers = steps.map(({ plan, operator }) => new Driver(plan, operator));
    const last = steps.at(-1)?.operator;
    this.partial = last?.rowWise ? undefined : last?.partial;
  }

  /** The longest prefix of steps that can run in parallel. Call it after the first batch. */
  static of(steps: readonly Step[]): Fragment {
    let count = 0;
    while (count < steps.length && steps[count].operator.rowWise && isPortable(steps[count])) count++;
    const next = steps.at(count);
    return new Fragment(steps.slice(0, next?.operator.partial && isPortable(next) ? count + 1 : count));
  }

  /** The fragment without a last step whose partial states save no work, as threads pass rows at no cost. */
  get forThreads(): Fragment {
    return this.partial?.hasMostlyDistinctKeys ? new Fragment(this.steps.slice(0, -1)) : this;
  }

  /** Whether the steps can still run in parallel. */
  get canRunInParallel(): boolean {
    return this.steps.every(({ operator }) => operator.rowWise || (this.partial && operator.partial));
  }

  /** Runs the blocks of one piece through the steps, lazily. Warnings and a failure are among the events. */
  work(parse: () => Iterable<Parsed>, index: number, batchSize: number): Generator<WorkerEvent> {
    return this.captured(this.eventsOf(parse, index, batchSize));
  }

  /** Finishes a worker's copy. Its mergeable state, if it has any, comes as items. */
  drain(): Generator<WorkerEvent> {
    return this.captured(this.lastEvents());
  }

  /**
   * Replays a worker's event on the original steps, in input order. Returns the number of rows that it reports as read.
   */
  take(event: Exclude<WorkerEvent, { kind: "item" | "end" }>, accept: Accept): number {
    if (event.kind === "error") throw event.error;
    if (event.kind === "parsed") {
      accept?.(event.notes);
      return event.rows;
    }
    this.steps[event.step].context.replay(event.notice);
    return 0;
  }

  /** What the steps give for one batch. */
  *push(batch: Batch, from = 0): Iterable<unknown> {
    if (from === this.steps.length) return yield batch;
    const items = this.drivers[from].pushSync(batch);
    if (from + 1 < this.steps.length) for (const item of items) yield* this.push(checkBatch(item), from + 1);
    else {
      this.position += batch.length;
      yield* items;
    }
  }

  private *eventsOf(parse: () => Iterable<Parsed>, index: number, batchSize: number): Generator<WorkerEvent> {
    this.position = index * PIECE_SPAN;
    this.partial?.seek(this.position);
    for (const { batch, notes } of parse()) {
      yield { kind: "parsed", notes, rows: batch.length };
      for (const slice of slices(batch, batchSize)) for (const item of this.push(slice)) yield { kind: "item", item };
    }
    const isNumbered = this.position <= Math.min((index + 1) * PIECE_SPAN, Number.MAX_SAFE_INTEGER);
    if (!this.canRunInParallel || (this.partial && !isNumbered)) {
      throw new WeirError("WORKER", `this input has to be read in order. Use ${advise("threads", 1)}.`);
    }
  }

  private *lastEvents(): Generator<WorkerEvent> {
    // Row-wise steps have no last rows, but may have a last warning.
    for (const { operator } of this.steps) if (operator.rowWise) Array.from(operator.finish?.() ?? []);
    for (const item of this.partial?.drain() ?? []) yield { kind: "item", item };
  }

  /** Turns the notices and the failure of some work into events, and closes them with `end` or `error`. */
  private *captured(work: Generator<WorkerEvent>): Generator<WorkerEvent> {
    for (let isDone = false; !isDone; ) {
      const events: WorkerEvent[] = [];
      this.divertNotices(events);
      try {
        const next = work.next();
        isDone = next.done === true;
        events.push(next.done ? { kind: "end" } : next.value);
      } catch (error) {
        isDone = true;
        events.push({ kind: "error", error });
      }
      this.divertNotices(undefined);
      yield* events;
    }
  }

  private divertNotices(events: WorkerEvent[] | undefined): void {
    for (const [step, { context }] of this.steps.entries()) {
      context.noticeSink = events && ((notice) => events.push({ kind: "notice", step, notice }));
    }
  }
}

/** Whether a step can be rebuilt on another thread or machine. */
export function isPortable({ plan, operator, context }: Step): boolean {
  return isData([plan.args, context.params]) && (plan.side === undefined || operator.side?.share !== undefined);
}

/** The blocks of a range, each parsed when its turn comes. */
export function* parsedEach<Records>(blocks: Iterable<Records>, parse: (records: Records) => Parsed): Iterable<Parsed> {
  for (const records of blocks) yield parse(records);
}
