import type { Batch } from "../../columns/batch/batch.js";
import { storageRule } from "../../columns/dictionary/pool-policy.js";
import { arrowBytes } from "../../formats/arrow/write-messages.js";
import { Context } from "../../stream/context/context.js";
import { MemoryBudget } from "../../stream/context/memory.js";
import { runSync } from "../../stream/driver.js";
import type { Operator } from "../../stream/operator.js";
import { SchemaFinalizer } from "../typed/schema-finalizer.js";
import type { ArrowWriteOptions } from "./options.js";
import { checkArrowOptions } from "./options.js";

/** Holds its input until the types are final, and then yields it as Arrow IPC bytes. */
export function arrowFormatter({ format = "file", pool }: ArrowWriteOptions, context: Context): Operator<Uint8Array> {
  const finalizer = new SchemaFinalizer(context, pool);
  return {
    push(batch) {
      finalizer.add(batch);
      return [];
    },
    finish() {
      const { empty, groups } = finalizer.finish(RECORD_BATCH);
      return arrowBytes(empty, groups, format);
    },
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
