import { firstRows } from "../../columns/arrays/rows.js";
import { Batch } from "../../columns/batch/batch.js";
import { columnOrMissing } from "../../columns/batch/concat-batches.js";
import { distinctIds } from "../../columns/hash/value-table.js";
import { CodedColumn } from "../../columns/vectors/coded-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { repeatedRow, vectorFrom } from "../../columns/vectors/vector.js";
import { errorAt, pointingAt } from "../syntax/span.js";
import type { Evaluator } from "./arguments.js";
import { Arguments } from "./arguments.js";
import type { Call, Constant, Expression } from "./expression.js";
import { isImpure, soleInput } from "./expression.js";
import type { ScalarFunction } from "./function-kinds.js";
import { isScalarCall } from "./function-kinds.js";

/** Evaluates expressions over some rows, a column at a time, and each of them once. */
export class Scope implements Evaluator {
  private readonly known = new Map<Expression, Column>();

  private constructor(
    readonly length: number,
    /** The values of a column, or of an aggregate or a window. */
    private readonly input: (leaf: Expression) => Column,
    readonly kind: Evaluator["kind"] = "batch",
    readonly names: readonly string[] = [],
  ) {}

  static of(batch: Batch): Scope {
    const input = (leaf: Expression) =>
      leaf.kind === "column" ? columnOrMissing(batch, leaf.name) : NumberVector.missing(batch.length);
    return new Scope(batch.length, input, "batch", batch.names);
  }

  /** Supplies the result of an aggregate or a window. */
  define(expression: Expression, column: Column): void {
    this.known.set(expression, column);
  }

  evaluate(expression: Expression): Column {
    let column = this.known.get(expression);
    if (column === undefined) {
      if (expression.kind === "constant") column = this.constantRows(expression, () => constantColumn(expression));
      else column = isScalarCall(expression) ? this.apply(expression) : this.input(expression);
      this.known.set(expression, column);
    }
    return column;
  }

  constant(expression: Expression): unknown {
    return valueOnce(expression).get(0);
  }

  /** A scope over some of these rows. */
  take(rows: Int32Array): Scope {
    const scope = new Scope(rows.length, (leaf) => this.evaluate(leaf).take(rows), "chosen", this.names);
    for (const [expression, column] of this.known)
      if (isImpure(expression)) scope.define(expression, column.take(rows));
    return scope;
  }

  /**
   * A constant is computed once. For text the repeated rows are cached too, and each batch takes as many as it needs.
   */
  private constantRows(expression: Expression, value: () => Column): Column {
    const { length } = this;
    const known = constants.get(expression) ?? { one: value() };
    constants.set(expression, known);
    if (!(known.one instanceof StringVector) || length > MOST_KEPT_ROWS) return repeatedRow(known.one, length);
    if (known.rows === undefined || known.rows.length < length) known.rows = repeatedRow(known.one, length);
    return known.rows.window(0, length);
  }

  /** A call whose only input is pooled or categorical runs on one row for each code in use. */
  private apply(call: Call<ScalarFunction>): Column {
    const source = this.kind === "entries" ? undefined : soleInput(call);
    const column = source === undefined || source === "none" ? undefined : this.evaluate(source);
    if (column instanceof CodedColumn) {
      const { used, rows } = usedCodes(column);
      return new Scope(used.length, () => used, "entries").evaluate(call).take(rows);
    }
    if (source === "none" && this.length > 1) return this.constantRows(call, () => valueOnce(call));
    return pointingAt(call.span, () => call.callee.apply(new Arguments(call, this)));
  }
}

const constants = new WeakMap<Expression, { readonly one: Column; rows?: Column }>();
const MOST_KEPT_ROWS = 1 << 16;

const ONE_ROW = new Batch([], [], 1);

/** The one row that an expression without inputs gives. */
export function valueOnce(expression: Expression): Column {
  return Scope.of(ONE_ROW).evaluate(expression);
}

/** One row for each distinct code of a column, and where each row's code stands among them. */
function usedCodes(column: CodedColumn): { used: Column; rows: Int32Array } {
  const { ids, count } = distinctIds(new NumberVector("int", new Float64Array(column.codes)));
  return { used: column.take(firstRows(ids, 0, count)), rows: ids };
}

function constantColumn({ value, isFloat, span }: Constant): Column {
  if (
    typeof value !== "function" &&
    (typeof value !== "object" || value === null || Array.isArray(value) || value instanceof Date)
  )
    return vectorFrom([value], isFloat ? "float" : undefined);
  throw errorAt(span, "TYPE_MISMATCH", "a value is needed here: a number, text, a bool, a list or null.");
}
