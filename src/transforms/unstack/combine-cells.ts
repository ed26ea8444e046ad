import type { Batch } from "../../columns/batch/batch.js";
import type { Needed } from "../../columns/batch/needed-columns.js";
import { NONE } from "../../columns/batch/needed-columns.js";
import type { Value } from "../../columns/types/names.js";
import { vectorFrom } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import { oneOf } from "../../errors/options.js";
import { badOption } from "../../errors/weir-error.js";
import { AGGREGATES } from "../../expressions/aggregates/index.js";
import { quoteName } from "../../expressions/syntax/parse.js";
import type { Context } from "../../stream/context/context.js";
import { chain, type Operator } from "../../stream/operator.js";
import { groupOperator } from "../group-by/group-by.js";
import type { Roles } from "./pivot.js";

/** The name of an aggregate, an aggregate expression, or a function of all the values of a cell. */
export type Combiner = string | ((values: Value[]) => unknown);

/** Stands for the value column where there is none, and rows are counted. */
export const ROW_COUNT = "\ud800rows";

const BARE_NAME = /^\w*$/;

export function checkCombiner(agg: Combiner | undefined): void {
  if (agg === undefined || typeof agg === "function") return;
  if (typeof agg !== "string" || BARE_NAME.test(agg)) oneOf("agg", agg, [...AGGREGATES.keys()]);
}

/** The columns that a combiner reads beside the values. */
export function namesCombined(agg: Combiner | undefined): Needed {
  return typeof agg === "string" && !BARE_NAME.test(agg) ? "all" : NONE;
}

/** Groups by id and key, which keeps the order of first appearance of both. */
export function combineCells(
  roles: Roles,
  agg: Combiner,
  skipMissing: boolean | undefined,
  context: Context,
): Operator {
  const keys = [...roles.ids, ...roles.keys];
  const aggregates = Object.fromEntries(roles.values.map((name, i) => [`\ud800${i}`, expressionFor(agg, name, roles)]));
  const fields = roles.values.map((name) => ({ name }));
  return chain(groupOperator(keys, aggregates, { skipMissing }, context), {
    borrows: true,
    push(groups: Batch) {
      const cells = groups.omit(keys).withFields(fields);
      const combined = cells.columns.map((column) =>
        typeof agg === "function" ? vectorFrom(column.toArray().map((list) => agg([list].flat()))) : column,
      );
      return [groups.pick(keys).beside(cells.withColumns(combined))];
    },
  });
}

function expressionFor(agg: Combiner, value: string, { values }: Roles): string {
  if (value === ROW_COUNT) return "count()";
  if (typeof agg === "function") return `list(${quoteName(value)})`;
  if (BARE_NAME.test(agg)) return `${agg}(${quoteName(value)})`;
  if (values.length === 1) return agg;
  throw badOption(
    `with several ${advise("value")} columns, ${advise("agg")} takes the name of an aggregate, such as sum.`,
  );
}
