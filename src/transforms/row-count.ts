import type { Selector } from "../columns/batch/selector.js";
import { checkOptions, wholeNumber } from "../errors/options.js";

/** The options of the verbs that keep a number of rows. */
export interface RowCountOptions {
  /** How many rows to keep. The default is 10. */
  readonly n?: number;
  /** Keeps that many in each group. */
  readonly by?: Selector;
}

/** Checks such options, for which a bare number may stand. */
export function rowCount(verb: string, options: RowCountOptions | number): { n: number; by: Selector } {
  if (typeof options === "number") return rowCount(verb, { n: options });
  checkOptions(verb, options, ["n", "by"]);
  return { n: wholeNumber("n", options.n ?? 10), by: options.by ?? [] };
}
