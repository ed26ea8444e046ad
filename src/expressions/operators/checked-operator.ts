import type { Batch } from "../../columns/batch/batch.js";
import { textBehind } from "../../columns/text/text-column.js";
import type { Context } from "../../stream/context/context.js";
import { drive, type Mergeable, mayBorrow, type Operator } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { isValueError } from "../core/arguments.js";
import type { Expression } from "../core/expression.js";
import { isImpure, partsInOrder } from "../core/expression.js";
import { isAggregateCall } from "../core/function-kinds.js";
import { isWorthWaitingFor, NeedsText } from "../core/late-types.js";
import { CommittedColumns } from "./committed-columns.js";

/** A verb's expressions, resolved against the columns of its input. */
export interface Bound {
  /** The columns whose values it looks at. */
  readonly inspected: readonly string[];
  readonly expressions?: readonly Expression[];
  /** Sees each batch, to tell if its selectors would now choose other columns. */
  watch?(batch: Batch): void;
  /** With `isTrial`, the operator gets no rows, and must call none of a user's functions. */
  create(context: Context, isTrial: boolean): Operator;
}

/** The wait for a late value ends here, so that a plain mistake is reported on an endless input too. */
const MOST_ROWS_HELD = 2_000_000;

/**
 * The operator of a verb that takes expressions. It binds them against the first batch, and checks their types by a
 * trial on no rows, so that a mistake is reported before any row is processed. Where the check depends on a value that
 * may yet come, it holds rows until then: `ref == "K9"` is a mistake only if `ref` stays a number, and a column of `NA`
 * is text only if no number follows.
 */
export class CheckedOperator implements Operator, Mergeable {
  private running: { operator: Operator; columns: CommittedColumns; watch: Bound["watch"] } | undefined;
  private held: BatchStore | undefined;
  private hasWaited = false;
  private position = 0;

  constructor(
    private readonly bind: (batch: Batch) => Bound,
    private readonly spreads: "rowWise" | "partial" | undefined,
    private readonly context: Context,
  ) {}

  get rowWise(): boolean {
    return this.spreads === "rowWise" && !this.hasWaited && (this.running?.operator.rowWise ?? true);
  }

  get partial(): Mergeable | undefined {
    const merges = this.running === undefined || this.running.operator.partial !== undefined;
    return this.spreads === "partial" && !this.hasWaited && merges ? this : undefined;
  }

  get partitioner(): Operator["partitioner"] {
    const operator = this.partial && this.running?.operator;
    return operator?.partitioner?.bind(operator);
  }

  /** The first batch cannot be borrowed, since the binder keeps it. */
  get borrows(): boolean {
    return this.running !== undefined && mayBorrow(this.running.operator);
  }

  get hasMostlyDistinctKeys(): boolean | undefined {
    return this.running?.operator.partial?.hasMostlyDistinctKeys;
  }

  seek(position: number): void {
    this.position = position;
    this.running?.operator.partial?.seek(position);
  }

  drain(): Iterable<Batch> {
    return this.running?.operator.partial?.drain() ?? [];
  }

  absorb(state: Batch): void {
    if (!this.running?.operator.partial) throw new Error("an operator needs a batch of input before it can absorb");
    this.running.operator.partial.absorb(state);
  }

  push(batch: Batch): Iterable<Batch> {
    if (this.running) {
      this.running.watch?.(batch);
      return this.running.operator.push(this.running.columns.commit(batch));
    }
    if (this.held === undefined && this.start(batch, false)) return this.push(batch);
    this.hasWaited = true;
    this.held ??= new BatchStore(this.context);
    this.held.add(batch);
    return this.start(this.held.empty, this.held.rows > MOST_ROWS_HELD) ? this.release() : [];
  }

  *finish(): Iterable<Batch> {
    if (this.held !== undefined && this.start(this.held.empty, true)) yield* this.release();
    yield* this.running?.operator.finish?.() ?? [];
  }

  /** Binds, checks and starts the operator. Returns false while the types of `sample` are undecided. */
  private start(sample: Batch, isLast: boolean): boolean {
    const bound = this.bind(sample);
    const columns = new CommittedColumns(bound.inspected, bound.expressions ?? [], this.context);
    columns.commitTypes(sample);
    const isUndecided = (name: string) =>
      sample.has(name) && isWorthWaitingFor(sample.column(name)) && textBehind(sample.column(name))?.isBlank;
    if (!isLast && bound.inspected.some(isUndecided)) return false;
    const trial = this.context.silent();
    try {
      Array.from(drive(bound.create(trial, true), [sample.slice(0, 0)]));
    } catch (error) {
      if (error instanceof NeedsText && !isLast) return false;
      // A value made up for no rows, such as a count of 0, says nothing of the real ones.
      if (!isValueError(error)) {
        // The job may look further for types that would do, and has to know which columns are compared.
        columns.commit(sample);
        throw error;
      }
    } finally {
      trial.close();
    }
    this.running = {
      operator: bound.create(this.context, false),
      columns,
      watch: bound.watch,
    };
    this.running.operator.partial?.seek(this.position);
    return true;
  }

  private *release(): Iterable<Batch> {
    const { held } = this;
    this.held = undefined;
    for (const batch of held?.batches() ?? []) yield* this.push(batch);
    held?.clear();
  }
}

/** The columns whose values some expressions look at, as opposed to moving them as they are. */
export function inspectedColumns(roots: readonly Expression[]): string[] {
  const names = partsInOrder(roots).flatMap((part) => {
    if (
      part.kind !== "call" ||
      isImpure(part) ||
      (isAggregateCall(part) && part.callee.missing === "kept" && !part.skipsMissing)
    )
      return [];
    return part.args.flatMap((arg) => (arg.kind === "column" ? [arg.name] : []));
  });
  return [...new Set(names)];
}
