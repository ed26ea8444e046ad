import { positionIn } from "../../columns/arrays/positions.js";
import { gatherInts } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { type Selector, selectNames } from "../../columns/batch/selector.js";
import type { Value } from "../../columns/types/names.js";
import type { Row } from "../../columns/vectors/column.js";
import { unknownColumn } from "../../errors/suggest.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Store } from "./store.js";

/** The part of a store that a table shows: all of it, or the rows and columns of a view. */
export class Frame {
  private readonly moves: number;
  private shown: { version: number; batch: Batch } | undefined;

  constructor(
    readonly store: Store,
    readonly isView = false,
    /** The rows of a view. If absent, every row, including those added later. */
    readonly rows?: Int32Array,
    /** The columns of a view. If absent, every column, including those added later. */
    private chosen?: readonly string[],
  ) {
    this.moves = store.moves;
  }

  get length(): number {
    return this.rows?.length ?? this.store.length;
  }

  get names(): readonly string[] {
    return this.chosen ?? this.store.names;
  }

  has(name: string): boolean {
    return this.chosen?.includes(name) ?? this.store.has(name);
  }

  get batch(): Batch {
    const { store, rows, chosen } = this.checked();
    if (rows === undefined && chosen === undefined) return store.batch;
    if (this.shown?.version !== store.version) {
      this.shown = { version: store.version, batch: rows ? store.take(rows, chosen) : store.batch.pick(this.names) };
    }
    return this.shown.batch;
  }

  get(row: number, name: string): Value {
    return this.store.get(this.storedRow(row), this.known(name));
  }

  row(row: number, names = this.names): Row {
    return this.store.row(this.storedRow(row), names);
  }

  /** A plain name is resolved without merging pending writes into their columns. */
  select(columns: Selector): readonly string[] {
    return typeof columns === "string" && this.has(columns) ? [columns] : selectNames(columns, this.batch);
  }

  known(name: string): string {
    if (this.has(name)) return name;
    throw unknownColumn(String(name), this.names);
  }

  /** Rows of the frame as rows of the store. */
  storedRows(rows: Int32Array): Int32Array {
    this.checked();
    return this.rows ? gatherInts(this.rows, rows, -1) : rows;
  }

  view(rows: Int32Array | undefined, names: readonly string[] | undefined): Frame {
    this.checked();
    return new Frame(this.store, true, rows ? this.storedRows(rows) : this.rows, names ?? this.chosen);
  }

  /** Makes a view of some columns show one more. */
  show(name: string): void {
    if (this.chosen === undefined || this.has(name)) return;
    this.chosen = [...this.chosen, name];
    this.shown = undefined;
  }

  /** The store, for an edit that only a table can make. Throws for a view. */
  owned(action: string): Store {
    if (!this.isView) return this.store;
    throw new WeirError("UNSUPPORTED", `a view cannot ${action}. Do it on its table, or on a copy().`);
  }

  private storedRow(row: number): number {
    this.checked();
    const position = positionIn(this.length, row);
    return this.rows ? this.rows[position] : position;
  }

  /** Throws for a view whose rows have moved since it was made. */
  checked(): this {
    if (this.rows === undefined || this.moves === this.store.moves) return this;
    throw new WeirError("UNSUPPORTED", "rows were inserted or deleted since this view was made. Make it again.");
  }
}
