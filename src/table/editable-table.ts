import { gapIn } from "../columns/arrays/positions.js";
import { placesOf, rowsWhere } from "../columns/arrays/rows.js";
import { Batch, columnOf } from "../columns/batch/batch.js";
import { columnOrMissing } from "../columns/batch/concat-batches.js";
import { batchFromRows } from "../columns/batch/from-rows.js";
import { checkDuplicates, type Duplicates, resolveNames } from "../columns/batch/names.js";
import type { Selector } from "../columns/batch/selector.js";
import type { Value } from "../columns/types/names.js";
import { Column } from "../columns/vectors/column.js";
import { checkOneSelector, checkOptions } from "../errors/options.js";
import { badOption, WeirError } from "../errors/weir-error.js";
import { type RenameOptions, type Renaming, rename } from "../transforms/rename.js";
import { applyStage } from "./apply.js";
import { batchOfColumns, columnsOfRows, entriesOf, type GivenColumns, listOfRows, valuesFor } from "./given.js";
import { ReadableTable } from "./readable-table.js";
import { chosenRows, type RowChoice } from "./row-choice.js";
import type { Known, Writable } from "./row-types.js";

/** A row to add: an object, whose absent keys are missing, or a list of values in column order. */
export type NewRow<R> = { readonly [N in keyof R]?: Writable<R[N]> } | readonly unknown[];

/** The part of `Table` that changes it in place. Each method returns the table, and one that fails changes nothing. */
export abstract class EditableTable<R extends object> extends ReadableTable<R> {
  /**
   * Writes to some rows of existing columns: one value to them all, a value for each, or a function of each. A column
   * keeps its type, except that `null` widens to anything and `int` to `float`.
   *
   * @example
   * table.set(0, "city", "Oslo");
   * table.set("rain < 0", { rain: null, checked: true });
   */
  set(rows: RowChoice<R>, values: { readonly [N in keyof R]?: Cells<R, R[N]> }): this;
  set<const S extends Selector>(
    rows: RowChoice<R>,
    columns: S & Known<R, S>,
    value: Cells<R, S extends keyof R ? R[S] : unknown>,
  ): this;
  set(rows: RowChoice<R>, ...given: unknown[]): this {
    const { frame } = this;
    const chosen = chosenRows(frame, rows);
    const targets = frame.storedRows(chosen);
    const entries = given.length > 1 ? this.spread(given[0] as Selector, given[1]) : entriesOf(given[0]);
    const values = entries.map(([name, value]) => {
      if (typeof value === "function") return Array.from(chosen, (row) => value(frame.row(row), row));
      // In a single row, an array is a list cell.
      return typeof rows === "number" && !(value instanceof Column) ? [value] : valuesFor(value, chosen.length, name);
    });
    const names = entries.map(([name]) => frame.known(name));
    frame.store.edit(names, (draft, index) => draft.write(targets, values[index]));
    return this;
  }

  /**
   * Adds a column at the end, or replaces one: with a `Column`, an iterable, one value for all rows, or a function of each
   * row. Through a view of some rows, the others keep their values, and are missing in a new column.
   *
   * @example
   * table.setColumn("range", (row) => row.temp_max - row.temp_min);
   */
  setColumn(name: string, values: ((row: R, index: number) => unknown) | Iterable<unknown> | Writable<Value>): this {
    const { frame } = this;
    const { store, rows } = frame.checked();
    const given = typeof values === "function" ? Array.from(this, (row, index) => values(row, index)) : values;
    if (typeof name !== "string") throw badOption("setColumn takes a name, and then the values.");
    if (this.isBare) return this.insertColumns(0, [[name, given]]);
    // A view of some columns must not overwrite one that it does not show.
    if (store.has(name)) frame.known(name);
    const cells = valuesFor(given, this.length, name);
    if (rows === undefined) store.replace(store.batch.with(name, cells));
    else if (store.has(name)) store.edit([name], (draft) => draft.write(rows, cells));
    else store.replace(store.batch.with(name, columnOf(cells).take(placesOf(rows, store.length))));
    frame.show(name);
    return this;
  }

