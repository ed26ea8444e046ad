/**
 * How a row type follows the data through the verbs. Where the compiler cannot know the columns of a result, as after
 * a `/regex/` selector or an expression given as text, the result is as loose as an untyped table, and never wrong.
 */

import type { AnyRow } from "../columns/batch/any-row.js";
import type { Value } from "../columns/types/names.js";
import type { CategoricalValue } from "../columns/unify/categorical-value.js";

export type Name<R> = keyof R & string;

/** The type of a cell whose value only the data can tell. */
export type AnyCell = AnyRow[string];

/** What a column gives back for a value that was put in. */
export type Stored<T> = 0 extends 1 & T
  ? T
  : T extends undefined
    ? null
    : T extends Date
      ? string
      : T extends CategoricalValue
        ? Value
        : T extends readonly (infer Item)[]
          ? Stored<Item>[]
          : T;

export type StoredRow<R> = { -readonly [N in keyof R]-?: Stored<R[N]> };

/** The row type of columns that are given by name. */
export type RowOfColumns<Columns> =
  Columns extends Iterable<unknown> ? AnyRow : { -readonly [N in keyof Columns]: ItemOf<Columns[N]> };

type ItemOf<Given> = 0 extends 1 & Given
  ? Given
  : Given extends string
    ? string
    : Given extends Iterable<infer Item>
      ? Stored<Item>
      : Stored<Given>;

/** What may be written to a cell of a type. */
export type Writable<T> =
  | (unknown extends T ? Value | undefined | readonly unknown[] : T)
  | CategoricalValue
  | (string extends T ? Date : never);

/** `unknown` if every plain name in a selector is a column of `R`, and otherwise a type that names the misfit. */
export type Known<R, S> = [Misfits<R, S>] extends [never] ? unknown : { readonly "unknown column": Misfits<R, S> };

type Misfits<R, S> = string extends keyof R ? never : Misfit<R, Items<R, S>>;

type Misfit<R, Item> = Item extends keyof R
  ? never
  : Item extends `!${infer Excluded}`
    ? Misfit<R, Excluded>
    : Item extends Pattern
      ? never
      : string extends Item
        ? never
        : Item;

/** The items of a selector that are not plain names. */
type Pattern = number | object | null | undefined | "*" | `${number}` | `@${string}` | `${string}${Operator}${string}`;

type Operator = ":" | "/" | "`" | "(" | "=" | "<" | ">" | "%" | "+" | " - " | " * ";

