import type { AnyRow } from "../columns/batch/any-row.js";
import type { Batch } from "../columns/batch/batch.js";
import type { Order } from "../columns/batch/ordering.js";
import type { Selector } from "../columns/batch/selector.js";
import type { TypeName } from "../columns/types/names.js";
import { checkOneSelector } from "../errors/options.js";
import type { Warning } from "../errors/warning.js";
import { WeirError } from "../errors/weir-error.js";
import type { Aggregator } from "../expressions/aggregates/custom.js";
import type { Definitions } from "../expressions/binding/definitions.js";
import type { Keys } from "../expressions/binding/keys.js";
import type { UserFunction } from "../expressions/binding/user-functions.js";
import { Stage } from "../stream/node/stage.js";
import * as verbs from "../transforms/index.js";
import { applyStage } from "./apply.js";
import { EditableTable } from "./editable-table.js";
import { Frame } from "./frame.js";
import type {
  Complete,
  Derived,
  Dropped,
  GroupResult,
  Joined,
  KeysOf,
  Known,
  KnownKeys,
  KnownNames,
  KnownOrder,
  Merged,
  Name,
  Renamed,
  Results,
  RowResults,
  Selected,
  StoredRow,
} from "./row-types.js";
import { Store } from "./store.js";
import type { Table } from "./table.js";

/** The arguments of the verb of that name. */
type Args<Verb extends keyof typeof verbs> = Parameters<(typeof verbs)[Verb]>;

/** Results by name: each an expression, a function, or an aggregate of your own. */
type Named<Fn> = Readonly<Record<string, string | Fn | Aggregator>>;
type OfGroup<R extends object, By> = (group: Table<R>, key: KeysOf<R, By>) => unknown;
type Grouped<R, By> = { readonly by: By & Known<R, By> };
type Ungrouped = { readonly by?: undefined };

/** The part of `Table` that has each verb as a method. Each runs the stream's operator at once, and gives a new table. */
export abstract class TableVerbs<R extends object> extends EditableTable<R> {
  /** The warnings of the verbs that led to this table. */
  warnings: readonly Warning[] = [];

  /** @internal */
  protected abstract tableOf<Out extends object>(frame: Frame): Table<Out>;

  /**
   * Runs any stage that takes and gives batches, such as one of your own.
   *
   * @example
   * table.apply(mapBatches((batch) => batch.slice(0, 3)));
   */
  apply<Out extends object = AnyRow>(stage: Stage): Table<Out> {
    if (!(stage instanceof Stage)) {
      throw new WeirError("BAD_OPTION", "apply takes a stage. For a sink, use table.stream().");
    }
    const warnings = [...this.warnings];
    const input = stage.plan.verb === "schema" ? this.snapshot() : this.frame.batch;
    const table = this.tableOf<Out>(new Frame(new Store(applyStage(stage, input, warnings))));
    table.warnings = warnings;
    return table;
  }

  /** Keeps the chosen columns, in the order given. */
  select<const S extends Selector>(columns: S & Known<R, S>, ...more: never[]): Table<Selected<R, S>> {
    checkOneSelector("select", more);
    return this.apply(verbs.select(columns));
  }

  /** Removes the chosen columns. */
  drop<const S extends Selector>(columns: S & Known<R, S>, ...more: never[]): Table<Dropped<R, S>> {
    checkOneSelector("drop", more);
    return this.apply(verbs.drop(columns));
  }

  /** Renames columns, as in `rename({ mass: "Body Mass (g)" })`: the new name comes first. */
  rename<const Names extends string | Record<string, string>>(
    names: Names & KnownNames<R, Names>,
  ): Table<Renamed<R, Names>>;
  rename(names: Record<string, Name<R> | number>, options?: verbs.RenameOptions): Table;
  rename(names: string, options: verbs.RenameOptions): Table;
  rename(
    names: Exclude<verbs.Renaming, string | Record<string, string | number>>,
    options?: verbs.RenameOptions,
  ): Table;
  rename(...args: Args<"rename">): unknown {
    return this.apply(verbs.rename(...args));
  }

  /** Keeps the rows in which a condition is true. With `by`, a function gets each group, and not each row. */
  filter(condition: string | ((row: R) => unknown), options?: verbs.FilterOptions & Ungrouped): Table<R>;
  filter<const By extends Keys>(
    condition: string | OfGroup<R, By>,
    options: verbs.FilterOptions & Grouped<R, By>,
  ): Table<R>;
  filter(condition: string | UserFunction, options: verbs.FilterOptions = {}): unknown {
    return this.apply(verbs.filter(condition, options));
  }

  /** Adds or replaces columns. With `by`, a function gets each group, and gives one value or one for each row. */
  derive<Columns extends Named<(row: R) => unknown>, const Options extends verbs.DeriveOptions<R> & Ungrouped>(
    columns: Columns,
    options?: Options,
  ): Table<Derived<R, Results<Columns>, Options>>;
  derive<const By extends Keys, Columns extends Named<OfGroup<R, By>>, const Options extends verbs.DeriveOptions<R>>(
    columns: Columns,
    options: Options & Grouped<R, By>,
  ): Table<Derived<R, RowResults<Columns>, Options>>;
  derive<New extends object, const Options extends verbs.DeriveOptions<R> & Ungrouped>(
    columns: (row: R) => New,
    options?: Options,
  ): Table<Derived<R, StoredRow<New>, Options>>;
  derive(columns: string | readonly string[], options?: verbs.DeriveOptions<R>): Table;
  derive(columns: Definitions<UserFunction> | UserFunction, options: verbs.DeriveOptions<R> = {}): unknown {
    return this.apply(verbs.derive<R>(columns as Definitions<UserFunction>, options));
  }

