import type { InspectOptionsStylized } from "node:util";
import { bothValid } from "../columns/arrays/rows.js";
import { type Batch, sameNames } from "../columns/batch/batch.js";
import type { Selector } from "../columns/batch/selector.js";
import { Categorical } from "../columns/dictionary/categorical.js";
import { sameValues } from "../columns/dictionary/editing/editable-column.js";
import { storageRule } from "../columns/dictionary/pool-policy.js";
import { Pooled } from "../columns/dictionary/pooled.js";
import { KeyTable } from "../columns/hash/key-table.js";
import type { TypeName, Value } from "../columns/types/names.js";
import { CategoricalVector } from "../columns/vectors/coded-column.js";
import type { Column } from "../columns/vectors/column.js";
import { validityOf } from "../columns/vectors/vector.js";
import { checkOptions, oneOf } from "../errors/options.js";
import { encodeArrow } from "../sinks/arrow/formatter.js";
import type { ArrowWriteOptions } from "../sinks/arrow/options.js";
import { previewTable } from "../sinks/table/preview.js";
import { DEFAULT_BATCH_SIZE } from "../stream/context/context.js";
import { Source } from "../stream/node/source.js";
import type { DistinctOptions } from "../transforms/distinct.js";
import type { Known, Name, Selected } from "./row-types.js";
import type { Frame } from "./storage/frame.js";
import { windows } from "./storage/windows.js";

/** The part of `Table` that looks at the data and hands it out. */
export abstract class ReadableTable<R extends object> {
  /** @internal */
  readonly frame: Frame;

  /** @internal */
  constructor(frame: Frame) {
    this.frame = frame;
  }

  /** The number of rows. */
  get length(): number {
    return this.frame.length;
  }

  /** The number of columns. */
  get width(): number {
    return this.frame.names.length;
  }

  get names(): string[] {
    return [...this.frame.names];
  }

  /** The type of each column, by name. */
  get types(): Record<Name<R>, TypeName> {
    return this.byName((column) => column.type);
  }

  /** Whether writes go through to another table. */
  get isView(): boolean {
    return this.frame.isView;
  }

  has(name: string): boolean {
    return this.frame.has(name);
  }

  /** One cell. Rows count from 0, or from the end if negative. */
  get<N extends Name<R>>(row: number, name: N): R[N] {
    return this.frame.get(row, name) as R[N];
  }

  /** One row, or some of its columns, as a plain object. */
  row(row: number): R;
  row<const S extends Selector>(row: number, columns: S & Known<R, S>): Selected<R, S>;
  row(row: number, columns?: Selector): object {
    return this.frame.row(row, columns === undefined ? undefined : this.frame.select(columns));
  }

  /** A column as it is now: a `Categorical` or a `Pooled` where it is one. Changing it does not change the table. */
  column(name: Name<R>): Column {
    const column = this.frame.batch.column(name);
    if (column instanceof CategoricalVector) return Categorical.from(column);
    return column.isPooled ? Pooled.from(column) : column;
  }

  /** Each column with its name. */
  *columns(): IterableIterator<[name: Name<R>, column: Column]> {
    for (const name of this.frame.names as Name<R>[]) yield [name, this.column(name)];
  }

  /** Each row as a plain object. */
  *[Symbol.iterator](): IterableIterator<R> {
    for (let row = 0; row < this.length; row++) yield this.row(row);
  }

  toRows(): R[] {
    return this.frame.batch.toRows() as R[];
  }

  /** Each column as an array of values, by name. */
  toColumns(): { [N in keyof R]: R[N][] } {
    return this.byName((column): Value[] => column.toArray()) as { [N in keyof R]: R[N][] };
  }

  /** The bytes of an Arrow IPC file, or of a stream with `{ format: "stream" }`. Pooled columns are dictionaries. */
  toArrow(options?: ArrowWriteOptions): Uint8Array {
    return encodeArrow(this.frame.batch, options);
  }

  /** The rows as they are now, in batches. A table is accepted wherever batches are, as by `run`, `join` and `paste`. */
  batches(): Iterable<Batch> {
    const batch = this.snapshot();
    return { [Symbol.iterator]: () => windows(batch, DEFAULT_BATCH_SIZE)[Symbol.iterator]() };
  }

  /**
   * The rows as they are now, as a `Readable` of batches.
   *
   * @example
   * await pipeline(table.stream(), writeCsv("out.csv"));
   */
  stream(): Source {
    const batches = this.batches();
    return new Source({
      verb: "stream",
      args: [batches],
      async *read() {
        yield* batches;
      },
    });
  }

  /** For each row, whether it has a value in all columns, or in the chosen ones. */
  completeRows(columns?: Selector): boolean[] {
    const valid = this.chosen(columns).map(validityOf).reduce(bothValid, null);
    return Array.from({ length: this.length }, (_, row) => valid?.[row] !== 0);
  }

  /** For each row, whether `distinct` with these options would remove it. */
  duplicatedRows(options: DistinctOptions = {}): boolean[] {
    checkOptions("duplicatedRows", options, ["by", "keep"]);
    const keep = oneOf("keep", options.keep ?? "first", ["first", "last", "none"]);
    const columns = this.chosen(options.by);
    const keys = new KeyTable(columns.length, "value");
    const ids = keys.encode(columns, this.length);
    const [total, seen] = [new Int32Array(keys.size), new Int32Array(keys.size)];
    for (const id of ids) total[id]++;
    return Array.from(ids, (id) =>
      keep === "none" ? total[id] > 1 : ++seen[id] !== (keep === "last" ? total[id] : 1),
    );
  }

  /** Whether both have the same names in the same order, and the same values. Missing equals missing. */
  equals(other: unknown): boolean {
    if (!(other instanceof ReadableTable)) return false;
    const [a, b] = [this.frame.batch, other.frame.batch];
    const sameShape = a.length === b.length && sameNames(a.names, b.names);
    return sameShape && a.columns.every((column, index) => sameValues(column, b.columns[index]));
  }

  /** The table as text that fits a screen: names, types, the first and last rows, and the size. */
  toString(options: { readonly width?: number; readonly maxRows?: number } = {}): string {
    checkOptions("toString", options, ["width", "maxRows"]);
    return previewTable(this.frame.batch, options);
  }

  toJSON(): R[] {
    return this.toRows();
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](_depth: number, { colors }: InspectOptionsStylized): string {
    return previewTable(this.frame.batch, { color: colors, width: colors ? process.stdout.columns : undefined });
  }

  /** @internal The data for a stage. Its input has ended, so a column that is pooled here stays so, in Arrow too. */
  snapshot(): Batch {
    const { batch } = this.frame;
    const pool = storageRule(true);
    return batch.withFields(batch.fields.map((field, i) => (batch.columns[i].isPooled ? { ...field, pool } : field)));
  }

  /** @internal */
  private chosen(columns: Selector | undefined): readonly Column[] {
    const { batch } = this.frame;
    return columns === undefined ? batch.columns : batch.pick(this.frame.select(columns)).columns;
  }

  /** @internal */
  private byName<Item>(itemOf: (column: Column) => Item): Record<string, Item> {
    const { names, columns } = this.frame.batch;
    return Object.fromEntries(names.map((name, index) => [name, itemOf(columns[index])]));
  }
}
