import { absentRows, grown } from "../../columns/arrays/rows.js";
import { ChunkedColumn } from "../../columns/unify/chunked-column.js";
import type { Column } from "../../columns/vectors/column.js";

/** Gives each row the value from `distance` rows before it in its group. Each group queues its latest values. */
export class Lag {
  private readonly chunked = new ChunkedColumn();
  /** For each stored value, the next one in its queue. */
  private links = new Int32Array(0);
  /** For each group: the oldest value in its queue, the newest, and how many there are. */
  private queues = new Int32Array(0);
  private queued = 0;

  constructor(private readonly distance: number) {}

  next(groups: Int32Array, size: number, values: Column): Column {
    const first = this.chunked.put(values);
    this.links = grown(this.links, this.chunked.length);
    this.queues = grown(this.queues, size * 3);
    const { links, queues, distance } = this;
    const leaving = absentRows(groups.length);
    for (let row = 0; row < groups.length; row++) {
      const at = groups[row] * 3;
      if (queues[at + 2] === 0) queues[at] = first + row;
      else links[queues[at + 1]] = first + row;
      queues[at + 1] = first + row;
      if (queues[at + 2] < distance) {
        queues[at + 2]++;
        this.queued++;
      } else {
        leaving[row] = queues[at];
        queues[at] = links[queues[at]];
      }
    }
    const lagged = this.chunked.get(leaving);
    if (this.chunked.isWasteful(this.queued + size)) this.compact(size);
    return lagged;
  }

  get byteLength(): number {
    return this.chunked.byteLength + this.links.byteLength + this.queues.byteLength;
  }

  /** Keeps only the queued values, and makes each queue contiguous. */
  private compact(size: number): void {
    const { links, queues } = this;
    const kept = new Int32Array(this.queued);
    let count = 0;
    for (let at = 0; at < size * 3; at += 3) {
      const end = count + queues[at + 2];
      let value = queues[at];
      queues[at] = count;
      queues[at + 1] = end - 1;
      for (; count < end; value = links[value]) kept[count++] = value;
    }
    for (let value = 0; value < count; value++) links[value] = value + 1;
    this.chunked.keep(kept);
  }
}
