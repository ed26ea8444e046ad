import { Batch } from "../../columns/batch/batch.js";
import type { Column } from "../../columns/vectors/column.js";
import type { Context } from "../../stream/context/context.js";
import { chain, type Operator } from "../../stream/operator.js";
import type { Expression } from "../core/expression.js";
import { HIDDEN, partsInOrder } from "../core/expression.js";
import { isGroupCall } from "../core/function-kinds.js";
import { Calculation } from "./calculation.js";
import type { Bound } from "./checked-operator.js";
import { inspectedColumns } from "./checked-operator.js";

/** What a verb must compute before its main work, such as the `mean(x)` in `group 'sum(x - mean(x))'`. */
export class Steps {
  private readonly steps: { keys: readonly Expression[]; names: string[]; values: Expression[] }[] = [];
  private readonly hidden: string[] = [];

  /** Computes a value ahead, within the groups of `keys`, and gives the hidden column that will hold it. */
  ahead(value: Expression, keys: readonly Expression[]): Expression & { kind: "column" } {
    const name = `${HIDDEN}${this.hidden.length}`;
    this.hidden.push(name);
    if (this.steps.at(-1)?.keys !== keys) this.steps.push({ keys, names: [], values: [] });
    this.steps.at(-1)?.names.push(name);
    this.steps.at(-1)?.values.push(value);
    return { kind: "column", name, span: value.span };
  }

  /** The value itself if it depends on no other row, and otherwise a column that is computed ahead. */
  rowWise(value: Expression, keys: readonly Expression[]): Expression {
    return partsInOrder([value]).some(isGroupCall) ? this.ahead(value, keys) : value;
  }

  /** The steps, and then the main operator, which evaluates `expressions`. */
  before(expressions: readonly Expression[], main: Bound["create"]): Bound {
    const all = [...this.steps.flatMap(({ values }) => values), ...expressions];
    return {
      inspected: inspectedColumns(all),
      expressions: all,
      create: (context, isTrial) =>
        this.steps.reduceRight((rest, step) => chain(stepOperator(step, context), rest), main(context, isTrial)),
    };
  }

  /** The batch without the hidden columns. */
  tidy(batch: Batch): Batch {
    return this.hidden.length === 0 ? batch : batch.omit(this.hidden);
  }
}

function stepOperator({ keys, names, values }: Steps["steps"][number], context: Context): Operator {
  return new Calculation({ keys, values, combine: (batch, columns) => withAll(batch, names, columns) }, context);
}

/** Like `batch.with` for many columns, in time that is linear in their number. */
export function withAll(batch: Batch, names: readonly string[], columns: readonly Column[]): Batch {
  const added = names.filter((name) => !batch.has(name)).map((name) => ({ name }));
  const fields = added.length === 0 ? batch.fields : [...batch.fields, ...added];
  const given = new Map(names.map((name, index) => [name, columns[index]]));
  return new Batch(
    fields,
    fields.map(({ name }, index) => given.get(name) ?? batch.columns[index]),
    batch.length,
  );
}
