import { rowRange } from "../columns/arrays/rows.js";
import { Batch } from "../columns/batch/batch.js";
import { compactBatch, concatBatches } from "../columns/batch/concat-batches.js";
import { checkWidth, labelsOf } from "../columns/batch/labels.js";
import { type Duplicates, resolveNames } from "../columns/batch/names.js";
import { selectNames } from "../columns/batch/selector.js";
import { mixColumns } from "../columns/unify/mix.js";
import { StringVector } from "../columns/vectors/string-vector.js";
import { advise, adviseVerb } from "../errors/advice.js";
import { badOption, quoted, WeirError } from "../errors/weir-error.js";
import { Stage } from "../stream/node/stage.js";
import { checkCall } from "../verbs/check-call.js";

export interface TransposeOptions {
  /** The column whose values name the new columns. By default, the first. */
  readonly key?: string | number;
  /** What to do when two rows have the same key. By default it is an error. */
  readonly duplicates?: Duplicates;
}

/**
 * Swaps rows and columns. The old names become a first column, which keeps the key's name, and the values take the one
 * type that holds them all. The table must fit in memory.
 *
 * @example
 * transpose({ key: "metric" });
 */
export function transpose(options: TransposeOptions = {}): Stage {
  const { duplicates } = checkCall("transpose", options);
  return new Stage({
    verb: "transpose",
    args: [options],
    create(context) {
      const lease = context.lease();
      const held: Batch[] = [];
      let [rows, bytes] = [0, 0];
      return {
        push(batch) {
          if (held.length === 0) keyOf(batch, options.key);
          const kept = compactBatch(batch);
          held.push(kept);
          rows += kept.length;
          bytes += kept.byteLength;
          checkWidth("transpose", rows + 1, "Filter or group the rows first.");
          // The values are copied twice on their way into the result.
          lease.require(bytes * 3, "a table to transpose");
          return [];
        },
        finish: () => [transposed(concatBatches(held.splice(0)), options.key, duplicates)],
      };
    },
  });
}

function keyOf(batch: Batch, key: string | number | undefined): string | undefined {
  if (key === undefined) return batch.names[0];
  const names = selectNames(key, batch);
  if (names.length === 1) return names[0];
  throw badOption(`${quoted(String(key))} chooses ${names.length} columns for ${advise("key")}. Choose one.`);
}

function transposed(table: Batch, selector: string | number | undefined, duplicates: Duplicates): Batch {
  const key = keyOf(table, selector);
  if (key === undefined) return new Batch([], []);
  const fields = labelsOf(table.column(key)).map((name, row) => {
    if (name !== null) return { name };
    const reason = `${quoted(key)} is missing in row ${row + 1}, and cannot name a column. Use fill or ${adviseVerb("dropMissing")} first.`;
    throw new WeirError("MISSING_KEY", reason, { column: key });
  });
  const rest = table.omit([key]);
  const values = mixColumns(rest.columns);
  const starts = rowRange(0, rest.names.length).map((index) => index * table.length);
  const columns = fields.map((_, row) => values.take(starts.map((start) => start + row)));
  return resolveNames(
    [{ name: key }, ...fields],
    [StringVector.from(rest.names), ...columns],
    starts.length,
    duplicates,
  );
}
