// Every verb, under the name that its plan carries: a worker makes the same plan by calling the function of that name.

export { type CategorizeOptions, categorize } from "./categorize.js";
export { defineStage, type StageResult, type StageSteps, type StageTools } from "./define-stage.js";
export { type DistinctOptions, distinct } from "./distinct.js";
export { drop } from "./drop.js";
export { type DropMissingOptions, dropMissing } from "./drop-missing.js";
export { type ExplodeOptions, explode } from "./explode.js";
export { type FillOptions, fill } from "./fill/fill.js";
export { head } from "./head.js";
export { join } from "./join/join.js";
export type { JoinKeys, JoinOptions } from "./join/join-options.js";
export { mapBatches } from "./map-batches.js";
export { design } from "./models/design.js";
export { lm } from "./models/lm.js";
export { type PasteOptions, paste } from "./paste.js";
export { type RenameOptions, type Renaming, rename } from "./rename.js";
export type { RowCountOptions } from "./row-count.js";
export { type SampleOptions, sample } from "./sample.js";
export { schema } from "./schema.js";
export { select } from "./select.js";
export { type SliceOptions, slice } from "./slice.js";
export { type SortOptions, sort } from "./sort.js";
export { type StackOptions, stack } from "./stack.js";
export { tail } from "./tail.js";
export { toRows } from "./to-rows.js";
export { top } from "./top.js";
export { type TransposeOptions, transpose } from "./transpose.js";
