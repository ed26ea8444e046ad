import type { Validity } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import type { Ordering } from "../../columns/batch/ordering.js";
import type { Column } from "../../columns/vectors/column.js";
import type { Context } from "../../stream/context/context.js";
import type { Arguments } from "./arguments.js";
import type { Call, Documented, Expression } from "./expression.js";

/** A call whose result depends on other rows of the group. */
export type GroupCall = Call<AggregateFunction | WindowFunction>;

export type AnyFunction = ScalarFunction | AggregateFunction | WindowFunction;

export interface ScalarFunction extends Documented {
  /** Checks the types of the arguments and computes the result. On no rows, that is the type check. */
  apply(args: Arguments): Column;
  /** Set for a user's function, which must see every row, and cannot be run on a pool instead. */
  readonly isImpure?: boolean;
}

export interface AggregateFunction extends Documented {
  /** Checks the types of the arguments, and gives the columns to accumulate. */
  operands(args: Arguments): Column[];
  accumulator(args: Arguments): Accumulator;
  /**
   * By default a missing value makes the result missing, and the accumulator never sees one. It can instead be `kept`
   * like any value, be always `skipped`, or be `weighed` by three-valued logic.
   */
  readonly missing?: "kept" | "skipped" | "weighed";
}

/** A window function. One with `running` streams. One with `lookahead` needs later rows, so its input is held. */
export type WindowFunction = Documented &
  (
    | { running(args: Arguments): Running }
    | { lookahead(args: Arguments, context: Context): Lookahead; readonly isImpure?: boolean }
  );

export function isScalarCall(expression: Expression): expression is Call<ScalarFunction> {
  return expression.kind === "call" && "apply" in expression.callee;
}

export function isAggregateCall(expression: Expression): expression is Call<AggregateFunction> {
  return expression.kind === "call" && "accumulator" in expression.callee;
}

export function isGroupCall(expression: Expression): expression is GroupCall {
  return expression.kind === "call" && !("apply" in expression.callee);
}

/** Some rows, and the group that each is in. */
export interface GroupedRows {
  readonly groups: Int32Array;
  /** How many groups there are so far. */
  readonly size: number;
  /** Row i stood at `position + i` in the input, or at `position + offsets[i]` if rows were left out. */
  readonly position: number;
  readonly offsets?: Int32Array;
}

/**
 * The state of one aggregate for all groups. `state` gives it as columns with a row for each group, and `merge` takes
 * such rows in, in any order. Threads, spilling and keys that turn out equal all go through those two.
 */
export interface Accumulator {
  /** The rows and operands are borrowed. `valid` marks the rows that count, and is passed only with `takesMask`. */
  add(rows: GroupedRows, operands: readonly Column[], valid?: Validity): void;
  /** Whether `add` skips invalid rows by itself, which saves gathering the valid ones. */
  readonly takesMask?: boolean;
  state(size: number): Column[];
  merge(groups: Int32Array, size: number, state: readonly Column[]): void;
  finish(size: number): Column;
  /** Present if finishing a group can fail: clears a group whose result is not needed. */
  forget?(group: number): void;
  readonly byteLength: number;
  /** Releases the accumulator's heap memory at once. */
  free?(): void;
  /** Present if one group's state can outgrow memory: moves the state to disk. `state` cannot be called afterwards. */
  spill?(context: Context): void;
}

/** A window whose result depends on earlier rows only, so that it streams. */
export interface Running {
  next(rows: GroupedRows, args: Arguments): Column;
  readonly byteLength: number;
}

/** A window that must see every row first. The same rows then go through `replay()`, as often as needed. */
export interface Lookahead {
  observe(rows: GroupedRows, args: Arguments): void;
  replay(): Running;
}

/** How a window that looks ahead can see its rows. The batches have the columns `group`, `0`, `1` and so on for the operands, and `POSITION`. */
export interface Reordering {
  readonly ordering: Ordering;
  operands(args: Arguments): Column[];
  /** Gives each sorted row, or its `POSITION` at least, beside its result. */
  results(sorted: Iterable<Batch>): Iterable<{ rows: Batch; values: Column }>;
}