  /**
   * Inserts columns before a 0-based position. `duplicates` says what a name that is taken does, as for `join`.
   *
   * @example
   * table.insertColumns(0, { id: [1, 2, 3], source: "survey" });
   */
  insertColumns(position: number, columns: GivenColumns, options: { readonly duplicates?: Duplicates } = {}): this {
    checkOptions("insertColumns", options, ["duplicates"]);
    const store = this.frame.owned("insert columns");
    const at = gapIn(this.width, position, "column");
    const added = batchOfColumns(columns, {}, this.isBare ? undefined : this.length);
    const { fields, columns: old } = store.batch;
    // The new columns are resolved last, so that they get any suffix, and are then moved to their place.
    const duplicates = checkDuplicates(options.duplicates);
    const all = resolveNames([...fields, ...added.fields], [...old, ...added.columns], added.length, duplicates);
    store.replace(all.pick(all.names.slice(0, old.length).toSpliced(at, 0, ...all.names.slice(old.length))));
    return this;
  }

  /** Removes columns. A table without columns has no rows. */
  deleteColumns<const S extends Selector>(columns: S & Known<R, S>, ...more: never[]): this {
    checkOneSelector("deleteColumns", more);
    const store = this.frame.owned("delete columns");
    const rest = store.batch.omit(this.frame.select(columns));
    if (rest.names.length === 0) store.moves++;
    store.replace(rest.names.length > 0 ? rest : new Batch([], []));
    return this;
  }

  /** Renames columns, as `rename` does, in place. */
  renameColumns(names: Renaming, options?: RenameOptions): this {
    const store = this.frame.owned("rename columns");
    store.replace(applyStage(rename(names, options), store.batch));
    return this;
  }

  /**
   * Adds rows at the end, in constant time on average. A table without columns takes them from these rows.
   *
   * @example
   * table.push({ city: "Oslo", temp: 4 }, ["Lima", 19]);
   */
  push(...rows: NewRow<R>[]): this {
    return this.insertRows(this.length, rows);
  }

  /** Inserts rows, or those of another table, before a 0-based position. */
  insertRows(position: number, rows: Iterable<NewRow<R>>): this {
    const store = this.frame.owned("add rows");
    const at = gapIn(this.length, position);
    const source = rows instanceof ReadableTable ? rows.frame.batch : listOfRows(rows);
    if (this.isBare) {
      store.replace(source instanceof Batch ? source : batchFromRows(source));
      return this;
    }
    const values = source instanceof Batch ? this.columnsFrom(source) : columnsOfRows(source, store.names);
    store.edit(store.names, (draft, index) => draft.insert(at, values[index]));
    if (at < store.length && source.length > 0) store.moves++;
    store.length += source.length;
    return this;
  }

  /** Removes rows. Pools and levels stay as they are. */
  deleteRows(rows: RowChoice<R>, ...more: never[]): this {
    if (more.length > 0) throw badOption("deleteRows takes its rows as one list, as in [0, 2].");
    const store = this.frame.owned("delete rows");
    const isGone = new Uint8Array(this.length);
    for (const row of chosenRows(this.frame, rows)) isGone[row] = 1;
    if (!isGone.includes(1)) return this;
    store.replace(store.batch.take(rowsWhere(this.length, (row) => isGone[row] === 0)));
    store.moves++;
    return this;
  }

  /** @internal Whether the table has no shape yet, and so takes that of what is added first. */
  private get isBare(): boolean {
    return !this.isView && this.width === 0 && this.length === 0;
  }

  /** @internal The value for each chosen column: all get the same, unless it is a table with as many columns. */
  private spread(columns: Selector, value: unknown): [string, unknown][] {
    const names = this.frame.select(columns);
    if (!(value instanceof ReadableTable)) return names.map((name) => [name, value]);
    if (value.width === names.length) return names.map((name) => [name, value.frame.batch.column(name)]);
    throw new WeirError("SCHEMA_MISMATCH", `cannot write ${value.width} columns to ${names.length}. Select the same.`);
  }

  /** @internal */
  private columnsFrom(batch: Batch): Column[] {
    for (const name of batch.names) this.frame.known(name);
    return this.frame.names.map((name) => columnOrMissing(batch, name));
  }
}

/** What can be written to some rows of a column of `T`. */
type Cells<R, T> = Writable<T> | Iterable<Writable<T>> | Column | ((row: R, index: number) => Writable<T>);
