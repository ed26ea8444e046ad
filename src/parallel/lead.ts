import { type Batch, slices } from "../columns/batch/batch.js";
import { advise } from "../errors/advice.js";
import { WeirError } from "../errors/weir-error.js";
import type { Context, Notice } from "../stream/context/context.js";
import { checkBatch } from "../stream/driver.js";
import type { Mergeable, Operator, Plan } from "../stream/operator.js";
import type { Block, Parsed } from "../stream/source-plan.js";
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
export type Outcome<Item = unknown> =
  | { readonly kind: "parsed"; readonly notes: unknown; readonly rows: number }
  | { readonly kind: "notice"; readonly step: number; readonly notice: Notice }
  | { readonly kind: "item"; readonly item: Item }
  | { readonly kind: "error"; readonly error: unknown }
  | { readonly kind: "end" };

/** Where the notes on a piece go. */
export type Accept = Block["accept"] | undefined;

/** All of a piece that has to be kept while a copy works on it. */
export function acceptOf(piece: Batch | Block): Accept {
  return "accept" in piece ? piece.accept : undefined;
}

/** Rows are numbered from the index of their piece times this, so that any thread can number those of any piece. */
const PIECE_SPAN = 2 ** 30;

/**
 * The first steps of a job, as far as copies of them can share the input: any that are row-wise, and then perhaps one
 * whose state can be merged. Each thread, or each task on a cluster, has one.
 */
export class Lead {
  readonly partial: Mergeable | undefined;

  /** The position of the next row that reaches the last step. */
  private position = 0;

  constructor(readonly steps: readonly Step[]) {
    const last = steps.at(-1)?.operator;
    this.partial = last?.rowWise ? undefined : last?.partial;
  }

  /** The lead of steps that have each had their first batch, unless one before them is holding it. */
  static of(steps: readonly Step[]): Lead {
    let count = 0;
    while (count < steps.length && steps[count].operator.rowWise && isPortable(steps[count])) count++;
    const next = steps.at(count);
    return new Lead(steps.slice(0, next?.operator.partial && isPortable(next) ? count + 1 : count));
  }

  /** Whether the steps can still be shared. */
  get isSound(): boolean {
    return this.steps.every(({ operator }) => operator.rowWise || (this.partial && operator.partial));
  }

  /** Runs one piece through the steps, lazily. Nothing escapes it: warnings and a failure are among the outcomes. */
  work(parse: () => Parsed, index: number, batchSize: number): Generator<Outcome> {
    return this.contained(this.itemsOf(parse, index, batchSize));
  }

  /** Ends a copy. Its mergeable state, if it has any, comes as items. */
  drain(): Generator<Outcome> {
    return this.contained(this.lastItems());
  }

  /** Takes an outcome from a copy, in its turn, as if these steps had met it. It gives the rows that were read. */
  take(outcome: Exclude<Outcome, { kind: "item" | "end" }>, accept: Accept): number {
    if (outcome.kind === "error") throw outcome.error;
    if (outcome.kind === "parsed") {
      accept?.(outcome.notes);
      return outcome.rows;
    }
    this.steps[outcome.step].context.replay(outcome.notice);
    return 0;
  }

  /** What the steps give for one batch. */
  *push(batch: Batch, from = 0): Iterable<unknown> {
    if (from === this.steps.length) yield batch;
    else if (from + 1 < this.steps.length) {
      for (const item of this.steps[from].operator.push(batch)) yield* this.push(checkBatch(item), from + 1);
    } else {
      this.position += batch.length;
      yield* this.steps[from].operator.push(batch);
    }
  }

  private *itemsOf(parse: () => Parsed, index: number, batchSize: number): Generator<Outcome> {
    const { batch, notes } = parse();
    yield { kind: "parsed", notes, rows: batch.length };
    this.position = index * PIECE_SPAN;
    this.partial?.seek(this.position);
    for (const slice of slices(batch, batchSize)) for (const item of this.push(slice)) yield { kind: "item", item };
    const isNumbered = this.position <= Math.min((index + 1) * PIECE_SPAN, Number.MAX_SAFE_INTEGER);
    if (!this.isSound || (this.partial && !isNumbered))
      throw new WeirError("WORKER", `this input has to be read in order. Use ${advise("threads", 1)}.`);
  }

  private *lastItems(): Generator<Outcome> {
    // Row-wise steps have no last rows, but may have a last warning.
    for (const { operator } of this.steps) if (operator.rowWise) Array.from(operator.finish?.() ?? []);
    for (const item of this.partial?.drain() ?? []) yield { kind: "item", item };
  }

  private *contained(items: Generator<Outcome>): Generator<Outcome> {
    for (let isDone = false; !isDone; ) {
      const outcomes: Outcome[] = [];
      this.divertNotices(outcomes);
      try {
        const next = items.next();
        isDone = next.done === true;
        outcomes.push(next.done ? { kind: "end" } : next.value);
      } catch (error) {
        isDone = true;
        outcomes.push({ kind: "error", error });
      }
      this.divertNotices(undefined);
      yield* outcomes;
    }
  }

  private divertNotices(outcomes: Outcome[] | undefined): void {
    for (const [step, { context }] of this.steps.entries()) {
      context.diversion = outcomes && ((notice) => outcomes.push({ kind: "notice", step, notice }));
    }
  }
}

/** Whether a step can be made again elsewhere. */
export function isPortable({ plan, operator, context }: Step): boolean {
  return isData([plan.args, context.params]) && (plan.side === undefined || operator.side?.share !== undefined);
}
