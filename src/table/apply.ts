import { Batch } from "../columns/batch/batch.js";
import { concatBatches } from "../columns/batch/concat-batches.js";
import { CodedColumn } from "../columns/vectors/coded-column.js";
import type { Warning } from "../errors/warning.js";
import { badOption } from "../errors/weir-error.js";
import { Context, DEFAULT_BATCH_SIZE } from "../stream/context/context.js";
import { MemoryBudget } from "../stream/context/memory.js";
import { runSync } from "../stream/driver.js";
import type { Stage } from "../stream/node/stage.js";
import { traitsOf } from "../verbs/index.js";
import { windows } from "./storage/windows.js";

/**
 * Runs a stage's operator over rows in memory. Most get them as one batch, so that the columns they leave alone are
 * shared with the result. Nothing spills: the result has to fit in memory anyway.
 */
export function applyStage({ plan }: Stage, batch: Batch, warnings: Warning[] = []): Batch {
  const context = new Context({
    budget: new MemoryBudget(Number.MAX_SAFE_INTEGER),
    batchSize: Math.max(batch.length, DEFAULT_BATCH_SIZE),
    onWarning: (warning) => warnings.push(warning),
  });
  const results = runSync(plan, traitsOf(plan).reduces ? windows(batch, DEFAULT_BATCH_SIZE) : [batch], context);
  if (results.every((result) => result instanceof Batch)) return detached(concatBatches(results), batch);
  throw badOption(`${plan.verb} does not give batches, and so no table. Use it after table.stream().`);
}

/** A few rows should not keep the text of a large table alive. Pools stay shared. */
function detached(result: Batch, input: Batch): Batch {
  if (result.length * 8 > input.length) return result;
  return result.withColumns(
    result.columns.map((column) => (column instanceof CodedColumn ? column : column.compact())),
  );
}
