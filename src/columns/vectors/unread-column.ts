import { Column } from "./column.js";
import { NumberVector } from "./number-vector.js";

/**
 * Stands for a column whose values no later stage reads. It takes no memory, and keeps its name in the batch, so that
 * positions, clashes and messages are just what they would be with the values.
 */
export class UnreadColumn extends Column {
  readonly type = "null";

  constructor(readonly length: number) {
    super();
  }

  get(): null {
    return null;
  }

  take(rows: Int32Array): UnreadColumn {
    return new UnreadColumn(rows.length);
  }

  override decode(): NumberVector {
    return NumberVector.missing(this.length);
  }

  override get byteLength(): number {
    return 0;
  }
}
