import { NO_ROWS, rowRange } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import type { Context } from "../../stream/context/context.js";
import type { Operator } from "../../stream/operator.js";
import type { JoinRules } from "./join-options.js";
import { JoinedRows } from "./joined-rows.js";
import { RightSide } from "./right-side.js";

/** Every left row beside every right row, in batches of the usual size however many that makes. */
export class CrossJoin implements Operator {
  readonly side: RightSide;
  private readonly result: JoinedRows;

  constructor(
    rules: JoinRules,
    private readonly context: Context,
  ) {
    this.side = new RightSide(context);
    this.result = new JoinedRows(rules, []);
  }

  get rowWise(): boolean {
    return this.side.table !== undefined;
  }

  *push(left: Batch): Iterable<Batch> {
    const { table, store, empty } = this.side;
    if (left.length === 0 || table?.length === 0) yield this.result.matched(left.take(NO_ROWS), empty, NO_ROWS);
    else if (table) yield* this.product(left, table);
    else {
      for (let row = 0; row < left.length; row++) {
        for (const right of store.batches()) {
          yield this.result.matched(
            left.take(new Int32Array(right.length).fill(row)),
            right,
            rowRange(0, right.length),
          );
        }
      }
    }
  }

  private *product(left: Batch, right: Batch): Iterable<Batch> {
    const total = left.length * right.length;
    for (let done = 0; done < total; done += this.context.batchSize) {
      const lefts = new Int32Array(Math.min(this.context.batchSize, total - done));
      const rights = new Int32Array(lefts.length);
      for (let i = 0, row = Math.floor(done / right.length), other = done % right.length; i < lefts.length; i++) {
        lefts[i] = row;
        rights[i] = other++;
        if (other === right.length) [row, other] = [row + 1, 0];
      }
      yield this.result.matched(left.take(lefts), right, rights);
    }
  }
}
