import type { Batch } from "../columns/batch/batch.js";
import { buffered } from "../stream/buffered.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import { chain, type Operator } from "../stream/operator.js";
import { checkCall } from "../verbs/check-call.js";
import { tailOperator } from "./tail.js";

export interface SliceOptions {
  /** The first row to keep, counting from 0. A negative number counts from the end. */
  readonly start?: number;
  /** The first row to leave out after that. A negative number counts from the end. */
  readonly end?: number;
}

/**
 * Keeps a range of rows, as `Array.prototype.slice` does. Unless it counts from the end, it streams and ends the job
 * as soon as it has its rows.
 *
 * @example
 * slice({ start: 100, end: 110 });
 */
export function slice(options: SliceOptions = {}): Stage {
  const { start, end } = checkCall("slice", options);
  return new Stage({
    verb: "slice",
    args: [options],
    needs: (later) => later,
    create(context) {
      if (start < 0 && end === Infinity) return tailOperator(-start, [], context);
      if (start < 0 && end < 0) return chain(tailOperator(-start, [], context), fromEnd(start, end, context));
      return start < 0 || end < 0 ? fromEnd(start, end, context) : new RowRange(start, end);
    },
  });
}

/** Passes on the rows from `start` up to but not including `end`. */
export class RowRange implements Operator {
  readonly borrows = true;
  done = false;
  private seen = 0;

  constructor(
    private readonly start: number,
    private readonly end: number,
  ) {}

  push(batch: Batch): Batch[] {
    const { start, end, seen } = this;
    this.seen += batch.length;
    this.done = this.seen >= end;
    return [batch.slice(Math.max(0, start - seen), Math.max(0, end - seen))];
  }
}

function fromEnd(start: number, end: number, context: Context): Operator {
  return buffered(context, function* (store) {
    const place = (at: number) => (at < 0 ? Math.max(0, store.rows + at) : at);
    const range = new RowRange(place(start), place(end));
    for (const batch of store.batches()) if (!range.done) yield* range.push(batch);
  });
}
