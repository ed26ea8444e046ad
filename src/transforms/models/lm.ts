import type { Batch } from "../../columns/batch/batch.js";
import type { Context } from "../../stream/context/context.js";
import { Stage } from "../../stream/node/stage.js";
import type { Operator } from "../../stream/operator.js";
import { coefficientTable } from "./coefficients.js";
import { type Formula, parseFormula } from "./formula.js";
import { formulaError } from "./formula-tokens.js";
import { ModelFrame, warnOfMissing } from "./model-frame.js";
import { ReducedRows, rowsBehind } from "./reduced-rows.js";
import { overVariables } from "./variables.js";

/**
 * Fits a linear model by least squares, in one pass, and gives `term`, `estimate`, `std_error`, `t` and `p`. A term
 * that is collinear with earlier ones is named in a warning, and gets missing values.
 *
 * @example
 * lm("mass ~ length * species");
 */
export function lm(formula: string): Stage {
  if (!parseFormula(formula).hasResponse)
    throw formulaError(formula, formula.indexOf("~"), 'lm needs a response before the "~", as in y ~ a + b.');
  return new Stage({
    verb: "lm",
    args: [formula],
    create: (context) => overVariables(formula, context, (resolved) => new LinearModel(resolved, context)),
  });
}

/** Rounding depends on the order in which rows are folded, so they are folded in input order, on one thread. */
class LinearModel implements Operator {
  private readonly frame: ModelFrame;
  private current: ReducedRows | undefined;
  private seen = 0;

  constructor(
    formula: Formula,
    private readonly context: Context,
  ) {
    this.frame = new ModelFrame(formula, context, () => this.restart());
  }

  push(variables: Batch): Batch[] {
    const rows = this.frame.completeRows(variables);
    this.seen += variables.length;
    this.reduced.add(rows);
    return [];
  }

  finish(): Batch[] {
    let kept = 0;
    for (const reduced of this.flushed()) kept += rowsBehind(reduced);
    warnOfMissing(this.context, "lm", kept, this.seen);
    return [coefficientTable(this.frame, this.reduced.store, kept, this.context)];
  }

  private get reduced(): ReducedRows {
    this.current ??= new ReducedRows(this.frame, this.context);
    return this.current;
  }

  private flushed(): Iterable<Batch> {
    this.current?.flush();
    return this.current?.store.batches() ?? [];
  }

  private restart(): void {
    this.current?.store.clear();
    this.current = undefined;
  }
}
