import { Batch } from "../../columns/batch/batch.js";
import { numbersFor } from "../../columns/text/type-errors.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import type { Context } from "../../stream/context/context.js";
import { Stage } from "../../stream/node/stage.js";
import type { Mergeable, Operator } from "../../stream/operator.js";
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

/** The column of drained state that counts input rows, complete or not. */
const SEEN = "seen";

class LinearModel implements Operator, Mergeable {
  private readonly frame: ModelFrame;
  private current: ReducedRows | undefined;
  private seen = 0;

  constructor(
    formula: Formula,
    private readonly context: Context,
  ) {
    this.frame = new ModelFrame(formula, () => this.restart());
  }

  get partial(): Mergeable {
    return this;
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

  /** A fit does not depend on the order of rows. */
  seek(): void {}

  *drain(): Iterable<Batch> {
    yield* this.flushed();
    yield Batch.from({ [SEEN]: [this.seen] });
    this.seen = 0;
    this.restart();
  }

  absorb(state: Batch): void {
    if (state.has(SEEN)) {
      this.seen += numbersFor("fit", SEEN, state.column(SEEN)).values[0];
      return;
    }
    // Reduced rows have a column for each variable with levels, so the others were numbers to the copy.
    const names = this.frame.isNumber.map((_, index) => String(index));
    const number = NumberVector.missing(0, "float");
    this.frame.observe(names.map((name) => (state.has(name) ? state.column(name) : number)));
    if (this.frame.admits(state)) this.reduced.store.add(state);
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
