import { rowRange } from "../../columns/arrays/rows.js";
import { Batch, columnOf } from "../../columns/batch/batch.js";
import { concatBatches } from "../../columns/batch/concat-batches.js";
import { batchFromRows } from "../../columns/batch/from-rows.js";
import { Column } from "../../columns/vectors/column.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { aggregateNamed } from "../../expressions/aggregates/index.js";
import { listsIn } from "../../expressions/aggregates/lists.js";
import type { Binder, Named } from "../../expressions/binding/binder.js";
import { rowsOfTable, tableOf } from "../../expressions/binding/group-tables.js";
import { type GroupFunction, notPromise } from "../../expressions/binding/user-functions.js";
import { callTo, type Expression } from "../../expressions/core/expression.js";
import type { ScalarFunction } from "../../expressions/core/function-kinds.js";
import type { Scope } from "../../expressions/core/scope.js";
import { spanOver } from "../../expressions/syntax/span.js";
import { SCHEMALESS } from "../../stream/driver.js";

const NOWHERE = spanOver("");

/** Hands groups to JS functions. The rows of a group are the `list` of each column, and so spill as any aggregate does. */
export class GroupRows {
  readonly lists: readonly Expression[];
  /** While set, no function is called. */
  isTrial = false;
  private readonly input: Batch;

  constructor(
    private readonly keys: readonly Named[],
    binder: Binder,
  ) {
    this.input = binder.batch.slice(0, 0);
    this.lists = this.input.names.map((name) =>
      callTo(aggregateNamed("list"), [binder.reference(name, NOWHERE)], NOWHERE),
    );
  }

  /** A function that gives one cell for each group. */
  call(compute: GroupFunction): Expression {
    const { keys, lists } = this;
    const fields = keys.map(({ name }) => ({ name }));
    return callTo<ScalarFunction>(
      {
        signature: "function(...)",
        description: "A user's function of a group.",
        isImpure: true,
        apply: (args) => {
          const columns = args.all((index) => args.column(index));
          const results = this.results(
            compute,
            new Batch(fields, columns.slice(lists.length), args.rows),
            columns.slice(0, lists.length),
          );
          return columnOf(results.map(cellOf));
        },
      },
      [...lists, ...keys.map(({ value }) => value)],
      NOWHERE,
    );
  }

  /** The rows that a function gives for each group, each beside that group's row of `groups`. */
  expand(compute: GroupFunction, groups: Batch, scope: Scope): Batch {
    const keys = groups.pick(this.keys.map(({ name }) => name));
    if (groups.length === 0) return groups.beside(this.columnsGiven(compute, keys).omit(keys.names));
    const results = this.results(
      compute,
      keys,
      this.lists.map((list) => scope.evaluate(list)),
    ).map(rowsOf);
    const owners = results.flatMap((rows, group) => new Array<number>(rows.length).fill(group));
    const cells = results.every(Array.isArray) ? batchFromRows(results.flat()) : concatBatches(results.map(asBatch));
    const owning = groups.take(owners);
    for (const name of keys.names) if (cells.has(name)) checkSameKey(name, owning.column(name), cells.column(name));
    return owning.beside(cells.omit(keys.names));
  }

  /** An empty result keeps its columns, which only a call on an empty group can show. A function may well fail on one. */
  private columnsGiven(compute: GroupFunction, keys: Batch): Batch {
    try {
      return asBatch(rowsOf(notPromise(compute(tableOf(this.input), keys.take([-1]).row(0))))).slice(0, 0);
    } catch {
      return SCHEMALESS;
    }
  }

  private results(compute: GroupFunction, keys: Batch, columns: readonly Column[]): unknown[] {
    const lists = columns.map(listsIn);
    const items = this.input.withColumns(lists.map((list) => list.items));
    return Array.from({ length: keys.length }, (_, group) => {
      const rows = lists.length === 0 ? items : items.take(rowRange(lists[0].starts[group], lists[0].ends[group]));
      return this.isTrial ? null : notPromise(compute(tableOf(rows), keys.row(group)));
    });
  }
}

/** A function may give the key back, or leave it out. Other values under its name would be lost. */
function checkSameKey(name: string, key: Column, given: Column): void {
  for (let row = 0; row < key.length; row++) {
    const value = given.get(row);
    if (value === null || value === key.get(row) || String(value) === String(key.get(row))) continue;
    const reason = `a function gave other values for the key ${quoted(name)}. Give them another name.`;
    throw new WeirError("DUPLICATE_COLUMN", reason, { column: name });
  }
}

function cellOf(result: unknown): unknown {
  if (rowsOfTable(result) === undefined) return result instanceof Column ? result.toArray() : result;
  throw new WeirError(
    "BAD_VALUE",
    "a function gave a Table for one cell. To give rows, pass the function in place of all aggregates.",
  );
}

/** A `Table` or an array of objects is many rows, an object is one, and anything else is one row with a `value`. */
function rowsOf(result: unknown): Batch | unknown[] {
  const table = rowsOfTable(result);
  if (table !== undefined) return table;
  if (Array.isArray(result) && result.length > 0 && result.every(isRow)) return result;
  if (result === null || result === undefined) return [{}];
  const row = isRow(result) ? result : { value: result };
  return [Object.fromEntries(Object.entries(row).map(([name, value]) => [name, cellOf(value)]))];
}

function asBatch(rows: Batch | unknown[]): Batch {
  return rows instanceof Batch ? rows : batchFromRows(rows);
}

function isRow(value: unknown): value is object {
  return typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}
