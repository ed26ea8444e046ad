import { Batch } from "../columns/batch/batch.js";
import { columnOrMissing } from "../columns/batch/concat-batches.js";
import { inArenas } from "../columns/batch/in-arenas.js";
import { resolveNames } from "../columns/batch/names.js";
import type { Selector } from "../columns/batch/selector.js";
import { textBehind } from "../columns/text/text-column.js";
import { ambiguityOf, numbersFor } from "../columns/text/type-errors.js";
import { isNumeric } from "../columns/types/index.js";
import { concatColumns } from "../columns/unify/concat.js";
import type { Column } from "../columns/vectors/column.js";
import { StringVector } from "../columns/vectors/string-vector.js";
import { vectorOf } from "../columns/vectors/vector.js";
import { oneOf } from "../errors/options.js";
import { quoted } from "../errors/weir-error.js";
import { quoteName } from "../expressions/syntax/parse.js";
import { buffered } from "../stream/buffered.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import { drive } from "../stream/operator.js";
import type { BatchStore } from "../stream/spill/batch-store.js";
import { checkCall } from "../verbs/check-call.js";
import { chosenNames } from "./chooser.js";
import { groupOperator } from "./group-by/group-by.js";
import { cellsByRow } from "./stack.js";

export interface DescribeOptions {
  /** `all`, or some of mean, std, min, q25, median, q75, max, sum, nunique, nmissing, first, last and type. */
  readonly stats?: string | readonly string[];
  /** Describes each group. */
  readonly by?: Selector;
}

/**
 * Gives a row of statistics for each column, leaving missing values out. One that a type does not have, such as the
 * mean of text, is missing. It spills past the memory budget.
 *
 * @example
 * describe({ stats: "mean, std", by: "species" });
 */
export function describe(options: DescribeOptions = {}): Stage {
  const { by = [], stats: wanted } = checkCall("describe", options);
  const stats = statsOf(wanted);
  return new Stage({
    verb: "describe",
    args: [options],
    create(context) {
      // Which statistics a column has depends on its type, and that is certain only at the end.
      const keysIn = (batch: Batch) => chosenNames(by, batch);
      return buffered(context, (store) => described(store, keysIn(store.empty), stats, context), keysIn);
    },
  });
}

/** The aggregate expression for a column `x`, or nothing where its type has no such statistic. */
type Statistic = (x: string, column: Column) => string | false;

const isNumber = ({ type }: Column) => isNumeric(type) || type === "bool";
const hasOrder = (column: Column) =>
  column.type === "categorical" ? column.isOrdered : column.type !== "list" && !ambiguityOf(column);

const STATISTICS = new Map<string, Statistic>([
  ["mean", (x, column) => isNumber(column) && `mean(${x})`],
  ["std", (x, column) => isNumber(column) && `std(${x})`],
  ["min", (x, column) => hasOrder(column) && `min(${x})`],
  ["q25", (x, column) => isNumber(column) && `quantile(${x}, 0.25)`],
  ["median", (x, column) => isNumber(column) && `median(${x})`],
  ["q75", (x, column) => isNumber(column) && `quantile(${x}, 0.75)`],
  ["max", (x, column) => hasOrder(column) && `max(${x})`],
  ["sum", (x, column) => isNumber(column) && `sum(${x})`],
  ["nunique", (x) => `nunique(${x}) ?? 0`],
  ["nmissing", (x) => `count() - count(${x})`],
  ["first", (x) => `first(${x})`],
  ["last", (x) => `last(${x})`],
  ["type", () => false],
]);

function statsOf(option: string | readonly string[]): string[] {
  const words = [option].flat().flatMap((text) => String(text).split(","));
  const names = words.map((word) => oneOf("stats", word.trim(), [...STATISTICS.keys(), "all"]));
  return [...new Set(names.flatMap((name) => (name === "all" ? [...STATISTICS.keys()] : name)))];
}

function* described(store: BatchStore, keys: string[], stats: readonly string[], context: Context): Iterable<Batch> {
  const variables = store.empty.omit(keys);
  const aggregates: Record<string, string> = { [resultName("rows", 0)]: "count()" };
  for (const [index, name] of variables.names.entries()) {
    const column = variables.columns[index];
    const doubt = ambiguityOf(column);
    if (doubt)
      context.warn({ code: "AMBIGUOUS", message: `${quoted(name)} has no min or max: ${doubt}`, column: name });
    for (const stat of stats) {
      const x = stat === "sum" && couldOverflow(store, name) ? `float(${quoteName(name)})` : quoteName(name);
      const expression = STATISTICS.get(stat)?.(x, column);
      if (expression) aggregates[resultName(stat, index)] = expression;
    }
  }
  for (const groups of drive(groupOperator(keys, aggregates, { skipMissing: true }, context), decoded(store))) {
    yield* variableByVariable(groups, keys, variables, stats, context.batchSize);
  }
  store.clear();
}

/** Decodes text columns, so that the grouping treats their types as final. */
function* decoded(store: BatchStore): Iterable<Batch> {
  for (const batch of inArenas(store.batches())) {
    yield batch.withColumns(batch.columns.map((column) => (textBehind(column) ? vectorOf(column) : column)));
  }
}

const resultName = (stat: string, index: number) => `\ud800${stat} ${index}`;

/** A column of long ids has no sum as an int, which is no reason to refuse the whole description. */
function couldOverflow(store: BatchStore, name: string): boolean {
  if (store.empty.column(name).type !== "int") return false;
  let total = 0;
  for (const stored of store.stored()) {
    const vector = numbersFor("sum", name, columnOrMissing(stored, name));
    for (let row = 0; row < vector.length; row++) if (vector.has(row)) total += Math.abs(vector.values[row]);
  }
  return total >= 2 ** 63;
}

/** Turns one wide row for each group into one row for each group and variable. */
function* variableByVariable(
  groups: Batch,
  keys: readonly string[],
  variables: Batch,
  stats: readonly string[],
  batchSize: number,
): Iterable<Batch> {
  const width = variables.names.length;
  const names = StringVector.from(variables.names);
  const types = StringVector.from(variables.columns.map(({ type }) => type));
  const results = stats.map((stat) =>
    concatColumns(variables.names.map((_, index) => vectorOf(columnOrMissing(groups, resultName(stat, index))))),
  );
  for (const { rows, columns, cells } of cellsByRow(groups.length, width, batchSize)) {
    const values = stats.map(
      (stat, i) => [stat, stat === "type" ? types.take(columns) : results[i].take(cells)] as const,
    );
    const [left, right] = [groups.pick(keys).take(rows), Batch.from([["variable", names.take(columns)], ...values])];
    // A key may well be called `type`.
    yield resolveNames([...left.fields, ...right.fields], [...left.columns, ...right.columns], rows.length, "suffix");
  }
}
