import { unknownColumn } from "../../errors/suggest.js";
import { badOption, quoted, WeirError } from "../../errors/weir-error.js";
import { positionIn } from "../arrays/positions.js";
import { rowRange } from "../arrays/rows.js";
import { withLevels } from "../unify/categorical-value.js";
import { COLUMN_OVERHEAD, Column, type Row } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { vectorFrom } from "../vectors/vector.js";

/** A column's name, with what its source asked for it. It follows the column through every verb that keeps it. */
export interface Field {
  readonly name: string;
  /** When to pool the column, once its input has ended. Without a rule, the default one applies. */
  readonly pool?: PoolRule;
  /** The keys that led to the column in nested input, which JSON output nests again. */
  readonly path?: readonly string[];
}

/** Pool when `distinct <= limit` and `distinct < fraction * rows`. */
export interface PoolRule {
  readonly fraction: number;
  readonly limit: number;
  /** Whether it applies to every type, and not to strings alone. */
  readonly anyType: boolean;
}

/**
 * An immutable run of rows, held as named columns: what flows between stages.
 *
 * @example
 * const batch = Batch.from({ city: ["Oslo", "Lima"], temp: [4, 19] });
 * batch.with("warm", [false, true]).toRows();
 */
export class Batch {
  readonly names: readonly string[];
  readonly columns: readonly Column[];
  readonly length: number;
  /** @internal */
  readonly fields: readonly Field[];
  /** @internal */
  private readonly layout: Layout;

  /** @internal Batches that pass the same `fields` array share its index and `names`. */
  constructor(fields: readonly Field[], columns: readonly Column[], length = columns?.[0]?.length ?? 0) {
    if (columns === undefined) throw notColumns();
    this.layout = layoutOf(fields);
    this.fields = fields;
    this.names = this.layout.names;
    this.columns = columns;
    this.length = length;
    const odd = columns.findIndex((column) => column.length !== length);
    if (odd >= 0) {
      const { name } = fields[odd];
      const reason = `column ${quoted(name)} has ${columns[odd].length} rows where ${length} are needed. Give every column the same length.`;
      throw new WeirError("SCHEMA_MISMATCH", reason, { column: name });
    }
  }

  /** A batch of the given columns, each a `Column` or an array of values. */
  static from(columns: Readonly<Record<string, ColumnLike>> | Iterable<readonly [string, ColumnLike]>): Batch {
    const entries = Symbol.iterator in columns ? [...columns] : Object.entries(columns);
    if (!entries.every((entry) => Array.isArray(entry) && typeof entry[0] === "string")) throw notColumns();
    return new Batch(
      entries.map(([name]) => ({ name })),
      entries.map(([, values]) => columnOf(values)),
    );
  }

  has(name: string): boolean {
    return this.layout.index.has(name);
  }

  /** The column of that name. An unknown name is an error that suggests the nearest. */
  column(name: string): Column {
    return this.columns[this.indexOf(name)];
  }

  /** @internal */
  indexOf(name: string): number {
    const index = this.layout.index.get(name);
    if (index === undefined) throw unknownColumn(name, this.names);
    return index;
  }

  /** The named columns, in the given order. */
  pick(names: string | readonly string[]): Batch {
    const indexes = listOf(names).map((name) => this.indexOf(name));
    return new Batch(
      indexes.map((index) => this.fields[index]),
      indexes.map((index) => this.columns[index]),
      this.length,
    );
  }

  /** All but the named columns. */
  omit(names: string | readonly string[]): Batch {
    const omitted = new Set(listOf(names));
    return this.pick(this.names.filter((name) => !omitted.has(name)));
  }

  /** The batch with one column replaced, or added at the end. */
  with(name: string, values: ColumnLike): Batch {
    const index = this.layout.index.get(name);
    const column = columnOf(values);
    if (index !== undefined) return this.withColumns(this.columns.with(index, column));
    return new Batch([...this.fields, { name }], [...this.columns, column], this.length);
  }

  /** @internal The same fields over other columns. */
  withColumns(columns: readonly Column[], length = columns[0]?.length ?? this.length): Batch {
    return new Batch(this.fields, columns, length);
  }

