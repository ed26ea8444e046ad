import { NO_ROWS } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { columnOrMissing } from "../../columns/batch/concat-batches.js";
import type { Value } from "../../columns/types/names.js";
import { conform, widen } from "../../columns/unify/widen.js";
import type { Column } from "../../columns/vectors/column.js";
import { vectorFrom } from "../../columns/vectors/vector.js";
import type { BatchStore } from "../../stream/spill/batch-store.js";

/**
 * The types of a store that is complete. A column may be categorical in one input and plain in another; the store knows
 * only the levels of the first, and a file must also state the values of the second as levels before its first row.
 */
export class FinalTypes {
  /** No rows, with the final types and levels. */
  readonly empty: Batch;
  /** For each such column, the type that its plain rows have among themselves. */
  private readonly plainTypes = new Map<string, Column>();

  /** `plainNames` are the columns of which some batch was not categorical. */
  constructor(store: BatchStore, plainNames: ReadonlySet<string>) {
    const { names, columns } = store.empty;
    const isMixed = (type: Column, name: string) => type.type === "categorical" && plainNames.has(name);
    this.empty = store.empty.withColumns(
      columns.map((type, index) => (isMixed(type, names[index]) ? this.withValues(type, names[index], store) : type)),
    );
  }

  /** A column of a stored batch, in its final type. */
  column(batch: Batch, index: number): Column {
    const name = this.empty.names[index];
    const column = columnOrMissing(batch, name);
    const plainType = column.type === "categorical" ? undefined : this.plainTypes.get(name);
    return conform(plainType ? conform(column, plainType) : column, this.empty.columns[index]);
  }

  private withValues(type: Column, name: string, store: BatchStore): Column {
    let plainType: Column | undefined;
    for (const column of plainColumns(store, name)) plainType = widen(plainType, column);
    if (plainType === undefined) return type;
    this.plainTypes.set(name, plainType);
    const values = new Set<Value>();
    for (const column of plainColumns(store, name))
      for (const level of conform(column, plainType).levels) values.add(level);
    return conform(vectorFrom([...values], plainType.type === "categorical" ? undefined : plainType.type), type).take(
      NO_ROWS,
    );
  }
}

function* plainColumns(store: BatchStore, name: string): Iterable<Column> {
  for (const batch of store.stored()) {
    if (batch.has(name) && batch.column(name).type !== "categorical") yield batch.column(name);
  }
}
