import { type Batch, slices } from "../columns/batch.js";
import type { Column, Row } from "../columns/column.js";
import { DEFAULT_BATCH_SIZE } from "../stream/context.js";
import { Source } from "../stream/source.js";

/** Rows in memory, as named columns. */
export class Table<R extends object = Row> {
  constructor(private readonly batch: Batch) {}

  get length(): number {
    return this.batch.length;
  }

  get names(): readonly string[] {
    return this.batch.names;
  }

  column(name: keyof R & string): Column {
    return this.batch.column(name);
  }

  toRows(): Row[] {
    return this.batch.toRows();
  }

  batches(): Iterable<Batch> {
    return slices(this.batch, DEFAULT_BATCH_SIZE);
  }

  stream(): Source {
    const batches = this.batches();
    return new Source({
      verb: "stream",
      args: [this],
      async *read() {
        yield* batches;
      },
    });
  }
}
