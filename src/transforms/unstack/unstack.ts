import type { Batch } from "../../columns/batch/batch.js";
import { namedIn, union } from "../../columns/batch/needed-columns.js";
import { type Selector, selectNames } from "../../columns/batch/selector.js";
import type { Value } from "../../columns/types/names.js";
import { advise } from "../../errors/advice.js";
import { badOption, quoted, WeirError } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import { Stage } from "../../stream/node/stage.js";
import type { Mergeable, Operator } from "../../stream/operator.js";
import { mayBorrow } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { byKey } from "../../stream/spill/by-key.js";
import { POSITION, withPositions } from "../../stream/spill/positions.js";
import { Sorter } from "../../stream/spill/sorter.js";
import { checkCall } from "../../verbs/check-call.js";
import { choiceWatcher } from "../chooser.js";
import { checkSortable } from "../sort.js";
import { type Combiner, checkCombiner, combineCells, namesCombined, ROW_COUNT } from "./combine-cells.js";
import { headingOf, type Naming } from "./heading.js";
import { pivot, type Roles } from "./pivot.js";

export interface UnstackOptions {
  /** The columns that identify a row of the result. By default, all but the key and the value. */
  readonly id?: Selector;
  /** The columns whose values name the new columns. The default is `variable`. */
  readonly key?: Selector;
  /** The columns that fill them. The default is `value`. */
  readonly value?: Selector;
  /** Combines the values of a cell: an aggregate such as `sum` or `quantile(x, 0.9)`, or a function of an array. */
  readonly agg?: Combiner;
  /** Makes `agg` leave missing values out. */
  readonly skipMissing?: boolean;
  /** What goes in a cell that no row fills. A cell whose value is missing stays so. */
  readonly fill?: Value | Date;
  /** Gives a missing key a column called `missing`. By default it is an error. */
  readonly allowMissing?: boolean;
  /** Sorts the rows by id and the new columns by key. By default both come in order of first appearance. */
  readonly sort?: boolean;
  /** Names the new columns. The default is `{key}`, or `{value}_{key}` for several values. Keys are joined by `_`. */
  readonly name?: Naming;
}

/**
 * Turns rows into columns: long to wide. It spills past the memory budget.
 *
 * @example
 * unstack({ id: "city", key: "weather", value: "precipitation", agg: "sum", fill: 0 });
 */
export function unstack(options: UnstackOptions = {}): Stage {
  checkCall("unstack", options);
  checkCombiner(options.agg);
  const { id, key = "variable", value = "value", agg } = options;
  return new Stage({
    verb: "unstack",
    args: [options],
    create: (context) => new Unstack(options, context),
    needs: () => (id === undefined ? "all" : union(namedIn([id, key, value].flat()), namesCombined(agg))),
  });
}

class Unstack implements Operator {
  private readonly store: BatchStore;
  private readonly watchers: readonly ((batch: Batch) => void)[];
  private roles: Roles | undefined;
  /** Reduces the input to one row for each cell. */
  private combiner: Operator | undefined;

  constructor(
    private readonly options: UnstackOptions,
    private readonly context: Context,
  ) {
    this.store = new BatchStore(context);
    this.watchers = [options.id, options.key, options.value].map((selector = []) =>
      choiceWatcher(selector, (batch) => selectNames(selector, batch), context),
    );
  }

  get partial(): Mergeable | undefined {
    return this.combiner?.partial;
  }

  get borrows(): boolean {
    return this.combiner ? mayBorrow(this.combiner) : this.roles !== undefined;
  }

  push(batch: Batch): Batch[] {
    const { options } = this;
    for (const watch of this.watchers) watch(batch);
    if (this.roles === undefined) {
      this.roles = rolesIn(batch, options);
      if (options.agg !== undefined)
        this.combiner = combineCells(this.roles, options.agg, options.skipMissing, this.context);
    }
    if (this.combiner) this.keep(this.combiner.push(batch));
    else if (options.id === undefined) this.keep([batch]);
    else this.keep([batch.pick([...this.roles.ids, ...this.roles.keys, ...this.roles.values])]);
    return [];
  }

  *finish(): Iterable<Batch> {
    const { store, options, context } = this;
    if (this.roles === undefined) return;
    this.keep(this.combiner?.finish?.() ?? []);
    // A column that first appeared late is an id like the others.
    const { keys, values } = this.roles;
    const roles = { keys, values, ids: store.empty.omit([...keys, ...values, POSITION]).names };
    const heading = headingOf(store, roles, options);
    const wide = byKey(store, roles.ids, (part) => pivot(part, heading, options.fill, context.batchSize), context);
    yield* options.sort ? sortedBy(roles.ids, wide, context) : wide;
  }

  private keep(batches: Iterable<Batch>): void {
    for (const batch of batches) this.store.add(withPositions(batch, this.store.rows));
  }
}

function rolesIn(batch: Batch, options: UnstackOptions): Roles {
  const keys = chosen(batch, "key", options.key, "variable");
  // Counting rows needs no value column.
  const countsRows = options.agg === "count" && options.value === undefined && !batch.has("value");
  const values = countsRows ? [] : chosen(batch, "value", options.value, "value");
  const ids = options.id === undefined ? batch.omit([...keys, ...values]).names : selectNames(options.id, batch);
  const seen = new Set<string>();
  for (const name of [...ids, ...keys, ...values]) {
    if (seen.has(name)) {
      throw badOption(
        `${quoted(name)} is in two of ${advise("id")}, ${advise("key")} and ${advise("value")}. Give it one part.`,
      );
    }
    seen.add(name);
  }
  return { ids, keys, values: countsRows ? [ROW_COUNT] : values };
}

function chosen(batch: Batch, option: string, selector: Selector | undefined, usual: string): string[] {
  if (selector === undefined && !batch.has(usual)) {
    const reason = `unstack needs ${advise(option)}, as there is no column ${quoted(usual)}.`;
    throw new WeirError("UNKNOWN_COLUMN", reason, { column: usual });
  }
  const names = selectNames(selector ?? usual, batch);
  if (names.length > 0) return names;
  throw badOption(`${advise(option)} chooses no column. Choose one at least.`);
}

function* sortedBy(ids: readonly string[], batches: Iterable<Batch>, context: Context): Iterable<Batch> {
  const ordering = { keys: ids.map((name) => ({ name })) };
  const sorter = new Sorter(ordering, context);
  for (const batch of batches) sorter.add(checkSortable(batch, ordering));
  yield* sorter.finish();
}
