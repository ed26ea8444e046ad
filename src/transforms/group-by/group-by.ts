import type { AnyRow } from "../../columns/any-row.js";
import { Batch } from "../../columns/batch.js";
import { checkOptions } from "../../columns/suggest.js";
import { quoted } from "../../errors.js";
import { Binder, type Named, type Params } from "../../expressions/binder.js";
import { type Bound, CheckedOperator } from "../../expressions/checked-operator.js";
import {
  aggregatorCall,
  type Definition,
  type Definitions,
  depthOf,
  parseDefinitions,
} from "../../expressions/definitions.js";
import { type Expression, isAggregateCall, isGroupCall, labelOf, partsInOrder } from "../../expressions/expression.js";
import { bindKeys, type Keys, withDistinctNames } from "../../expressions/keys.js";
import { Scope } from "../../expressions/scope.js";
import { errorAt } from "../../expressions/span.js";
import { Steps, withAll } from "../../expressions/steps.js";
import type { GroupFunction } from "../../expressions/user-functions.js";
import type { Context } from "../../stream/context.js";
import type { Operator } from "../../stream/operator.js";
import { POSITION } from "../../stream/spill/positions.js";
import { Stage } from "../../stream/stage.js";
import { GroupRows } from "./group-functions.js";
import { Grouping, type GroupingPlan } from "./grouping.js";
import type { Totals } from "./groups.js";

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
  checkOptions("groupBy", options, ["sort", "skipMissing", "dropMissingKeys", "params"]);
  return new Stage({
    verb: "groupBy",
    args: [keys, aggregates, options],
    create: operators(keys, aggregates, options),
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
  const keys = named.map(({ value }) => value);
  const fields = named.map(({ name, value }) =>
    value.kind === "column" && value.name === name && input.batch.has(name)
      ? input.batch.fields[input.batch.indexOf(name)]
      : { name },
  );
  const groupRows = new GroupRows(named, input);
  const results = typeof wanted === "function" ? [] : bindResults(wanted, named, groupRows, input, steps);
  const values = typeof wanted === "function" ? groupRows.lists : results.map(({ value }) => value);
  const aggregates = partsInOrder(values, (part) => !isGroupCall(part) && !keys.includes(part)).filter(isAggregateCall);
  const present = (totals: Totals, isTrial: boolean) => {
    const keyColumns = new Batch(fields, totals.keys, totals.positions.length).with(POSITION, totals.positions);
    const scope = Scope.of(keyColumns);
    for (const [i, key] of keys.entries()) scope.define(key, totals.keys[i]);
    for (const [i, call] of aggregates.entries()) scope.define(call, totals.aggregates[i]);
    groupRows.isTrial = isTrial;
    if (typeof wanted === "function") return groupRows.expand(wanted, keyColumns, scope);
    return withAll(
      keyColumns,
      results.map(({ name }) => name),
      values.map((value) => scope.evaluate(value)),
    );
  };
  const plan: Omit<GroupingPlan, "present"> = {
    keys,
    aggregates,
    dropMissingKeys: options.dropMissingKeys,
    sortBy: options.sort ? named.map(({ name }) => name) : [],
  };
  return steps.before(
    [...keys, ...aggregates],
    (context, isTrial) => new Grouping({ ...plan, present: (totals) => present(totals, isTrial) }, context),
  );
}

/** Inside an aggregate, a name is a column of the input. Outside, it is a key or an earlier result. */
function bindResults(
  definitions: readonly Definition<GroupFunction>[],
  named: readonly Named[],
  groupRows: GroupRows,
  input: Binder,
  steps: Steps,
): Named[] {
  const keys = named.map(({ value }) => value);
  const binder = input.forResults((argument) => steps.rowWise(argument, keys));
  for (const { name, value } of named) binder.results.set(name, value);
  const results = definitions.flatMap((definition) => {
    const { kind } = definition;
    const made =
      kind === "expression"
        ? binder.assign(definition)
        : [
            {
              name: definition.name,
              value: kind === "function" ? groupRows.call(definition.compute) : aggregatorCall(definition, binder),
            },
          ];
    for (const { name, value } of made) binder.results.set(name, value);
    return made;
  });
  checkAggregated(
    results.map(({ value }) => value),
    keys,
  );
  return withDistinctNames([...named, ...results]).slice(named.length);
}

function checkAggregated(values: readonly Expression[], keys: readonly Expression[]): void {
  for (const part of partsInOrder(values, (call) => !isGroupCall(call) && !keys.includes(call))) {
    if (keys.includes(part) || isAggregateCall(part)) continue;
    if (isGroupCall(part))
      throw errorAt(
        part.span,
        "BAD_EXPRESSION",
        "a window gives a value for each row, not for each group. Use it in derive, before or after grouping.",
      );
    if (part.kind !== "column") continue;
    const reason = `${quoted(labelOf(part))} has a value for each row, not for each group. Aggregate it, as with sum() or first(), or group by it.`;
    throw errorAt(part.span, "BAD_EXPRESSION", reason, { column: part.name });
  }
}
