import type { Batch } from "../../columns/batch.js";
import { storageRule } from "../../columns/pool-policy.js";
import { Context } from "../../stream/context.js";
import { runSync } from "../../stream/execute.js";
import { MemoryBudget } from "../../stream/memory.js";
import type { Operator } from "../../stream/operator.js";
import { Settler } from "../typed/settler.js";
import { arrowBytes } from "./messages.js";
import { type ArrowWriteOptions, checkArrowOptions } from "./write-arrow.js";

/** Settles its input, and then gives it as Arrow IPC bytes. */
export function arrowFormatter({ format = "file", pool }: ArrowWriteOptions, context: Context): Operator<Uint8Array> {
  const settler = new Settler(context, pool);
  return {
    push(batch) {
      settler.add(batch);
      return [];
    },
    finish: () => arrowBytes(settler.finish(RECORD_BATCH), format),
  };
}

const RECORD_BATCH = { rows: 1 << 16, bytes: 1 << 23 };

/** Arrow IPC bytes of a batch in memory, at once. Unless `pool` says otherwise, each column keeps its storage. */
export function encodeArrow(batch: Batch, options: ArrowWriteOptions = {}): Buffer {
  checkArrowOptions("toArrow", options);
  const fields = batch.fields.map((field, index) => ({ ...field, pool: storageRule(batch.columns[index].isPooled) }));
  const plan = { verb: "formatArrow", args: [], create: (context: Context) => arrowFormatter(options, context) };
  return Buffer.concat(runSync(plan, [batch.withFields(fields)], new Context({ budget: new MemoryBudget(Infinity) })));
}
