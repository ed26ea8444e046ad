import type { AnyRow } from "../columns/batch/any-row.js";
import { type Batch, isIterable } from "../columns/batch/batch.js";
import type { Selector } from "../columns/batch/selector.js";
import type { Warning } from "../errors/warning.js";
import { badOption } from "../errors/weir-error.js";
import { provideTables } from "../expressions/binding/group-tables.js";
import { decodeArrow } from "../sources/arrow/decoder.js";
import type { TypedOptions } from "../sources/typed/options.js";
import { checkBatch } from "../stream/driver.js";
import { Stage } from "../stream/node/stage.js";
import * as transforms from "../transforms/index.js";
import { entriesOf, TRANSFORMS, type TransformName, traitsOf } from "../verbs/index.js";
import { applyStage } from "./apply.js";
import { EditableTable } from "./editable-table.js";
import { type ConcatOptions, endToEnd } from "./end-to-end.js";
import { batchOfColumns, batchOfRows, type GivenColumns, type TableOptions } from "./given.js";
import type { GroupsOptions } from "./grouped-table.js";
import { Groups } from "./grouped-table.js";
import { chosenRows, type RowChoice } from "./row-choice.js";
import type { Known, RowOfColumns, Selected, StoredRow } from "./row-types.js";
import { Collector } from "./storage/collector.js";
import { Frame } from "./storage/frame.js";
import { Store } from "./storage/store.js";

/**
 * Rows in memory, as named columns. Every verb is a method that gives a new table at once; `set`, `push` and the other
 * edits change it in place. `R` is the type of a row.
 *
 * @example
 * const table = Table.fromColumns({ city: ["Oslo", "Lima"], temp: [4, 19] });
 * console.log(table.filter("temp > 10").select("city"));
 */
export class Table<R extends object = AnyRow> extends EditableTable<R> {
  /** The warnings of the verbs that led to this table. */
  warnings: readonly Warning[] = [];

  /** An untyped table of the given columns, or an empty one to which rows and columns can be added. */
  constructor(columns: GivenColumns = {}, options: TableOptions = {}) {
    super(columns instanceof Frame ? columns : new Frame(new Store(batchOfColumns(columns, options))));
  }

  /** A table of columns by name: each a `Column`, any iterable of values, or one value for every row. */
  static fromColumns<Columns extends GivenColumns>(
    columns: Columns,
    options?: TableOptions,
  ): Table<RowOfColumns<Columns>> {
    return new Table(columns, options);
  }

  /** A table of row objects. Their keys are united, and a key that a row lacks is missing. */
  static fromRows<R extends object>(rows: Iterable<R>, options: TableOptions = {}): Table<StoredRow<R>> {
    return tableOf(batchOfRows(rows, options));
  }

  /** A table of batches that are at hand. For a stream of them, use `collect()`. */
  static fromBatches<R extends object = AnyRow>(batches: Iterable<Batch>): Table<R> {
    if (!isIterable(batches)) throw badOption("fromBatches takes a list of batches. For a stream, use collect().");
    const collector = new Collector();
    for (const batch of batches) collector.add(checkBatch(batch));
    return tableOf(collector.finish());
  }

  /** A table of the bytes of an Arrow IPC file or stream. It takes the options of `readArrow` that shape columns. */
  static fromArrow<R extends object = AnyRow>(bytes: Uint8Array, options?: TypedOptions): Table<R> {
    if (bytes instanceof Uint8Array) return Table.fromBatches(decodeArrow(bytes, options));
    throw badOption("fromArrow takes bytes. For a file, use readArrow(path) and collect().");
  }

  /**
   * Runs any stage that takes and gives batches, such as one of your own.
   *
   * @example
   * table.apply(mapBatches((batch) => batch.slice(0, 3)));
   */
  apply<Out extends object = AnyRow>(stage: Stage): Table<Out> {
    if (!(stage instanceof Stage)) {
      throw badOption("apply takes a stage. For a sink, use table.stream().");
    }
    const warnings = [...this.warnings];
    const input = traitsOf(stage.plan).reportsStorage ? this.snapshot() : this.frame.batch;
    const table = tableOf<Out>(applyStage(stage, input, warnings));
    table.warnings = warnings;
    return table;
  }

  /** A table of its own with the same data. It costs nothing until either is written to. */
  copy(): Table<R> {
    return tableOf(this.frame.batch);
  }

