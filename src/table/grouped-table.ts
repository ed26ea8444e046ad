import { positionIn } from "../columns/arrays/positions.js";
import { bothValid, firstRows, rowRange, rowsById } from "../columns/arrays/rows.js";
import type { Batch } from "../columns/batch/batch.js";
import { uniqueNames } from "../columns/batch/names.js";
import { orderOf } from "../columns/batch/ordering.js";
import type { Selector } from "../columns/batch/selector.js";
import { casterOf } from "../columns/dictionary/editing/fit.js";
import { KeyTable } from "../columns/hash/key-table.js";
import type { Value } from "../columns/types/names.js";
import { CategoricalValue } from "../columns/unify/categorical-value.js";
import { listKey } from "../columns/vectors/column.js";
import { validityOf } from "../columns/vectors/vector.js";
import { checkOptions } from "../errors/options.js";
import { badOption, quoted } from "../errors/weir-error.js";
import { previewTable } from "../sinks/table/preview.js";
import type { Frame } from "./storage/frame.js";

export interface GroupsOptions {
  /** Orders the groups by key. By default they come in order of first appearance. */
  readonly sort?: boolean;
  /** Leaves out the groups whose key has a missing value. */
  readonly dropMissingKeys?: boolean;
}

/** A key as an object, as a list in key order, or, where there is one key column, as its value. */
export type GroupKey<Key> = Key | readonly unknown[] | Value | Date | CategoricalValue;

/** A `GroupedTable`, for any kind of view. */
export class Groups<Group, Key extends object> {
  /** @internal One row for each group. */
  private readonly keyRows: Batch;
  /** @internal The rows of each group in the table. */
  private readonly rowsOf: (group: number) => Int32Array;
  /** @internal */
  private readonly viewOf: (rows: Int32Array) => Group;
  /** @internal Made for the first look-up. */
  private finder: ((key: readonly unknown[]) => number | undefined) | undefined;

  /** @internal */
  constructor(frame: Frame, columns: Selector, options: GroupsOptions, tableOf: (frame: Frame) => Group) {
    checkOptions("groups", options, ["sort", "dropMissingKeys"]);
    const keys = frame.batch.pick(frame.select(columns));
    const table = new KeyTable(keys.names.length, "value");
    const ids = table.encode(keys.columns, keys.length);
    const firsts = keys.take(firstRows(ids, 0, table.size));
    const order = orderedGroups(firsts, options);
    const { offsets, rows } = rowsById(ids, table.size);
    // Each group is a view of this fixed view, so it fails once rows have been inserted or deleted.
    const all = frame.view(rowRange(0, keys.length), undefined);
    this.keyRows = firsts.take(order);
    this.rowsOf = (group) => rows.subarray(offsets[order[group]], offsets[order[group] + 1]);
    this.viewOf = (chosen) => tableOf(all.view(chosen, undefined));
  }

  /** The number of groups. */
  get size(): number {
    return this.keyRows.length;
  }

  /** The view of the group with a key, or `undefined` if there is none. */
  get(key: GroupKey<Key>): Group | undefined {
    const group = this.find(key);
    return group === undefined ? undefined : this.at(group);
  }

  has(key: GroupKey<Key>): boolean {
    return this.find(key) !== undefined;
  }

  /** The view of the group at a 0-based position, or from the end if negative. */
  at(position: number): Group {
    return this.viewOf(this.rowsOf(positionIn(this.size, position, "group")));
  }

  keys(): Key[] {
    return this.keyRows.toRows() as Key[];
  }

  *values(): IterableIterator<Group> {
    for (let group = 0; group < this.size; group++) yield this.at(group);
  }

  *[Symbol.iterator](): IterableIterator<[key: Key, group: Group]> {
    for (let group = 0; group < this.size; group++) yield [this.keyRows.row(group) as Key, this.at(group)];
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const sizes = Array.from({ length: this.size }, (_, group) => this.rowsOf(group).length);
    const label = uniqueNames([...this.keyRows.names, "rows"])[this.keyRows.names.length];
    return previewTable(this.keyRows.with(label, sizes));
  }

  /** @internal */
  private find(key: unknown): number | undefined {
    this.finder ??= finderOf(this.keyRows);
    return this.finder(partsOf(key, this.keyRows.names));
  }
}

function orderedGroups(keys: Batch, { sort, dropMissingKeys }: GroupsOptions): Int32Array {
  const order = sort ? orderOf(keys, { keys: keys.names.map((name) => ({ name })) }) : rowRange(0, keys.length);
  const valid = dropMissingKeys ? keys.columns.map(validityOf).reduce(bothValid, null) : null;
  return valid === null ? order : order.filter((group) => valid[group] === 1);
}

/** A key is first given the types of the key columns, so that `1n` finds `1` and a `Date` finds its day. */
function finderOf(keys: Batch): (key: readonly unknown[]) => number | undefined {
  const casters = keys.columns.map(casterOf);
  const groups = new Map<string, number>();
  for (let group = 0; group < keys.length; group++)
    groups.set(listKey(keys.columns.map((key) => key.get(group))), group);
  return (key) => {
    const values = key.map((part, index) => casters[index](part instanceof CategoricalValue ? part.value : part));
    return values.every((value) => value !== undefined) ? groups.get(listKey(values)) : undefined;
  };
}

function partsOf(key: unknown, names: readonly string[]): readonly unknown[] {
  if (Array.isArray(key) && key.length === names.length) return key;
  const isSingle = typeof key !== "object" || key === null || key instanceof Date || key instanceof CategoricalValue;
  if (isSingle && names.length === 1) return [key];
  if (!isSingle && names.every((name) => Object.hasOwn(key, name))) return names.map((name) => Reflect.get(key, name));
  throw badOption(`a key needs a value for each of ${names.map(quoted).join(", ")}. Give an object.`);
}
