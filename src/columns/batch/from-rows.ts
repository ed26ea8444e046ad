import { quoted, WeirError } from "../../errors/weir-error.js";
import { textOf } from "../vectors/vector.js";
import { Batch } from "./batch.js";

/** A batch of row objects. Their keys are united in order of first appearance, after any `known` names. */
export function batchFromRows(rows: readonly unknown[], known: readonly string[] = []): Batch {
  const columns = new Map(known.map((name): [string, unknown[]] => [name, new Array(rows.length).fill(null)]));
  for (const [index, row] of rows.entries()) {
    if (typeof row !== "object" || row === null || Symbol.iterator in row || row instanceof Promise) {
      throw new WeirError("BAD_ROW", `a row must be an object with a key for each column, not ${quoted(textOf(row))}.`);
    }
    for (const name of Object.keys(row)) {
      let values = columns.get(name);
      if (values === undefined) {
        values = new Array(rows.length).fill(null);
        columns.set(name, values);
      }
      values[index] = Reflect.get(row, name);
    }
  }
  return columns.size === 0 ? new Batch([], [], rows.length) : Batch.from(columns);
}