  /** A copy of some rows, and of all columns or the chosen ones. */
  take(rows: RowChoice<R>): Table<R>;
  take<const S extends Selector>(rows: RowChoice<R>, columns: S & Known<R, S>): Table<Selected<R, S>>;
  take(rows: RowChoice<R>, columns?: Selector): unknown {
    return tableOf(this.frameOf(rows, columns).batch);
  }

  /**
   * Some rows and columns, as a table that shows this one's later writes, and whose own writes go through to it.
   *
   * @example
   * table.view("a == 2 || a == 3").setColumn("a", (row) => -row.a);
   */
  view(rows?: RowChoice<R>): Table<R>;
  view<const S extends Selector>(rows: RowChoice<R>, columns: S & Known<R, S>): Table<Selected<R, S>>;
  view(rows: RowChoice<R> = null, columns?: Selector): unknown {
    return new Table(this.frameOf(rows, columns));
  }

  /** The rows of each key, as views. To compute a row for each group, use `groupBy`. */
  groups<const S extends Selector>(
    keys: S & Known<R, S>,
    options: GroupsOptions = {},
  ): GroupedTable<R, Selected<R, S>> {
    return new Groups(this.frame, keys, options, (frame) => new Table<R>(frame));
  }

  /**
   * These rows, then those of other tables, with types widened to hold them all. The option says how names are matched,
   * as `concat` does for files: by default all must have the same ones. To put tables side by side, use `paste`.
   */
  concat(others: Table<R> | readonly Table<R>[]): Table<R>;
  concat(others: Table | readonly Table[], options?: ConcatOptions): Table;
  concat(others: unknown, options: ConcatOptions = {}): unknown {
    const tables = [this, others].flat();
    if (tables.every((table) => table instanceof Table) && !(options instanceof Table)) {
      return tableOf(
        endToEnd(
          tables.map((table) => table.frame.batch),
          options,
        ),
      );
    }
    throw badOption("concat takes a table or a list of tables. To add rows, use push.");
  }

  /** @internal */
  private frameOf(rows: RowChoice<R>, columns: Selector | undefined): Frame {
    const { frame } = this;
    return frame.view(
      rows === null ? undefined : chosenRows(frame, rows),
      columns === undefined ? columns : frame.select(columns),
    );
  }
}

/**
 * The groups of a table, like a `Map` from keys to views. A key is a plain object, and is looked up by value.
 *
 * @example
 * const byCity = weather.groups("city");
 * byCity.get({ city: "Oslo" }).length;
 * for (const [{ city }, days] of byCity) console.log(city, days.length);
 */
export interface GroupedTable<R extends object = AnyRow, Key extends object = AnyRow> extends Groups<Table<R>, Key> {}

export function tableOf<R extends object>(batch: Batch): Table<R> {
  return new Table(new Frame(new Store(batch)));
}

const FUNCTIONS: Readonly<Record<TransformName, (...args: never[]) => Stage>> = transforms;

/** The arguments of a verb's function for those of its method, where they differ. */
const ARGUMENTS: { readonly [Name in TransformName]?: (...args: unknown[]) => unknown[] } = {
  slice: (start, end) => [typeof start === "object" ? start : { start, end }],
  groupBy(keys, aggregates, options) {
    if (aggregates !== undefined) return [keys, aggregates, options];
    const reason = 'groupBy needs aggregates, as in "n = count()". For the groups themselves, use groups().';
    throw badOption(reason);
  },
};

// Each verb is a method, and table-verbs.ts declares its types.
for (const [name, { argument }] of entriesOf(TRANSFORMS)) {
  function method(this: Table, ...given: unknown[]): Table {
    const args = ARGUMENTS[name]?.(...given) ?? given;
    if (argument?.kind === "input") args[0] = secondInput(name, args[0]);
    return this.apply(Reflect.apply(FUNCTIONS[name], undefined, args));
  }
  const value = Object.defineProperty(method, "name", { value: name });
  Object.defineProperty(Table.prototype, name satisfies keyof Table, { value, writable: true, configurable: true });
}

function secondInput(verb: string, right: unknown): Batch[] {
  if (right instanceof Table) return [right.frame.batch];
  const reason = `a Table can ${verb} only another Table. Make one with collect() or Table.fromRows().`;
  throw badOption(reason);
}

// The verbs lie below this layer, but must pass each group to a user's function as a `Table`.
provideTables(tableOf);

declare module "../expressions/binding/group-tables.js" {
  interface GroupTable<R extends object> extends Table<R> {}
}