  /** A row for each group: its keys, then the aggregates. To look at the groups themselves, use `groups`. */
  groupBy<const By extends Keys, Columns extends Named<OfGroup<R, By>>>(
    keys: By & Known<R, By>,
    aggregates: Columns,
    options?: verbs.GroupByOptions,
  ): Table<Merged<KeysOf<R, By>, Results<Columns>>>;
  groupBy<const By extends Keys, Result>(
    keys: By & Known<R, By>,
    aggregates: (group: Table<R>, key: KeysOf<R, By>) => Result,
    options?: verbs.GroupByOptions,
  ): Table<Merged<KeysOf<R, By>, GroupResult<NonNullable<Result>>>>;
  groupBy<const By extends Keys>(
    keys: By & Known<R, By>,
    aggregates: string | readonly string[],
    options?: verbs.GroupByOptions,
  ): Table;
  groupBy(keys: Keys, aggregates: Definitions<UserFunction> | UserFunction, options?: verbs.GroupByOptions): Table {
    if (aggregates === undefined) {
      throw new WeirError(
        "BAD_OPTION",
        'groupBy needs aggregates, as in "n = count()". For the groups themselves, use groups().',
      );
    }
    return this.apply(verbs.groupBy(keys, aggregates, options));
  }

  /** Sorts rows, stably, as in `sort("year, rain desc")`. */
  sort<const S extends Order>(order: S & KnownOrder<R, S>, options?: verbs.SortOptions): Table<R> {
    return this.apply(verbs.sort(order, options));
  }

  /** The first rows of an order, or of each group. */
  top<const S extends Order>(order: S & KnownOrder<R, S>, options?: Args<"top">[1]): Table<R> {
    return this.apply(verbs.top(order, options));
  }

  /** The first rows, or those of each group. */
  head(...args: Args<"head">): Table<R> {
    return this.apply(verbs.head(...args));
  }

  /** The last rows, or those of each group. */
  tail(...args: Args<"tail">): Table<R> {
    return this.apply(verbs.tail(...args));
  }

  /** Random rows, in their order. */
  sample(...args: Args<"sample">): Table<R> {
    return this.apply(verbs.sample(...args));
  }

  /** The rows from `start` up to but not including `end`, given as options or as for an array. */
  slice(start?: number | verbs.SliceOptions, end?: number): Table<R> {
    return this.apply(verbs.slice(typeof start === "object" ? start : { start, end }));
  }

  /** Removes repeated rows. */
  distinct(...args: Args<"distinct">): Table<R> {
    return this.apply(verbs.distinct(...args));
  }

  /** Removes the rows that have a missing value. */
  dropMissing<const S extends Selector = Name<R>>(options?: {
    readonly columns?: S & Known<R, S>;
  }): Table<Complete<R, S>> {
    return this.apply(verbs.dropMissing(options));
  }

  /** Replaces missing values, with one value or with the one above. */
  fill<const S extends Selector>(columns: S & Known<R, S>, options: verbs.FillOptions): Table<R> {
    return this.apply(verbs.fill(columns, options));
  }

  /** Matches rows with those of another table, as in `join(airports, { on: { origin: "iata" }, kind: "left" })`. */
  join<Right extends object, const Options extends verbs.JoinOptions>(
    right: Table<Right>,
    options: Options & KnownKeys<R, Right, Options>,
  ): Table<Joined<R, Right, Options>> {
    return this.apply(verbs.join(tableSide("join", right), options));
  }

  /** Puts the columns of another table to the right, row by row. */
  paste<Right extends object>(right: Table<Right>): Table<Merged<R, Right>>;
  paste<Right extends object>(right: Table<Right>, options: verbs.PasteOptions): Table;
  paste(right: Table, options?: verbs.PasteOptions): Table {
    return this.apply(verbs.paste(tableSide("paste", right), options));
  }

  /** Wide to long: a row for each cell of the chosen columns. */
  stack(...args: Args<"stack">): Table {
    return this.apply(verbs.stack(...args));
  }

  /** Long to wide: a column for each key. */
  unstack(...args: Args<"unstack">): Table {
    return this.apply(verbs.unstack(...args));
  }

  /** A row for each item of a list, or each piece of a text. */
  explode(...args: Args<"explode">): Table {
    return this.apply(verbs.explode(...args));
  }

  /** Swaps rows and columns. */
  transpose(...args: Args<"transpose">): Table {
    return this.apply(verbs.transpose(...args));
  }

  /** Makes columns categorical. */
  categorize<const S extends Selector>(columns: S & Known<R, S>, options?: verbs.CategorizeOptions): Table<R> {
    return this.apply(verbs.categorize(columns, options));
  }

  /** A row for each level of the chosen columns, with its count. */
  levels<const S extends Selector>(columns: S & Known<R, S>, ...more: never[]): Table {
    checkOneSelector("levels", more);
    return this.apply(verbs.levels(columns));
  }

  /** A row of statistics for each column. */
  describe(...args: Args<"describe">): Table {
    return this.apply(verbs.describe(...args));
  }

  /** A row for each column, with its type. */
  schema(): Table<{ name: string; type: TypeName; nmissing: number; pooled: boolean; ordered: boolean }> {
    return this.apply(verbs.schema());
  }

  /** The model matrix of a formula. */
  design(...args: Args<"design">): Table {
    return this.apply(verbs.design(...args));
  }

  /** A least-squares fit, with a row for each term. */
  lm(...args: Args<"lm">): Table {
    return this.apply(verbs.lm(...args));
  }
}

function tableSide(verb: string, right: unknown): Batch[] {
  if (right instanceof TableVerbs) return [right.frame.batch];
  throw new WeirError(
    "BAD_OPTION",
    `a Table can ${verb} only another Table. Make one with collect() or Table.fromRows().`,
  );
}
