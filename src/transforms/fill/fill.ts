import { rowRange } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import type { Selector } from "../../columns/batch/selector.js";
import type { Value } from "../../columns/types/names.js";
import { withSubstitute } from "../../columns/unify/substitute.js";
import type { Column } from "../../columns/vectors/column.js";
import { validityOf } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import { badOption } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import { Stage } from "../../stream/node/stage.js";
import { chain, type Operator } from "../../stream/operator.js";
import { POSITION } from "../../stream/spill/positions.js";
import { checkCall } from "../../verbs/check-call.js";
import { chooser } from "../chooser.js";
import { inspecting, warningChooser } from "../inspecting.js";
import { KeyedStream } from "../keyed/keyed-stream.js";
import { FillDown } from "./fill-down.js";

export interface FillOptions {
  /** What to put in place of missing. Text is read in each column's type if it can be; otherwise the type widens. */
  readonly value?: Value | Date;
  /** Repeats the latest value above. With `value` too, that fills what has nothing above it. */
  readonly down?: boolean;
  /** Fills down within each group. */
  readonly by?: Selector;
}

/**
 * Replaces missing values in the chosen columns. It streams.
 *
 * @example
 * fill("price", { down: true, by: "ticker" });
 * fill("/^n_/", { value: 0 });
 */
export function fill(columns: Selector, options: FillOptions = {}): Stage {
  const { value = null, down, by } = checkCall("fill", columns, options);
  if (!down && value === null) throw badOption(`fill needs ${advise("value")}, ${advise("down")} or both.`);
  if (!down && by !== undefined)
    throw badOption(`${advise("by")} only applies to fill ${advise("down")}. Add ${advise("down", true)}.`);
  const create = (context: Context) => {
    if (!down) return fillWith(columns, value, context);
    const fromAbove = fillDown(columns, by ?? [], context);
    return value === null ? fromAbove : chain(fromAbove, fillWith(columns, value, context));
  };
  return new Stage({
    verb: "fill",
    args: [columns, options],
    create: (context) => inspecting(columns, down ? undefined : "rowWise", create, context),
  });
}

function fillDown(columns: Selector, by: Selector, context: Context): Operator {
  const namesIn = chooser(columns, context);
  const newScan = () => new FillDown((batch) => namesIn(batch.has(POSITION) ? batch.omit([POSITION]) : batch));
  return new KeyedStream(chooser(by, context), newScan, context);
}

function fillWith(selector: Selector, value: unknown, context: Context): Operator {
  const namesIn = warningChooser("fill", selector, context);
  return {
    rowWise: true,
    push(batch: Batch) {
      const chosen = new Set(namesIn(batch));
      const columns = batch.names.map((name, i) =>
        chosen.has(name) ? filled(batch.columns[i], value, name) : batch.columns[i],
      );
      return [batch.withColumns(columns)];
    },
  };
}

function filled(column: Column, value: unknown, name: string): Column {
  const valid = validityOf(column);
  if (valid === null || !valid.includes(0)) return column;
  const rows = rowRange(0, column.length);
  for (let row = 0; row < rows.length; row++) if (valid[row] === 0) rows[row] = column.length;
  return withSubstitute(column, value, name).take(rows);
}
