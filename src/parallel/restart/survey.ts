import { textBehind } from "../../columns/text/text-column.js";
import { WeirError } from "../../errors/weir-error.js";
import type { TrackedColumn, Tracker } from "../../inference/tracker.js";
import { batchOf } from "../../stream/blocks/source-plan.js";
import type { Source } from "../../stream/node/source.js";
import type { Job } from "../job.js";

/** Reads a source only to learn the final types of some of its columns. */
export async function survey(
  source: Source,
  tracker: Tracker,
  columns: readonly TrackedColumn[],
  job: Job,
): Promise<void> {
  const isOpen = () => columns.some((column) => column.mayWiden);
  if (!isOpen()) return;
  const context = job.context.silent({ ...job.context.settings, tracker });
  try {
    for await (const piece of source.plan.read(context)) {
      const batch = batchOf(piece);
      for (const column of columns) {
        const text = batch.has(column.name) ? textBehind(batch.column(column.name)) : undefined;
        if (text && tracker.columnOf(text.format) === column) column.learn({ ...text.format, head: text.inference });
      }
      if (!isOpen()) return;
      if (job.isOverdue) await job.yieldToEvents();
    }
    for (const column of columns) column.end();
  } catch (error) {
    // The job itself will report a bad row when it gets there.
    if (!(error instanceof WeirError)) throw error;
  } finally {
    context.close();
  }
}
