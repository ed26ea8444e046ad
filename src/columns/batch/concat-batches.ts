import { GridRows } from "../text/grid.js";
import { copyFields, copyRecords } from "../text/grid-copy.js";
import { type InferenceState, mergeInference, spellingOf } from "../text/inference-state.js";
import { type GridField, TextColumn } from "../text/text-column.js";
import { concatColumns } from "../unify/concat.js";
import type { Column } from "../vectors/column.js";
import { NumberVector } from "../vectors/number-vector.js";
import { StringVector } from "../vectors/string-vector.js";
import { UnreadColumn } from "../vectors/unread-column.js";
import { Batch, type Field, sameNames } from "./batch.js";

/** Batches end to end. Columns are united by name, and each takes the type that holds all of its parts. */
export function concatBatches(batches: readonly Batch[]): Batch {
  if (batches.length === 1) return batches[0];
  const fields = unitedFields(batches);
  const copier = new RecordCopier(batches[0]?.columns ?? []);
  const columns = fields.map(({ name }) => {
    const parts = batches.map((batch) => columnOrMissing(batch, name));
    return copier.concat(parts) ?? concatColumns(parts);
  });
  return new Batch(
    fields,
    columns,
    batches.reduce((rows, batch) => rows + batch.length, 0),
  );
}

/** A copy that holds no more memory than it needs, and none that is borrowed. For whatever a stage retains. */
export function compactBatch(given: Batch): Batch {
  const batch = withoutUnreadFields(given);
  const copier = new RecordCopier(batch.columns);
  return batch.withColumns(batch.columns.map((column) => copier.concat([column]) ?? column.compact()));
}

/** Where the planner has left most fields of some records unread, copies the others into narrower records. */
function withoutUnreadFields(batch: Batch): Batch {
  const unread = batch.columns.filter((column) => column instanceof UnreadColumn).length;
  return unread === 0 ? batch : withoutUnusedFields(batch, unread);
}

/**
 * Copies fields into narrower records where the batch's columns use under half of them. With `unread`, only where the
 * used and the unread fields together make up half.
 */
export function withoutUnusedFields(batch: Batch, unread = Infinity): Batch {
  const scanned = batch.columns.filter(isScanned);
  const narrowed = new Map<Column, Column>();
  for (const records of new Set(scanned.map(({ source }) => source.records))) {
    const users = scanned.filter(({ source }) => source.records === records);
    if (users.length * 2 >= records.grid.width || (users.length + unread) * 2 < records.grid.width) continue;
    const copy = new GridRows(
      copyFields(
        records,
        users.map(({ source }) => source.index),
      ),
    );
    for (const [index, column] of users.entries()) {
      const { inference, isExamined } = knownInference(column);
      narrowed.set(column, new TextColumn({ records: copy, index }, column.format, inference, null, isExamined));
    }
  }
  return batch.withColumns(batch.columns.map((column) => narrowed.get(column) ?? column));
}

/** The batch with a copy of each column that is borrowed. Unlike compacting, that keeps the line of every row. */
export function ownedBatch(batch: Batch): Batch {
  if (!batch.columns.some((column) => column.isBorrowed)) return batch;
  const copier = new RecordCopier(batch.columns, true);
  const copyOf = (column: Column) =>
    copier.concat([column]) ?? (column instanceof TextColumn ? column.owned() : column.compact());
  return batch.withColumns(batch.columns.map((column) => (column.isBorrowed ? copyOf(column) : column)));
}

/** The fields of all batches, in order of first appearance. */
export function unitedFields(batches: readonly Batch[]): readonly Field[] {
  if (batches.every((batch) => sameNames(batch.names, batches[0].names))) return batches[0]?.fields ?? [];
  const fields = new Map<string, Field>();
  for (const batch of batches)
    for (const field of batch.fields) if (!fields.has(field.name)) fields.set(field.name, field);
  return [...fields.values()];
}

export function columnOrMissing(batch: Batch, name: string): Column {
  return batch.has(name) ? batch.column(name) : NumberVector.missing(batch.length);
}

/** Copies scanned records once for all the columns that share them, which leaves those columns undecoded. */
class RecordCopier {
  private readonly users = new Map<GridRows, number>();
  private readonly copies = new Map<GridRows, { parts: readonly GridRows[]; copy: GridRows | undefined }>();

  constructor(
    columns: readonly Column[],
    /** Whether records are copied whole even if few of their fields are in use. */
    private readonly keepsRecords = false,
  ) {
    for (const column of columns) {
      if (isScanned(column)) this.users.set(column.source.records, (this.users.get(column.source.records) ?? 0) + 1);
    }
  }

  /** `undefined` unless the parts are one field of records, most of whose other fields are in use too. */
  concat(parts: readonly Column[]): TextColumn | undefined {
    if (!parts.every(isScanned)) return undefined;
    const [{ source, format }] = parts;
    const alike = (part: Scanned) => isSameField(part, parts[0]);
    const isSparse = (this.users.get(source.records) ?? 0) * 2 < source.records.grid.width;
    if ((isSparse && !this.keepsRecords) || !parts.every(alike)) return undefined;
    const records = this.copy(parts.map((part) => part.source.records));
    if (records === undefined) return undefined;
    const known = parts.map(knownInference);
    const context = known.map(({ inference }) => inference).reduce(mergeInference);
    const isExamined = known.every((part) => part.isExamined);
    return new TextColumn({ records, index: source.index }, format, context, null, isExamined);
  }

  private copy(parts: readonly GridRows[]): GridRows | undefined {
    if (parts.length === 1 && parts[0].rows === null && !parts[0].isBorrowed) return parts[0];
    const made = this.copies.get(parts[0]);
    if (made?.parts.length === parts.length && made.parts.every((part, i) => part === parts[i])) return made.copy;
    const grid = copyRecords(parts);
    const copy = grid && new GridRows(grid);
    this.copies.set(parts[0], { parts, copy });
    return copy;
  }
}

export type Scanned = TextColumn & { readonly source: GridField };

export function isScanned(column: Column): column is Scanned {
  return column instanceof TextColumn && !(column.source instanceof StringVector);
}

/** Whether two columns are the same field of one input, read the same way. */
export function isSameField(a: Scanned, b: Scanned): boolean {
  const isAlike = a.format.file === b.format.file && spellingOf(a.format) === spellingOf(b.format);
  return isAlike && a.source.index === b.source.index;
}

/** What is known of a column's type without reading a cell, and whether that covers its own cells. */
export function knownInference(column: TextColumn): { inference: InferenceState; isExamined: boolean } {
  return { inference: column.isKnown ? column.inference : column.context, isExamined: column.isKnown };
}