  /** @internal The same columns under other fields. */
  withFields(fields: readonly Field[]): Batch {
    return new Batch(fields, this.columns, this.length);
  }

  /** @internal These columns, then the other batch's. */
  beside(other: Batch): Batch {
    return new Batch([...this.fields, ...other.fields], [...this.columns, ...other.columns], this.length);
  }

  /** The given 0-based rows, in the given order. Row -1 gives a row of missing values. */
  take(rows: Int32Array | readonly number[]): Batch {
    const chosen =
      rows instanceof Int32Array
        ? rows
        : Int32Array.from(rows, (row) => (row === -1 ? row : positionIn(this.length, row)));
    return this.withColumns(
      this.columns.map((column) => column.take(chosen)),
      chosen.length,
    );
  }

  /** The rows from `start` up to but not including `end`. Negative positions count from the end, as for arrays. */
  slice(start = 0, end = this.length): Batch {
    const clamp = (at: number) => (at < 0 ? Math.max(0, this.length + at) : Math.min(at, this.length));
    return start === 0 && end >= this.length ? this : this.take(rowRange(clamp(start), clamp(end)));
  }

  /** One row as a plain object. */
  row(index: number): Row {
    // Copying a template keeps one object shape, and makes a column called `__proto__` an own key like any other.
    this.layout.template ??= Object.fromEntries(this.names.map((name) => [name, null]));
    const row = { ...this.layout.template };
    for (let i = 0; i < this.columns.length; i++) row[this.names[i]] = this.columns[i].get(index);
    return row;
  }

  toRows(): Row[] {
    return Array.from({ length: this.length }, (_, index) => this.row(index));
  }

  /** @internal About how many bytes the batch keeps alive. */
  get byteLength(): number {
    return this.columns.reduce((bytes, column) => bytes + column.byteLength + COLUMN_OVERHEAD, 0);
  }
}

function notColumns(): WeirError {
  return badOption("a batch is made of columns by name, as in Batch.from({ n: [1, 2] }).");
}

function listOf(names: string | readonly string[]): readonly string[] {
  return typeof names === "string" ? [names] : names;
}

export type ColumnLike = Column | Iterable<unknown>;

export function columnOf(values: ColumnLike): Column {
  if (values instanceof Column) return values.snapshot();
  if (!isIterable(values)) {
    throw badOption(`values are given as a list, not as ${quoted(String(values))}. Wrap it in [ ].`);
  }
  if (values instanceof Float64Array || values instanceof Float32Array) {
    return new NumberVector("float", new Float64Array(values));
  }
  const array = Array.isArray(values) ? values : [...values];
  return withLevels(array) ?? vectorFrom(array);
}

/** False for a string, which stands for one value. */
export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.iterator in value;
}

/** Cuts a batch into pieces of at most `size` rows. An empty batch gives itself. */
export function* slices(batch: Batch, size: number): Iterable<Batch> {
  for (let start = 0; start === 0 || start < batch.length; start += size) yield batch.slice(start, start + size);
}

/** Input without rows or columns, such as an empty file or JSON array. It cannot show that a name is wrong. */
export function isSchemaless({ names, length }: Batch): boolean {
  return names.length === 0 && length === 0;
}

export function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a === b || (a.length === b.length && a.every((name, index) => name === b[index]));
}

interface Layout {
  readonly names: readonly string[];
  readonly index: ReadonlyMap<string, number>;
  template?: Row;
}

const layouts = new WeakMap<readonly Field[], Layout>();

function layoutOf(fields: readonly Field[]): Layout {
  let layout = layouts.get(fields);
  if (layout === undefined) {
    const index = new Map<string, number>();
    for (const { name } of fields) {
      if (index.has(name)) {
        throw new WeirError("DUPLICATE_COLUMN", `two columns would be called ${quoted(name)}. Rename one.`, {
          column: name,
        });
      }
      index.set(name, index.size);
    }
    layout = { names: [...index.keys()], index };
    layouts.set(fields, layout);
  }
  return layout;
}
