import { Batch, slices } from "../../columns/batch/batch.js";
import { MAX_COLUMNS } from "../../columns/batch/labels.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import type { Context } from "../../stream/context/context.js";
import { Stage } from "../../stream/node/stage.js";
import type { Operator } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { type Formula, parseFormula } from "./formula.js";
import { ModelFrame, productOf } from "./model-frame.js";
import { type Block, blocksOf, columnsHit } from "./model-matrix.js";
import { overVariables } from "./variables.js";

/**
 * Gives the response, if the formula has one, and the model matrix. Text, bools and categoricals get a column for each
 * level but the first. Rows with a missing value are left out, with a warning.
 *
 * @example
 * design("mass ~ length * species");
 */
export function design(formula: string): Stage {
  parseFormula(formula);
  return new Stage({
    verb: "design",
    args: [formula],
    create: (context) => overVariables(formula, context, (resolved) => new Design(resolved, context)),
  });
}

/** A wide matrix comes in shorter batches. */
const CELLS_PER_BATCH = 1 << 20;

/** Streams if every variable is a number. Otherwise it keeps the rows, since the last one may bring a level. */
class Design implements Operator {
  private readonly frame: ModelFrame;
  private store: BatchStore;
  private blocks: Block[] | undefined;

  constructor(
    formula: Formula,
    private readonly context: Context,
  ) {
    this.store = new BatchStore(context);
    this.frame = new ModelFrame(formula, context, () => {
      this.store.clear();
      this.store = new BatchStore(context);
    });
  }

  push(variables: Batch): Iterable<Batch> {
    const rows = this.frame.completeRows(variables);
    if (this.frame.isNumber.every(Boolean)) return this.expand(rows);
    this.store.add(rows);
    return [];
  }

  *finish(): Iterable<Batch> {
    this.frame.warnOfMissing("design");
    if (this.blocks === undefined) for (const rows of this.store.batches()) yield* this.expand(rows);
  }

  private *expand(rows: Batch): Iterable<Batch> {
    this.blocks ??= blocksOf(this.frame, this.store, MAX_COLUMNS, this.context);
    const { variables, hasResponse } = this.frame.formula;
    const response = hasResponse ? [variables[0].label] : [];
    const fields = [...response, ...this.blocks.flatMap(({ names }) => names)].map((name) => ({ name }));
    for (const part of slices(rows, Math.ceil(CELLS_PER_BATCH / (fields.length + 1)))) {
      const columns = this.blocks.flatMap((block) => columnsOf(block, part));
      yield new Batch(fields, [...part.columns.slice(0, response.length), ...columns], part.length);
    }
  }
}

function columnsOf(block: Block, rows: Batch): Column[] {
  const { numbers, factors, names } = block;
  if (numbers.length === 1 && factors.length === 0) return [rows.columns[numbers[0]]];
  const values = productOf(rows, numbers);
  const hit = columnsHit(block, rows);
  const columns = names.map(() => new Float64Array(rows.length));
  for (let row = 0; row < hit.length; row++) if (hit[row] >= 0) columns[hit[row]][row] = values[row];
  return columns.map((column) => new NumberVector(numbers.length === 0 ? "int" : "float", column));
}
