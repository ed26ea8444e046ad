import { Batch } from "../../columns/batch/batch.js";
import { CollectedColumn } from "./collected-column.js";

/** Gathers batches into one, with columns united by name, types final and pooling decided from the whole column. */
export class Collector {
  private readonly columns = new Map<string, CollectedColumn>();
  private length = 0;

  add(batch: Batch): void {
    for (const [index, field] of batch.fields.entries()) {
      const column = this.columns.get(field.name) ?? new CollectedColumn(field);
      this.columns.set(field.name, column);
      column.padTo(this.length);
      column.add(batch.columns[index]);
    }
    this.length += batch.length;
  }

  finish(): Batch {
    const columns = [...this.columns.values()];
    for (const column of columns) column.padTo(this.length);
    return new Batch(
      columns.map((column) => column.field),
      columns.map((column) => column.finish()),
      this.length,
    );
  }
}
