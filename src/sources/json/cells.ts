import { grown } from "../../columns/arrays/rows.js";
import { QUOTE } from "../../columns/bytes/ascii.js";
import {
  kindAt,
  NULL,
  NUMBER,
  numberEnd,
  plainEnd,
  STRING,
  stringEnd,
  valueEnd,
} from "../../columns/bytes/json/syntax.js";
import type { Arena } from "../../kernels/arena.js";

/** Marks a string that holds an escape, beside its kind. */
export const ESCAPED = 128;

/** Where some JSON values lie in their block, in the order that they were met. A string's span is inside its quotes. */
export class Cells {
  count = 0;
  /** The row of each cell. A row that lacks the key has no cell, so a rare key costs little. */
  rows: Int32Array;
  starts: Int32Array;
  ends: Int32Array;
  kinds: Uint8Array;

  /** The union of the cells' kinds, while that is known without a scan. */
  private knownKinds: number | undefined;

  constructor(capacity: number, arena?: Arena) {
    const ints = () => arena?.array(Int32Array, capacity) ?? new Int32Array(capacity);
    this.rows = ints();
    this.starts = ints();
    this.ends = ints();
    this.kinds = arena?.array(Uint8Array, capacity) ?? new Uint8Array(capacity);
  }

  /** Records that a kernel has written all the cells. */
  filled(count: number, allKinds: number): void {
    [this.count, this.knownKinds] = [count, allKinds];
  }

  /** Makes some cells null. */
  empty(isChosen: (index: number) => boolean): void {
    this.knownKinds = undefined;
    for (let index = 0; index < this.count; index++) {
      if (!isChosen(index)) continue;
      this.kinds[index] = NULL;
      this.ends[index] = this.starts[index];
    }
  }

  /** Adds the value at `at`, whose nesting level is `depth`. Returns where it ends, or `~offset` of a syntax error. */
  scan(bytes: Buffer, at: number, row: number, depth: number): number {
    const kind = kindAt(bytes, at);
    if (kind === STRING) {
      const plain = plainEnd(bytes, at + 1);
      const end = bytes[plain] === QUOTE ? plain + 1 : stringEnd(bytes, at);
      this.push(row, end === plain + 1 ? STRING : STRING | ESCAPED, at + 1, end - 1);
      return end;
    }
    let end = kind === NUMBER ? numberEnd(bytes, at, bytes.length) : -1;
    if (end < 0) end = valueEnd(bytes, at, depth);
    this.push(row, kind, at, kind === NULL ? at : end);
    return end;
  }

  private push(row: number, kind: number, start: number, end: number): void {
    const index = this.count++;
    if (index === this.rows.length) this.grow();
    this.rows[index] = row;
    this.starts[index] = start;
    this.ends[index] = end;
    this.kinds[index] = kind;
  }

  /** Removes the last cell if it is in `row`, and returns whether it was. */
  drop(row: number): boolean {
    if (this.count === 0 || this.rows[this.count - 1] !== row) return false;
    this.count--;
    return true;
  }

  /** The bits of all cells' kinds. */
  get allKinds(): number {
    if (this.knownKinds !== undefined) return this.knownKinds;
    const { kinds, count } = this;
    let all = 0;
    for (let index = 0; index < count; index++) all |= kinds[index];
    return all;
  }

  private grow(): void {
    const capacity = Math.max(this.count, 8);
    this.rows = grown(this.rows, capacity);
    this.starts = grown(this.starts, capacity);
    this.ends = grown(this.ends, capacity);
    this.kinds = grown(this.kinds, capacity);
  }
}
