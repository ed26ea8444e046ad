import type { Framer } from "../stream/blocks/framing.js";
import type { Parsed } from "../stream/blocks/source-plan.js";
import { csvFramer } from "./csv/framer.js";
import { type CsvTask, parseCsvBlock } from "./csv/parse-block.js";
import type { Changes } from "./inputs/arrangement.js";
import { withChanges } from "./inputs/arrangement.js";
import { jsonFramer } from "./json/line-framer.js";
import { type JsonTask, parseJsonBlock } from "./json/parse-block.js";

/** The `task` of a `Block`, for each format that gives blocks. Its `layout` is the same object for all of one input. */
export type Task = (CsvTask | JsonTask) & Changes;

/** Parses a block that came from another thread. */
export function parseTask(task: Task): Parsed {
  const { batch, notes } = task.format === "json" ? parseJsonBlock(task) : parseCsvBlock(task);
  return { batch: withChanges(batch, task), notes };
}

/** What cuts the input of a task into blocks. */
export function framerOf(task: Task): Framer {
  return task.format === "json"
    ? jsonFramer(task.layout.columns.length)
    : csvFramer(task.layout.dialect, task.layout.width);
}
