import type { Batch } from "../columns/batch/batch.js";
import { badOption } from "../errors/weir-error.js";
import type { Stage } from "../stream/node/stage.js";
import { defineStage, type StageResult } from "./define-stage.js";

/**
 * Makes a stage of a function, which may be a generator or async. It gets each batch in order, and returns what to pass
 * on: a batch, any number of batches or row objects, or nothing to drop it.
 *
 * @example
 * mapBatches((batch) => batch.with("id", Array.from({ length: batch.length }, () => randomUUID())));
 */
export function mapBatches(map: (batch: Batch) => StageResult): Stage {
  if (typeof map !== "function") throw badOption("mapBatches needs a function of a batch.");
  return defineStage({ push: map });
}
