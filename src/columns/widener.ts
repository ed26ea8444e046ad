import { Batch } from "./batch.js";
import { PooledVector } from "./coded-column.js";
import type { Column } from "./column.js";
import { concatColumns } from "./concat.js";
import { columnOrMissing, unitedFields } from "./concat-batches.js";
import { NO_ROWS } from "./rows.js";
import { unify } from "./unify.js";

/**
 * A batch's types reflect the head of the input and its own rows, so they may differ from one batch to the next. This
 * remembers the widest so far. A type is held as a column of no rows, which carries levels, zone and evidence alike.
 */
export class Widener {
  /** No rows, with every column seen so far in its widest type. */
  empty = new Batch([], []);
  private started = false;

  add(batch: Batch): void {
    const fields = this.started ? unitedFields([this.empty, batch]) : batch.fields;
    const types = fields.map(({ name }) =>
      widen(this.empty.has(name) ? this.empty.column(name) : undefined, columnOrMissing(batch, name)),
    );
    this.empty = new Batch(fields, types, 0);
    this.started = true;
  }

  /** A batch that was added earlier, with all the columns and the types seen so far. */
  conform(batch: Batch): Batch {
    const { names, columns } = this.empty;
    return this.empty.withColumns(
      columns.map((type, index) => conform(columnOrMissing(batch, names[index]), type)),
      batch.length,
    );
  }

  /** `add`, then `conform`: for a stage that passes batches on and wants types never to narrow again. */
  widen(batch: Batch): Batch {
    this.add(batch);
    return this.conform(batch);
  }
}

/** The empty column whose type holds both `type` and `column`. */
export function widen(type: Column | undefined, column: Column): Column {
  const empty = column.take(NO_ROWS);
  return concatColumns(type === undefined ? [empty.compact()] : [type, empty.compact()]);
}

/** A column in a type that `widen` gave for it. */
export function conform(column: Column, type: Column): Column {
  if (column instanceof PooledVector && type.type !== "categorical")
    return column.withCodes(column.codes, conform(column.pool, type));
  return unify([type, column])[1];
}
