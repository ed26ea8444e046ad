import { Batch } from "../columns/batch.js";
import { CodedColumn } from "../columns/coded-column.js";
import type { Column } from "../columns/column.js";
import { columnOrMissing } from "../columns/concat-batches.js";
import { firstRows, ValueTable } from "../columns/keys/value-table.js";
import { IdCounter } from "../columns/keys/word-table.js";
import { NumberVector } from "../columns/number-vector.js";
import { vectorFrom } from "../columns/vector.js";
import { Arguments } from "./arguments.js";
import {
  type Call,
  type Constant,
  type Expression,
  isImpure,
  isScalarCall,
  type ScalarFunction,
} from "./expression.js";
import { errorAt, pointingAt } from "./span.js";

/** Evaluates expressions over some rows, a column at a time, and each of them once. */
export class Scope {
  private readonly known = new Map<Expression, Column>();

  private constructor(
    readonly length: number,
    /** The values of a column, or of an aggregate or a window. */
    private readonly input: (leaf: Expression) => Column,
    /** `chosen` rows are some of a batch's; `entries` stand for the entries of a pool. */
    readonly kind: "batch" | "chosen" | "entries" = "batch",
    /** The columns that these rows have. */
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
      if (expression.kind === "constant") column = repeated(constantColumn(expression), this.length);
      else column = isScalarCall(expression) ? this.apply(expression) : this.input(expression);
      this.known.set(expression, column);
    }
    return column;
  }

  /** A scope over some of these rows. */
  take(rows: Int32Array): Scope {
    const scope = new Scope(rows.length, (leaf) => this.evaluate(leaf).take(rows), "chosen", this.names);
    for (const [expression, column] of this.known)
      if (isImpure(expression)) scope.define(expression, column.take(rows));
    return scope;
  }

  /** A call whose only input is pooled or categorical runs on one row for each code in use. */
  private apply(call: Call<ScalarFunction>): Column {
    const source = this.kind === "entries" ? undefined : soleInput(call);
    const column = source === undefined || source === "none" ? undefined : this.evaluate(source);
    if (column instanceof CodedColumn) {
      const { used, rows } = usedCodes(column);
      return new Scope(used.length, () => used, "entries").evaluate(call).take(rows);
    }
    if (source === "none" && this.length > 1) return repeated(valueOnce(call), this.length);
    return pointingAt(call.span, () => call.callee.apply(new Arguments(call, this)));
  }
}

const ONE_ROW = new Batch([], [], 1);

/** The one row that an expression without inputs gives. */
export function valueOnce(expression: Expression): Column {
  return Scope.of(ONE_ROW).evaluate(expression);
}

export function isConstant(expression: Expression): boolean {
  return soleInput(expression) === "none";
}

const soleInputs = new WeakMap<Expression, Expression | "none" | undefined>();

/** The one column, aggregate or window that an expression reads, or `undefined` if there are several. */
function soleInput(expression: Expression): Expression | "none" | undefined {
  if (expression.kind === "constant") return "none";
  if (!isScalarCall(expression)) return expression;
  if (!soleInputs.has(expression)) {
    const inputs = expression.args.map(soleInput);
    const [first = "none", ...others] = inputs.filter((input) => input !== "none");
    const isSame = (other: Expression | undefined) =>
      other === first ||
      (other?.kind === "column" && first !== "none" && first.kind === "column" && other.name === first.name);
    const isSole = !isImpure(expression) && !inputs.includes(undefined) && others.every(isSame);
    soleInputs.set(expression, isSole ? first : undefined);
  }
  return soleInputs.get(expression);
}

/** One row for each distinct code of a column, and where each row's code stands among them. */
function usedCodes(column: CodedColumn): { used: Column; rows: Int32Array } {
  const counter = new IdCounter();
  const rows = new ValueTable(counter).ids(new NumberVector("int", new Float64Array(column.codes)), true);
  return { used: column.take(firstRows(rows, 0, counter.size)), rows };
}

function constantColumn({ value, isFloat, span }: Constant): Column {
  if (
    typeof value !== "function" &&
    (typeof value !== "object" || value === null || Array.isArray(value) || value instanceof Date)
  )
    return vectorFrom([value], isFloat ? "float" : undefined);
  throw errorAt(span, "TYPE_MISMATCH", "a value is needed here: a number, text, a bool, a list or null.");
}

/** A column of one row, as often as needed. */
export function repeated(one: Column, length: number): Column {
  if (one instanceof NumberVector && one.has(0) && one.rest === null)
    return new NumberVector(one.type, new Float64Array(length).fill(one.values[0]), null, null, one.zone);
  return one.take(new Int32Array(length));
}
