// The types of the methods that `Table` has for the verbs. table.ts makes the methods from the verbs' descriptions.

import type { Order } from "../columns/batch/ordering.js";
import type { Selector } from "../columns/batch/selector.js";
import type { TypeName } from "../columns/types/names.js";
import type { Aggregator } from "../expressions/aggregates/custom.js";
import type { Keys } from "../expressions/binding/keys.js";
import type * as verbs from "../transforms/index.js";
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
import type { Table } from "./table.js";

/** The arguments of the verb of that name. */
type Args<Verb extends keyof typeof verbs> = Parameters<(typeof verbs)[Verb]>;

/** Results by name: each an expression, a function, or an aggregate of your own. */
type Named<Fn> = Readonly<Record<string, string | Fn | Aggregator>>;
type OfGroup<R extends object, By> = (group: Table<R>, key: KeysOf<R, By>) => unknown;
type Grouped<R, By> = { readonly by: By & Known<R, By> };
type Ungrouped = { readonly by?: undefined };

declare module "./table.js" {
  interface Table<R extends object> {
    /** Keeps the chosen columns, in the order given. */
    select<const S extends Selector>(columns: S & Known<R, S>, ...more: never[]): Table<Selected<R, S>>;

    /** Removes the chosen columns. */
    drop<const S extends Selector>(columns: S & Known<R, S>, ...more: never[]): Table<Dropped<R, S>>;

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

    /** Keeps the rows in which a condition is true. With `by`, a function gets each group, and not each row. */
    filter(condition: string | ((row: R) => unknown), options?: verbs.FilterOptions & Ungrouped): Table<R>;
    filter<const By extends Keys>(
      condition: string | OfGroup<R, By>,
      options: verbs.FilterOptions & Grouped<R, By>,
    ): Table<R>;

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

    /** Sorts rows, stably, as in `sort("year, rain desc")`. */
    sort<const S extends Order>(order: S & KnownOrder<R, S>, options?: verbs.SortOptions): Table<R>;

    /** The first rows of an order, or of each group. */
    top<const S extends Order>(order: S & KnownOrder<R, S>, options?: Args<"top">[1]): Table<R>;

    /** The first rows, or those of each group. */
    head(...args: Args<"head">): Table<R>;

    /** The last rows, or those of each group. */
    tail(...args: Args<"tail">): Table<R>;

    /** Random rows, in their order. */
    sample(...args: Args<"sample">): Table<R>;

    /** The rows from `start` up to but not including `end`, given as options or as for an array. */
    slice(start?: number | verbs.SliceOptions, end?: number): Table<R>;

    /** Removes repeated rows. */
    distinct(...args: Args<"distinct">): Table<R>;

    /** Removes the rows that have a missing value. */
    dropMissing<const S extends Selector = Name<R>>(options?: {
      readonly columns?: S & Known<R, S>;
    }): Table<Complete<R, S>>;

    /** Replaces missing values, with one value or with the one above. */
    fill<const S extends Selector>(columns: S & Known<R, S>, options: verbs.FillOptions): Table<R>;

    /** Matches rows with those of another table, as in `join(airports, { on: { origin: "iata" }, kind: "left" })`. */
    join<Right extends object, const Options extends verbs.JoinOptions>(
      right: Table<Right>,
      options: Options & KnownKeys<R, Right, Options>,
    ): Table<Joined<R, Right, Options>>;

    /** Puts the columns of another table to the right, row by row. */
    paste<Right extends object>(right: Table<Right>): Table<Merged<R, Right>>;
    paste<Right extends object>(right: Table<Right>, options: verbs.PasteOptions): Table;

    /** Wide to long: a row for each cell of the chosen columns. */
    stack(...args: Args<"stack">): Table;

    /** Long to wide: a column for each key. */
    unstack(...args: Args<"unstack">): Table;

    /** A row for each item of a list, or each piece of a text. */
    explode(...args: Args<"explode">): Table;

    /** Swaps rows and columns. */
    transpose(...args: Args<"transpose">): Table;

    /** Makes columns categorical. */
    categorize<const S extends Selector>(columns: S & Known<R, S>, options?: verbs.CategorizeOptions): Table<R>;

    /** A row for each level of the chosen columns, with its count. */
    levels<const S extends Selector>(columns: S & Known<R, S>, ...more: never[]): Table;

    /** A row of statistics for each column. */
    describe(...args: Args<"describe">): Table;

    /** A row for each column, with its type. */
    schema(): Table<{ name: string; type: TypeName; nmissing: number; pooled: boolean; ordered: boolean }>;

    /** The model matrix of a formula. */
    design(...args: Args<"design">): Table;

    /** A least-squares fit, with a row for each term. */
    lm(...args: Args<"lm">): Table;
  }
}
