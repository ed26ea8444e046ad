import type { Context } from "../../stream/context/context.js";
import { Stage } from "../../stream/node/stage.js";
import type { Operator } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { coefficientTable } from "./coefficients.js";
import { type Formula, parseFormula } from "./formula.js";
import { formulaError } from "./formula-tokens.js";
import { ModelFrame } from "./model-frame.js";
import { ReducedRows } from "./reduced-rows.js";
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
    create: (context) => overVariables(formula, context, (resolved) => linearModel(resolved, context)),
  });
}

/** Rounding depends on the order in which rows are folded, so they are folded in input order, on one thread. */
function linearModel(formula: Formula, context: Context): Operator {
  let reduced: ReducedRows | undefined;
  const frame = new ModelFrame(formula, context, () => {
    reduced?.store.clear();
    reduced = undefined;
  });
  return {
    push(variables) {
      const rows = frame.completeRows(variables);
      reduced ??= new ReducedRows(frame, context);
      reduced.add(rows);
      return [];
    },
    finish() {
      reduced?.flush();
      frame.warnOfMissing("lm");
      return [coefficientTable(frame, reduced?.store ?? new BatchStore(context), context)];
    },
  };
}
