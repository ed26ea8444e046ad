import type { Parsed } from "../stream/source-plan.js";
import { type CsvTask, parseCsvBlock } from "./csv/parse-block.js";
import { type Arrangement, arrange } from "./inputs/arrangement.js";
import { type JsonTask, parseJsonBlock } from "./json/parse-block.js";

/** The `task` of a `Block`, for each format that gives blocks. Its `layout` is the same object for all of one input. */
export type Task = (CsvTask | JsonTask) & { readonly arrangement?: Arrangement };

/** Parses a block that came from another thread. */
export function parseTask(task: Task): Parsed {
  const { batch, notes } = task.format === "json" ? parseJsonBlock(task) : parseCsvBlock(task);
  return { batch: task.arrangement ? arrange(batch, task.arrangement) : batch, notes };
}
