import { conform, widen } from "../unify/widen.js";
import { Batch } from "./batch.js";
import { columnOrMissing, unitedFields } from "./concat-batches.js";

/**
 * Tracks the widest type of each column so far. A batch's types reflect the head of the input and its own rows, so they
 * may differ between batches. A type is held as a column of no rows, which carries levels, zone and inference state
 * alike.
 */
export class SchemaWidener {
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
