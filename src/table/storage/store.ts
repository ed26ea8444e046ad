import { Batch } from "../../columns/batch/batch.js";
import { type Commit, Draft } from "../../columns/dictionary/editing/draft.js";
import type { Value } from "../../columns/types/names.js";
import type { Row } from "../../columns/vectors/column.js";

/** The data of a table, which its views share: a batch, and drafts of the columns that were written to since. */
export class Store {
  length: number;
  /** Counts the edits that moved rows, which invalidate the row numbers of a view. */
  moves = 0;
  /** Counts all edits. */
  version = 0;
  private settled: Batch;
  private readonly drafts = new Map<string, Draft>();

  constructor(batch: Batch) {
    this.settled = batch;
    this.length = batch.length;
  }

  get names(): readonly string[] {
    return this.settled.names;
  }

  has(name: string): boolean {
    return this.settled.has(name);
  }

  /** Everything as it is now. Later writes do not show in it. */
  get batch(): Batch {
    const { settled, drafts } = this;
    if (drafts.size > 0 || this.length !== settled.length) {
      const columns = settled.columns.map((column, index) => drafts.get(settled.names[index])?.column ?? column);
      this.settled = new Batch(settled.fields, columns, this.length);
      drafts.clear();
    }
    return this.settled;
  }

  /** Some rows and columns. Writes to other rows stay as drafts, so that going through the groups takes linear time. */
  take(rows: Int32Array, names = this.names): Batch {
    const picked = names === this.names ? this.settled : this.settled.pick(names);
    const columns = picked.columns.map((column, index) => (this.drafts.get(names[index]) ?? column).take(rows));
    return picked.withColumns(columns, rows.length);
  }

  replace(batch: Batch): void {
    this.version++;
    this.settled = batch;
    this.length = batch.length;
    this.drafts.clear();
  }

  get(row: number, name: string): Value {
    return (this.drafts.get(name) ?? this.settled.column(name)).get(row);
  }

  row(row: number, names = this.names): Row {
    if (this.drafts.size === 0 && names === this.names) return this.settled.row(row);
    return Object.fromEntries(names.map((name) => [name, this.get(row, name)]));
  }

  /** Changes some columns: all of them, or none if the check of one fails. */
  edit(names: readonly string[], check: (draft: Draft, index: number) => Commit): void {
    const commits = names.map((name, index) => check(this.draft(name), index));
    for (const commit of commits) commit();
    this.version++;
  }

  private draft(name: string): Draft {
    const draft = this.drafts.get(name) ?? new Draft(this.settled.column(name), name);
    this.drafts.set(name, draft);
    return draft;
  }
}
