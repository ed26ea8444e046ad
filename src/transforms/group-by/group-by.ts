import type { AnyRow } from "../../columns/batch/any-row.js";
import { Batch, type Field } from "../../columns/batch/batch.js";
import { union } from "../../columns/batch/needed-columns.js";
import { Binder, EVERY_COLUMN, type Named, type Params } from "../../expressions/binding/binder.js";
import { type Definition, type Definitions, depthOf, parseDefinitions } from "../../expressions/binding/definitions.js";
import { bindKeys, type Keys } from "../../expressions/binding/keys.js";
import { keysRead, namesRead } from "../../expressions/binding/names-read.js";
import type { GroupFunction } from "../../expressions/binding/user-functions.js";
import { isAggregateCall } from "../../expressions/core/function-kinds.js";
import { Scope } from "../../expressions/core/scope.js";
import { type Bound, CheckedOperator } from "../../expressions/operators/checked-operator.js";
import { Steps } from "../../expressions/operators/steps.js";
import type { Context } from "../../stream/context/context.js";
import { Stage } from "../../stream/node/stage.js";
import type { Operator } from "../../stream/operator.js";
import { POSITION } from "../../stream/spill/positions.js";
import { checkCall } from "../../verbs/check-call.js";
import { watched } from "../inspecting.js";
import { Grouping } from "./grouping.js";
import type { Totals } from "./groups.js";
import { bindResults, outerParts } from "./results.js";

export interface GroupByOptions {
  /** Orders the groups by key. By default they come in order of first appearance. */
  readonly sort?: boolean;
  /** Leaves missing values out of every aggregate. */
  readonly skipMissing?: boolean;
  /** Drops the groups in which a key is missing. */
  readonly dropMissingKeys?: boolean;
  /** The values of `$name`. */
  readonly params?: Params;
}

export type Aggregates<R extends object = AnyRow> = Definitions<GroupFunction<R>> | GroupFunction<R>;

/**
 * Gives one row for each group: its keys, then the aggregates. It spills past the memory budget. A function gets each
 * group as a `Table`; given in place of all aggregates, it returns a value, a row, or a `Table` of many rows.
 *
 * @example
 * groupBy("city", "days = count(), rain = sum(precipitation)");
 * groupBy("year = year(date)", { spread: "max(temp) - min(temp)" }, { sort: true });
 * groupBy("city", (days) => days.sort("temp desc").head({ n: 2 }));
 */
export function groupBy<R extends object = AnyRow>(
  keys: Keys,
  aggregates: Aggregates<R>,
  options?: GroupByOptions,
): Stage;
export function groupBy(keys: Keys, aggregates: Aggregates, options: GroupByOptions = {}): Stage {
  checkCall("groupBy", options);
  return new Stage({
    verb: "groupBy",
    args: [keys, aggregates, options],
    create: operators(keys, aggregates, options),
    needs: () => union(keysRead(keys), namesRead(aggregates)),
  });
}

/** The operator of `groupBy`, for the verbs that are built on it. */
export function groupOperator(keys: Keys, aggregates: Aggregates, options: GroupByOptions, context: Context): Operator {
  return operators(keys, aggregates, options)(context);
}

function operators(keys: Keys, aggregates: Aggregates, options: GroupByOptions): (context: Context) => Operator {
  const wanted = typeof aggregates === "function" ? aggregates : parseDefinitions("groupBy", aggregates);
  const spreads = typeof wanted !== "function" && depthOf(wanted) <= 1 ? "partial" : undefined;
  return (context) =>
    new CheckedOperator((batch) => bind(keys, wanted, options, new Binder(batch, options, context)), spreads, context);
}

function bind(
  given: Keys,
  wanted: Definition<GroupFunction>[] | GroupFunction,
  options: GroupByOptions,
  input: Binder,
): Bound {
  const steps = new Steps();
  const named = bindKeys(given, input, steps);
  const results = bindResults(wanted, named, input, steps);
  const fields = named.map((key) => fieldOf(key, input.batch));
  const keys = named.map(({ value }) => value);
  const aggregates = outerParts(results.values).filter(isAggregateCall);
  const sortBy = options.sort ? named.map(({ name }) => name) : [];
  const { dropMissingKeys } = options;
  const callsFunction = typeof wanted === "function" || wanted.some(({ kind }) => kind === "function");
  if (callsFunction) input.selectors.push(EVERY_COLUMN);
  const bound = steps.before([...keys, ...aggregates], (context, isTrial) => {
    function present(totals: Totals): Batch {
      const groups = new Batch(fields, totals.keys, totals.positions.length).with(POSITION, totals.positions);
      const scope = Scope.of(groups);
      for (const [index, call] of aggregates.entries()) scope.define(call, totals.aggregates[index]);
      return results.rows(groups, scope, isTrial);
    }
    return new Grouping({ keys, aggregates, dropMissingKeys, sortBy, callsFunction, present }, context);
  });
  return watched("group", input, bound);
}

/** A key that is a column keeps what its source asked for it, such as pooling. */
function fieldOf({ name, value }: Named, input: Batch): Field {
  const isColumn = value.kind === "column" && value.name === name && input.has(name);
  return isColumn ? input.fields[input.indexOf(name)] : { name };
}
