import type { AnyRow } from "../columns/batch/any-row.js";
import type { Batch } from "../columns/batch/batch.js";
import { union } from "../columns/batch/needed-columns.js";
import { Binder, type Params } from "../expressions/binding/binder.js";
import { type Condition, groupCondition, parseCondition, trueRows } from "../expressions/binding/condition.js";
import { bindKeys, hasKeys, type Keys } from "../expressions/binding/keys.js";
import { keysRead, namesRead, predicatesIn } from "../expressions/binding/names-read.js";
import type { GroupFunction, RowFunction, UserFunction } from "../expressions/binding/user-functions.js";
import { Calculation } from "../expressions/operators/calculation.js";
import { type Bound, CheckedOperator } from "../expressions/operators/checked-operator.js";
import { Steps } from "../expressions/operators/steps.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import { checkCall } from "../verbs/check-call.js";
import { watched } from "./inspecting.js";

export interface FilterOptions {
  /** The groups that aggregates and windows work within. With it, a function gets each group, and not each row. */
  readonly by?: Keys;
  /** Leaves missing values out of every aggregate. */
  readonly skipMissing?: boolean;
  /** The values of `$name`. */
  readonly params?: Params;
}

/**
 * Keeps the rows in which a condition is true. It streams, unless the condition looks ahead, as an aggregate does.
 *
 * @example
 * filter("temp_max > 20 && weather != 'rain'");
 * filter("temp_max == max(temp_max)", { by: "city" });
 * filter((row) => row.city === "Oslo");
 */
export function filter<R extends object = AnyRow>(
  condition: string | RowFunction<R>,
  options?: FilterOptions & { by?: undefined },
): Stage;
export function filter<R extends object = AnyRow>(condition: string | GroupFunction<R>, options: FilterOptions): Stage;
export function filter(condition: string | UserFunction, options: FilterOptions = {}): Stage {
  checkCall("filter", options);
  const test =
    typeof condition === "function" && hasKeys(options.by) ? groupCondition(condition) : parseCondition(condition);
  return new Stage({
    verb: "filter",
    args: [condition, options],
    needs: (later) => union(later, namesRead(condition), keysRead(options.by)),
    pushDown(later) {
      const own = typeof condition === "string" && !hasKeys(options.by) ? predicatesIn(condition) : undefined;
      return { passed: own && [...own, ...later] };
    },
    create: (context) =>
      new CheckedOperator(
        (batch) => bind(test, options, batch, context),
        test.isRowWise ? "rowWise" : undefined,
        context,
      ),
  });
}

function bind(condition: Condition, options: FilterOptions, batch: Batch, context: Context): Bound {
  const binder = new Binder(batch, options, context);
  const steps = new Steps();
  const named = bindKeys(options.by, binder, steps);
  const keys = named.map(({ value }) => value);
  const values = [condition.bind(binder, named)];
  const bound = steps.before(
    [...keys, ...values],
    (own) => new Calculation({ keys, values, combine: (rows, [test]) => steps.tidy(rows).take(trueRows(test)) }, own),
  );
  return watched("filter", binder, bound);
}
