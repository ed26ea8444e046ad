import type { Batch } from "../../columns/batch/batch.js";
import { textBehind } from "../../columns/text/text-column.js";
import { ambiguityOf, numbersFor, typeError } from "../../columns/text/type-errors.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import type { Context } from "../../stream/context/context.js";
import { withoutIncomplete } from "../drop-missing.js";
import type { Formula } from "./formula.js";

/**
 * The variables of a formula, as the rows of a model: one column for each, either numbers or levels, without the rows
 * where any is missing.
 *
 * A variable that has shown nothing but cells such as `NA` counts as levels. If numbers follow, those cells were
 * missing, so no earlier row belongs to the model: `restart` is then called.
 */
export class ModelFrame {
  /** For each variable, whether it enters as a number. */
  readonly isNumber: boolean[];
  /** Whether `restart` can no longer be called. */
  private readonly isSettled: boolean[];
  /** The complete rows since the last restart. */
  kept = 0;
  private seen = 0;

  constructor(
    readonly formula: Formula,
    private readonly context: Context,
    private readonly restart: () => void,
  ) {
    this.isNumber = formula.variables.map((_, index) => this.isResponse(index));
    this.isSettled = [...this.isNumber];
  }

  /** The complete rows of a batch of variables. */
  completeRows(variables: Batch): Batch {
    this.observe(variables.columns);
    const columns = variables.columns.map((column, i) => (this.isNumber[i] ? this.numbers(i, column) : column));
    const rows = withoutIncomplete(variables.withColumns(columns));
    this.seen += variables.length;
    this.kept += rows.length;
    return rows;
  }

  warnOfMissing(verb: string): void {
    const { kept, seen } = this;
    if (kept === seen) return;
    const message = `${verb} left out ${seen - kept} of ${seen} rows for missing values. Use fill to keep them, or drop-missing to leave them out quietly.`;
    this.context.warn({ code: "MISSING_ROWS", message });
  }

  /** Learns from a column for each variable which of them are numbers. */
  private observe(columns: readonly Column[]): void {
    for (const [index, { label, call }] of this.formula.variables.entries()) {
      const column = columns[index];
      if (call?.isFactor && !this.isResponse(index)) continue;
      if (textBehind(column)) this.context.commit(label, column, "compared", "model");
      if (ambiguityOf(column) || column.type === "list") throw typeError("model", label, column, "a number");
      if (this.isSettled[index] || column.type === "null" || textBehind(column)?.isBlank) continue;
      this.isSettled[index] = true;
      this.isNumber[index] = PER_UNIT.has(column.type);
      if (!this.isNumber[index]) continue;
      this.kept = 0;
      this.restart();
    }
  }

  private isResponse(index: number): boolean {
    return index === 0 && this.formula.hasResponse;
  }

  private numbers(index: number, column: Column): NumberVector {
    const perUnit = PER_UNIT.get(column.type);
    const vector = perUnit === undefined ? undefined : vectorOf(column);
    if (!(vector instanceof NumberVector) || column.type === "int" || column.type === "float")
      return numbersFor("model", this.formula.variables[index].label, column);
    return new NumberVector(
      "float",
      vector.values.map((value) => value / (perUnit ?? 1)),
      vector.valid,
    );
  }
}

/** The types that enter as numbers, and what to divide by: dates count in days, and times and timestamps in seconds. */
const PER_UNIT = new Map([
  ["int", 1],
  ["float", 1],
  ["date", 1],
  ["time", 1e6],
  ["timestamp", 1e6],
]);

/** The product of some number columns, row by row. Of no columns, it is 1. */
export function productOf(frame: Batch, variables: readonly number[]): Float64Array {
  const factors = variables.map((index) => numbersFor("model", frame.names[index], frame.columns[index]).values);
  if (factors.length === 1) return factors[0];
  const product = new Float64Array(frame.length).fill(1);
  for (const factor of factors) for (let row = 0; row < product.length; row++) product[row] *= factor[row];
  return product;
}
