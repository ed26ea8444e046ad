import { grown, rowRange } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { ChunkedColumn } from "../../columns/unify/chunked-column.js";
import { concatColumns } from "../../columns/unify/concat.js";
import type { Column } from "../../columns/vectors/column.js";
import { validityOf } from "../../columns/vectors/vector.js";
import type { KeyedScan } from "../keyed/keyed-stream.js";

/** Replaces missing values with the latest value of the same key. */
export class FillDown implements KeyedScan {
  private readonly latest = new Map<string, LatestValues>();

  constructor(private readonly namesIn: (batch: Batch) => readonly string[]) {}

  get byteLength(): number {
    return [...this.latest.values()].reduce((bytes, values) => bytes + values.byteLength, 0);
  }

  apply(batch: Batch, ids: Int32Array, size: number): Batch {
    for (const name of this.namesIn(batch)) if (!this.latest.has(name)) this.latest.set(name, new LatestValues());
    return batch.withColumns(
      batch.columns.map((column, i) => this.latest.get(batch.names[i])?.fill(column, ids, size) ?? column),
    );
  }

  history(keys: Batch): Batch[] {
    const ids = rowRange(0, keys.length);
    return [[...this.latest].reduce((rows, [name, values]) => rows.with(name, values.of(ids)), keys)];
  }
}

/** The latest value of one column for each key. A batch stores only those that it changed, however many keys there are. */
class LatestValues {
  private readonly values = new ChunkedColumn();
  /** For each key, the index of its latest value in `values`, or -1. */
  private numbers = new Int32Array(0);

  get byteLength(): number {
    return this.values.byteLength + this.numbers.byteLength;
  }

  fill(column: Column, ids: Int32Array, size: number): Column {
    this.numbers = grown(this.numbers, size, -1);
    const { values, numbers } = this;
    const valid = validityOf(column);
    const sources = new Int32Array(ids.length);
    const [changed, carried]: number[][] = [[], []];
    // Until the changed values are stored, the index `first + row` stands for a row of `column`.
    const first = values.length;
    for (let row = 0; row < ids.length; row++) {
      const id = ids[row];
      if (valid === null || valid[row] === 1) {
        if (numbers[id] < first) changed.push(id);
        numbers[id] = first + row;
      }
      if (numbers[id] >= first) sources[row] = numbers[id] - first;
      else sources[row] = numbers[id] < 0 ? row : ids.length + carried.push(numbers[id]) - 1;
    }
    const pool = carried.length === 0 ? column : concatColumns([column, values.get(Int32Array.from(carried))]);
    if (changed.length > 0) values.put(column.take(Int32Array.from(changed, (id) => numbers[id] - first)));
    for (let i = 0; i < changed.length; i++) numbers[changed[i]] = first + i;
    if (values.isWasteful(size)) this.dropStale(size);
    return valid === null ? column : pool.take(sources);
  }

  /** The latest values of some keys. */
  of(ids: Int32Array): Column {
    return this.values.get(ids.map((id) => this.numbers[id] ?? -1));
  }

  private dropStale(size: number): void {
    this.values.keep(this.numbers.slice(0, size));
    for (let id = 0; id < size; id++) if (this.numbers[id] >= 0) this.numbers[id] = id;
  }
}