/** The items of a selector, as a union. Text with a regex, backticks or an expression in it cannot be cut at commas. */
type Items<R, S> = S extends readonly (infer Item)[]
  ? Items<R, Item>
  : S extends keyof R | `${string}${"/" | "`" | "("}${string}`
    ? string extends keyof R
      ? Pieces<S>
      : S
    : Pieces<S>;

type Pieces<S> = S extends `${infer First},${infer Rest}` ? Pieces<First> | Pieces<Rest> : Exclude<Trimmed<S>, "">;

type Trimmed<S> = S extends ` ${infer Rest}` | `${infer Rest} ` ? Trimmed<Rest> : S;

/** Like `Known`, for an order such as `"year, rain desc"`. */
export type KnownOrder<R, S> = Known<R, Undirected<Items<R, S>>>;

type Undirected<Item> = Item extends `${infer Column} ${"asc" | "desc" | "ASC" | "DESC"}` ? Trimmed<Column> : Item;

export type Selected<R, S> = Checked<
  R,
  [Items<R, S>] extends [keyof R] ? Pick<R, Items<R, S> & keyof R> : Remaining<R, S>
>;

type Remaining<R, S> = [Items<R, S>] extends [`!${Name<R>}`] ? Omit<R, Excluded<Items<R, S>>> : AnyRow;

type Excluded<Item> = Item extends `!${infer Column}` ? Column : never;

export type Dropped<R, S> = Checked<R, [Items<R, S>] extends [keyof R] ? Omit<R, Items<R, S> & keyof R> : AnyRow>;

/** `R` where the selected columns are never missing. */
export type Complete<R, S> = Checked<R, { [N in keyof R]: N extends Items<R, S> ? NonNullable<R[N]> : R[N] }>;

/** `Names` maps new names to old ones, as an object or as text such as `"new = old"`. */
export type Renamed<R, Names> = [Pairs<Names>[1]] extends [keyof R]
  ? Merged<Checked<R, Omit<R, Pairs<Names>[1]>>, { [P in Pairs<Names> as P[0]]: R[P[1] & keyof R] }>
  : AnyRow;

/** `unknown` if the old names of a renaming are columns of `R`. */
export type KnownNames<R, Names> = Names extends `${string}${"`"}${string}` ? unknown : Known<R, Pairs<Names>[1]>;

/** The columns that definitions give: a function's result, and anything for an expression. */
export type Results<Definitions> = {
  -readonly [N in keyof Definitions]: Definitions[N] extends (...args: never[]) => infer Result
    ? Stored<Result>
    : Definitions[N] extends { finish(...args: never[]): infer Result }
      ? Stored<Result>
      : AnyCell;
};

/** Like `Results`, for functions of a group that give one value, or one for each row. */
export type RowResults<Definitions> = { [N in keyof Results<Definitions>]: ItemOf<Results<Definitions>[N]> };

/** The columns of a function that gives all results of a group: an object, or a table. */
export type GroupResult<Result> = Result extends { toRows(): (infer Row)[] }
  ? Row
  : Result extends Value | Date | undefined
    ? AnyRow
    : StoredRow<Result>;

/** The key columns of a grouping. */
export type KeysOf<R, Keys> = [Keys] extends [null | undefined] ? unknown : Selected<R, Keys>;

/** The rows that `derive` gives, where `New` are its results. */
export type Derived<R, New, Options> = Merged<
  Options extends { only: true } ? KeysOf<R, Options extends { by: infer Keys } ? Keys : null> : R,
  Options extends { where: unknown } ? { [N in keyof New]: New[N] | (N extends keyof R ? R[N] : null) } : New
>;

/** `R` with the columns of `New` added or replaced. */
export type Merged<R, New> = Checked<R, Checked<New, Omit<R, keyof New> & New>>;

export type Nullable<R> = { [N in keyof R]: R[N] | null };

/** The rows of a join of `L` to `R` under its options. */
export type Joined<L, R, Options> = Options extends { kind: "semi" | "anti" }
  ? L
  : Options extends { duplicates: unknown }
    ? AnyRow
    : Merged<
        Merged<LeftOf<L, Options>, RightOf<Checked<R, Omit<R, RightKeys<Options>>>, Options>>,
        Options extends { indicator: infer N extends string } ? Record<N, "left_only" | "right_only" | "both"> : unknown
      >;

type LeftOf<L, Options> =
  KindOf<Options> extends "inner" | "left" | "cross" | "asof"
    ? L
    : Merged<Nullable<L>, Pick<L, LeftKeys<Options> & keyof L>>;

type RightOf<R, Options> = KindOf<Options> extends "inner" | "right" | "cross" ? R : Nullable<R>;

type KindOf<Options> = Options extends { kind: infer Kind } ? Kind : "inner";

/** `unknown` if the keys of a join are columns of their sides. */
export type KnownKeys<L, R, Options> = Known<L, LeftKeys<Options>> & Known<R, RightKeys<Options>>;

type LeftKeys<Options> = Pairs<Options[keyof Options & ("on" | "by")]>[0];

type RightKeys<Options> = Pairs<Options[keyof Options & ("on" | "by")]>[1];

type Pairs<Keys> = Keys extends readonly (infer Item)[]
  ? Pairs<Item>
  : Keys extends string
    ? Pair<Pieces<Keys>>
    : { [N in Name<Keys>]: [N, Keys[N] & string] }[Name<Keys>];

type Pair<Item> = Item extends `${infer Left}=${infer Right}`
  ? [Trimmed<Left> & string, Trimmed<Right> & string]
  : [Item & string, Item & string];

/** `Result` spelled out as one object type, unless `R` is untyped, which then stays so. */
type Checked<R, Result> = string extends keyof R ? AnyRow : { [N in keyof Result]: Result[N] };
