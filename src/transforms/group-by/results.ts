import type { Batch } from "../../columns/batch/batch.js";
import { quoted } from "../../errors/weir-error.js";
import type { Binder, Named } from "../../expressions/binding/binder.js";
import { aggregatorCall, type Definition } from "../../expressions/binding/definitions.js";
import { withDistinctNames } from "../../expressions/binding/keys.js";
import type { GroupFunction } from "../../expressions/binding/user-functions.js";
import type { Expression } from "../../expressions/core/expression.js";
import { partsInOrder } from "../../expressions/core/expression.js";
import { isAggregateCall, isGroupCall } from "../../expressions/core/function-kinds.js";
import type { Scope } from "../../expressions/core/scope.js";
import { type Steps, withAll } from "../../expressions/operators/steps.js";
import { errorAt } from "../../expressions/syntax/span.js";
import { GroupRows } from "./group-functions.js";

/** What is made of the groups once their aggregates are known. */
export interface Results {
  /** Expressions over the keys and the aggregates. */
  readonly values: readonly Expression[];
  /** `groups` has the keys of each group and its position, and `scope` has its aggregates. */
  rows(groups: Batch, scope: Scope, isTrial: boolean): Batch;
}

/** Inside an aggregate, a name is a column of the input. Outside, it is a key or an earlier result. */
export function bindResults(
  wanted: readonly Definition<GroupFunction>[] | GroupFunction,
  keys: readonly Named[],
  input: Binder,
  steps: Steps,
): Results {
  const keyColumns = keys.map(({ name, value: { span } }): Named => ({ name, value: { kind: "column", name, span } }));
  const groupRows = new GroupRows(keyColumns, input);
  if (typeof wanted === "function")
    return {
      values: groupRows.lists,
      rows: (groups, scope, isTrial) => (isTrial ? groups : groupRows.expand(wanted, groups, scope)),
    };

  const groupedBy = keys.map(({ value }) => value);
  const binder = input.forResults((argument) => steps.rowWise(argument, groupedBy));
  const named = [...keyColumns];
  for (const { name, value } of keyColumns) binder.results.set(name, value);
  for (const definition of wanted) {
    for (const result of resultsOf(definition, binder, groupRows)) {
      binder.results.set(result.name, result.value);
      named.push(result);
    }
  }
  const results = withDistinctNames(named).slice(keys.length);
  const [names, values] = [results.map(({ name }) => name), results.map(({ value }) => value)];
  checkAggregated(values, keyColumns);
  return {
    values,
    rows(groups, scope, isTrial) {
      groupRows.isTrial = isTrial;
      const columns = values.map((value) => scope.evaluate(value));
      return withAll(groups, names, columns);
    },
  };
}

/** The parts of some expressions, but not those inside an aggregate or a window. */
export function outerParts(values: readonly Expression[]): Expression[] {
  return partsInOrder(values, (call) => !isGroupCall(call));
}

function resultsOf(definition: Definition<GroupFunction>, binder: Binder, groupRows: GroupRows): Named[] {
  if (definition.kind === "expression") return binder.assign(definition);
  const value =
    definition.kind === "function" ? groupRows.call(definition.compute) : aggregatorCall(definition, binder);
  return [{ name: definition.name, value }];
}

function checkAggregated(values: readonly Expression[], keys: readonly Named[]): void {
  for (const part of outerParts(values)) {
    if (isGroupCall(part) && !isAggregateCall(part)) {
      const reason = "a window gives a value for each row, not for each group. Use it in derive, before or after.";
      throw errorAt(part.span, "BAD_EXPRESSION", reason);
    }
    if (part.kind === "column" && !keys.some(({ value }) => value === part)) {
      const reason = `${quoted(part.name)} has a value for each row, not for each group. Aggregate it, as with sum() or first(), or group by it.`;
      throw errorAt(part.span, "BAD_EXPRESSION", reason, { column: part.name });
    }
  }
}
