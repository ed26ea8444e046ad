import type { Batch } from "../columns/batch/batch.js";
import { concatBatches } from "../columns/batch/concat-batches.js";
import { type Duplicates, resolveNames } from "../columns/batch/names.js";
import { WeirError } from "../errors/weir-error.js";
import type { Context } from "../stream/context/context.js";
import { Stage } from "../stream/node/stage.js";
import type { BatchInput, Operator, SideInput } from "../stream/operator.js";
import { BatchStore } from "../stream/spill/batch-store.js";
import { checkCall } from "../verbs/check-call.js";
import { sideOf } from "./join/join.js";

export interface PasteOptions {
  /** What to do when both sides have a column of one name. By default it is an error. */
  readonly duplicates?: Duplicates;
}

/**
 * Puts the columns of a second input to the right, row by row. Both must have the same number of rows. The left side
 * streams, and the right spills past the memory budget.
 *
 * @example
 * paste(readCsv("predictions.csv"), { duplicates: "suffix" });
 */
export function paste(right: string | URL | BatchInput, options: PasteOptions = {}): Stage {
  const { duplicates } = checkCall("paste", options);
  return new Stage({
    verb: "paste",
    args: [options],
    side: sideOf(right),
    create: (context) => new Paste(duplicates, context),
  });
}

class Paste implements Operator {
  readonly side: SideInput = { push: (batch) => this.right.add(batch), finish() {} };
  private readonly right: BatchStore;
  private unread: Iterator<Batch> | undefined;
  private leftOver: Batch | undefined;
  private leftRows = 0;
  /** A side with no columns adds nothing, and so needs no rows. On the left, such a side never gets here. */
  private hasLeft = false;

  constructor(
    private readonly duplicates: Duplicates,
    context: Context,
  ) {
    this.right = new BatchStore(context);
  }

  push(left: Batch): Batch[] {
    this.leftRows += left.length;
    this.hasLeft = true;
    if (this.isRightBare) return [left];
    if (this.leftRows > this.right.rows) throw this.uneven("more");
    const right = this.next(left.length);
    const [fields, columns] = [left.fields.concat(right.fields), left.columns.concat(right.columns)];
    return [resolveNames(fields, columns, left.length, this.duplicates)];
  }

  finish(): Iterable<Batch> {
    if (!this.hasLeft) return this.right.batches();
    if (this.leftRows < this.right.rows) throw this.uneven(String(this.leftRows));
    return [];
  }

  private get isRightBare(): boolean {
    return this.right.rows === 0 && this.right.empty.names.length === 0;
  }

  private next(count: number): Batch {
    this.unread ??= this.right.batches()[Symbol.iterator]();
    const parts: Batch[] = [];
    for (let wanted = count; wanted > 0; ) {
      const batch: Batch = this.leftOver ?? this.unread.next().value;
      parts.push(batch.slice(0, wanted));
      this.leftOver = batch.length > wanted ? batch.slice(wanted) : undefined;
      wanted -= batch.length;
    }
    return count === 0 ? this.right.empty : concatBatches(parts);
  }

  private uneven(left: string): WeirError {
    const { rows } = this.right;
    const reason = `cannot paste: the right side has ${rows} ${rows === 1 ? "row" : "rows"}, and the left has ${left}. To match rows by a key, use join.`;
    return new WeirError("SCHEMA_MISMATCH", reason);
  }
}
