import { GridRows } from "../text/grid.js";
import { GridBuilder, type Memory } from "../text/grid-builder.js";
import { mergeInference } from "../text/inference-state.js";
import { TextColumn } from "../text/text-column.js";
import type { Column } from "../vectors/column.js";
import { type Batch, sameNames } from "./batch.js";
import { compactBatch, concatBatches, isSameField, isScanned, knowledgeOf, type Scanned } from "./concat-batches.js";

/**
 * Batches that will become one. Joining them at the end would have every row in memory twice, so once they are many,
 * their scanned records are joined as they come.
 */
export class BatchAccumulator {
  rows = 0;
  /** The first batches, as far as they were alike. */
  private joined: RecordAccumulator | undefined;
  private loose: Batch[] = [];
  private looseBytes = 0;
  private hasTried = false;

  constructor(
    private readonly memory: Memory = ArrayBuffer,
    private readonly mostLooseBytes = 16 << 20,
  ) {}

  get isEmpty(): boolean {
    return this.joined === undefined && this.loose.length === 0;
  }

  /** The most memory that the rows take until `take` is done. */
  get peakBytes(): number {
    const { joined, loose, looseBytes } = this;
    return loose.length > 0 ? (looseBytes + (joined?.byteLength ?? 0)) * 2 : (joined?.peakBytes ?? 0);
  }

  add(batch: Batch): void {
    this.rows += batch.length;
    this.place(batch);
    if (this.hasTried || this.looseBytes <= this.mostLooseBytes) return;
    this.hasTried = true;
    this.joined = RecordAccumulator.startingWith(this.loose[0], this.memory);
    if (this.joined === undefined) return;
    this.looseBytes = 0;
    for (const held of this.loose.splice(0).slice(1)) this.place(held);
  }

  /** All rows as one batch. It leaves the pile empty. */
  take(): Batch {
    const parts = [...(this.joined ? [this.joined.finish()] : []), ...this.loose.splice(0)];
    [this.joined, this.hasTried, this.rows, this.looseBytes] = [undefined, false, 0, 0];
    return concatBatches(parts);
  }

  private place(batch: Batch): void {
    if (this.loose.length === 0 && this.joined?.add(batch)) return;
    const kept = compactBatch(batch);
    this.loose.push(kept);
    this.looseBytes += kept.byteLength;
  }
}

/** Batches in which the same columns are the same fields of scanned records. */
class RecordAccumulator {
  private readonly builder: GridBuilder;
  /** The other columns of each batch. */
  private readonly others: Batch[] = [];
  private otherBytes = 0;

  private constructor(
    private readonly first: Batch,
    /** By name, the first batch's column, and what is known of its type from all batches. */
    private readonly scanned: Map<string, { column: Scanned } & ReturnType<typeof knowledgeOf>>,
    records: GridRows,
    memory: Memory,
  ) {
    this.builder = new GridBuilder(records.grid, memory);
  }

  /** `undefined` if a compact batch has no scanned records. */
  static startingWith(first: Batch, memory: Memory): RecordAccumulator | undefined {
    const records = first.columns.find(isScanned)?.source.records;
    if (records === undefined) return undefined;
    const scanned = first.columns.flatMap((column, index) =>
      isScanned(column) && column.source.records === records
        ? [[first.names[index], { column, ...knowledgeOf(column) }] as const]
        : [],
    );
    const accumulator = new RecordAccumulator(first, new Map(scanned), records, memory);
    return accumulator.add(first) ? accumulator : undefined;
  }

  get byteLength(): number {
    return this.builder.byteLength + this.otherBytes;
  }

  get peakBytes(): number {
    return this.byteLength + this.otherBytes;
  }

  /** False, with nothing added, if the batch is not like the first. */
  add(batch: Batch): boolean {
    if (!sameNames(batch.names, this.first.names)) return false;
    const [names, known] = [[...this.scanned.keys()], [...this.scanned.values()]];
    const { columns } = batch.pick(names);
    if (!columns.every(isScanned)) return false;
    const { records } = columns[0].source;
    const isAlike = columns.every((own, i) => own.source.records === records && isSameField(own, known[i].column));
    if (!isAlike || !this.builder.add(records)) return false;
    for (const [i, { inference, isExamined }] of columns.map(knowledgeOf).entries()) {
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
    return this.first.withColumns(this.first.names.map(columnOf));
  }
}
