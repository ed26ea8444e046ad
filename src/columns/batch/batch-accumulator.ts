import { GridRows } from "../text/grid.js";
import { GridBuilder } from "../text/grid-builder.js";
import { mergeInference } from "../text/inference-state.js";
import { TextColumn } from "../text/text-column.js";
import type { Column } from "../vectors/column.js";
import { Batch, type Field } from "./batch.js";
import {
  compactBatch,
  concatBatches,
  isSameField,
  isScanned,
  knownInference,
  type Scanned,
  withoutUnusedFields,
} from "./concat-batches.js";

/**
 * Collects batches into one. Concatenating at the end would hold every row in memory twice, so their scanned records
 * are appended in the heap as they come.
 */
export class BatchAccumulator {
  rows = 0;
  /** The leading batches that have the same layout. */
  private joined: RecordAccumulator | undefined;
  private loose: Batch[] = [];
  private looseBytes = 0;
  /** The owners of the memory behind the batches that `take` returned. */
  private readonly taken: RecordAccumulator[] = [];

  /** `mostBytes` is an estimate of the bytes that will be added before a `take`. */
  constructor(private readonly mostBytes = Infinity) {}

  get isEmpty(): boolean {
    return this.joined === undefined && this.loose.length === 0;
  }

  /** The most memory that the rows take until `take` is done. */
  get peakBytes(): number {
    const { joined, loose, looseBytes } = this;
    return loose.length > 0 ? (looseBytes + (joined?.byteLength ?? 0)) * 2 : (joined?.peakBytes ?? 0);
  }

  add(given: Batch): void {
    const batch = withoutUnusedFields(given);
    this.rows += batch.length;
    if (this.isEmpty) this.joined = RecordAccumulator.startingWith(batch, this.mostBytes);
    if (this.loose.length === 0 && this.joined?.add(batch)) return;
    const kept = compactBatch(batch);
    this.loose.push(kept);
    this.looseBytes += kept.byteLength;
  }

  /** All rows as one batch, which is borrowed until `release`. It leaves the accumulator empty. */
  take(): Batch {
    const { joined } = this;
    const parts = [...(joined?.hasBatches ? [joined.finish()] : []), ...this.loose.splice(0)];
    if (joined) this.taken.push(joined);
    [this.joined, this.rows, this.looseBytes] = [undefined, 0, 0];
    return concatBatches(parts);
  }

  /** Frees all rows, those that were taken too. */
  release(): void {
    for (const records of [this.joined, ...this.taken.splice(0)]) records?.release();
    this.joined = undefined;
  }
}

/** Accumulates batches in which the same columns are the same fields of scanned records. */
class RecordAccumulator {
  private readonly builder: GridBuilder;
  /** The other columns of each batch. */
  private readonly others: Batch[] = [];
  private otherBytes = 0;

  private constructor(
    private readonly fields: readonly Field[],
    /** By name, the first batch's column, and what is known of its type from all batches. */
    private readonly scanned: Map<string, { column: Scanned } & ReturnType<typeof knownInference>>,
    records: GridRows,
    mostBytes: number,
  ) {
    this.builder = new GridBuilder(records.grid, mostBytes);
  }

  /** An empty accumulator, or `undefined` unless the batch's columns cover most fields of some scanned records. */
  static startingWith(first: Batch, mostBytes: number): RecordAccumulator | undefined {
    const records = first.columns.find(isScanned)?.source.records;
    if (records === undefined) return undefined;
    const scanned = first.columns.flatMap((column, index) =>
      isScanned(column) && column.source.records === records
        ? [[first.names[index], { column, ...knownInference(column) }] as const]
        : [],
    );
    if (scanned.length * 2 < records.grid.width) return undefined;
    return new RecordAccumulator(first.fields, new Map(scanned), records, mostBytes);
  }

  get hasBatches(): boolean {
    return this.others.length > 0;
  }

  release(): void {
    this.builder.release();
  }

  get byteLength(): number {
    return this.builder.byteLength + this.otherBytes;
  }

  get peakBytes(): number {
    return this.byteLength + this.otherBytes;
  }

  /** Returns false, with nothing added, if the batch's layout differs from the first's. */
  add(batch: Batch): boolean {
    const isLikeFirst =
      batch.names.length === this.fields.length && this.fields.every(({ name }, i) => name === batch.names[i]);
    if (!isLikeFirst) return false;
    const [names, known] = [[...this.scanned.keys()], [...this.scanned.values()]];
    const { columns } = batch.pick(names);
    if (!columns.every(isScanned)) return false;
    const { records } = columns[0].source;
    const isAlike = columns.every((own, i) => own.source.records === records && isSameField(own, known[i].column));
    if (!isAlike || !this.builder.add(records)) return false;
    for (const [i, { inference, isExamined }] of columns.map(knownInference).entries()) {
      known[i].inference = mergeInference(known[i].inference, inference);
      known[i].isExamined &&= isExamined;
    }
    const others = compactBatch(batch.omit(names));
    this.others.push(others);
    this.otherBytes += others.byteLength;
    return true;
  }

  finish(): Batch {
    const records = new GridRows(this.builder.finish());
    const others = concatBatches(this.others);
    const columnOf = (name: string): Column => {
      const known = this.scanned.get(name);
      if (known === undefined) return others.column(name);
      const { source, format } = known.column;
      return new TextColumn({ records, index: source.index }, format, known.inference, null, known.isExamined);
    };
    return new Batch(
      this.fields,
      this.fields.map(({ name }) => columnOf(name)),
    );
  }
}
