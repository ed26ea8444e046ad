import type { Selector } from "../columns/batch/selector.js";

/** The options of the verbs that keep a number of rows. */
export interface RowCountOptions {
  /** How many rows to keep. The default is 10. */
  readonly n?: number;
  /** Keeps that many in each group. */
  readonly by?: Selector;
}
