import type { Column } from "../columns/column.js";
import type { Accumulator } from "./aggregates/accumulator.js";
import type { Arguments } from "./arguments.js";
import { type Span, textAt } from "./span.js";
import type { Reordering } from "./windows/reordered.js";
import type { Running } from "./windows/window.js";

/** An expression whose names have been resolved. A result that is used again is the same object, and is computed once. */
export type Expression = ColumnReference | Constant | Call;

/** A call whose result depends on other rows of the group. */
export type GroupCall = Call<AggregateFunction | WindowFunction>;

export interface ColumnReference {
  readonly kind: "column";
  readonly name: string;
  readonly span: Span;
}

/** A literal or a parameter. Arrays, objects and regular expressions are constants too. */
export interface Constant {
  readonly kind: "constant";
  readonly value: unknown;
  /** Set for `2.0`, which JS cannot tell from `2`. */
  readonly isFloat?: boolean;
  readonly span: Span;
}

export interface Call<Callee extends AnyFunction = AnyFunction> {
  readonly kind: "call";
  readonly callee: Callee;
  readonly args: readonly Expression[];
  readonly span: Span;
  /** Whether an aggregate or a window leaves missing values out. */
  readonly skipsMissing?: boolean;
}

export type AnyFunction = ScalarFunction | AggregateFunction | WindowFunction;

/** What help and the manual say of a function. */
export interface Documented {
  /** As in `round(x, digits?)` or `concat(a, ...)`. It gives the name and the number of arguments as well. */
  readonly signature: string;
  readonly description: string;
}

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

/** One that is `running` streams. One with a `reordering` needs later rows, so its input is held. */
export type WindowFunction = Documented &
  ({ running(args: Arguments): Running } | { reordering(args: Arguments): Reordering; readonly isImpure?: boolean });

export function callTo<Callee extends AnyFunction>(
  callee: Callee,
  args: readonly Expression[],
  span: Span,
  skipsMissing = false,
): Call<Callee> {
  return { kind: "call", callee, args, span, skipsMissing };
}

export function isScalarCall(expression: Expression): expression is Call<ScalarFunction> {
  return expression.kind === "call" && "apply" in expression.callee;
}

export function isAggregateCall(expression: Expression): expression is Call<AggregateFunction> {
  return expression.kind === "call" && "accumulator" in expression.callee;
}

export function isGroupCall(expression: Expression): expression is GroupCall {
  return expression.kind === "call" && !("apply" in expression.callee);
}

/** Whether it calls a function of the user's, which must see each row or group just once. */
export function isImpure(expression: Expression): boolean {
  return expression.kind === "call" && "isImpure" in expression.callee;
}

/** The distinct parts of some expressions, each after its arguments. `enters` can keep the walk out of a call. */
export function partsInOrder(roots: readonly Expression[], enters = (_call: Expression) => true): Expression[] {
  const parts = new Set<Expression>();
  const visit = (part: Expression) => {
    if (parts.has(part)) return;
    if (part.kind === "call" && enters(part)) part.args.forEach(visit);
    parts.add(part);
  };
  roots.forEach(visit);
  return [...parts];
}

/** What messages call an expression. */
export function labelOf(expression: Expression): string {
  return expression.kind === "column" && !expression.name.startsWith(HIDDEN)
    ? expression.name
    : textAt(expression.span);
}

/** Starts the name of a column that one step of a verb computes for the next. No file can hold such a name. */
export const HIDDEN = "\ud800step";
