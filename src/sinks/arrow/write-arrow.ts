import { Sink } from "../../stream/node/sink.js";
import { Stage } from "../../stream/node/stage.js";
import type { Plan } from "../../stream/operator.js";
import { openOutput, type Target, targetPath } from "../output.js";
import { CONDENSE } from "../typed/condense.js";
import type { ArrowWriteOptions } from "./options.js";
import { checkArrowOptions } from "./options.js";

/**
 * Writes batches as Arrow IPC data, with pooled and categorical columns as dictionaries. Types and pools are final only
 * when the input ends, so the rows wait until then, on disk past the memory budget.
 *
 * @example
 * await pipeline(readCsv("flights.csv"), writeArrow("flights.arrow"));
 */
export function writeArrow(target: Target, options: ArrowWriteOptions = {}): Sink {
  checkArrowOptions("writeArrow", options);
  const format = options.format ?? (/\.arrows(\.gz)?$/i.test(targetPath(target) ?? "") ? "stream" : "file");
  return new Sink({
    verb: "writeArrow",
    format: arrowPlan({ ...options, format }),
    prepare: CONDENSE,
    open: (context) => openOutput(target, context),
  });
}

/**
 * Turns batches into bytes of Arrow IPC data, once its input has ended.
 *
 * @example
 * await pipeline(readCsv("flights.csv"), formatArrow({ format: "stream" }), response);
 */
export function formatArrow(options: ArrowWriteOptions = {}): Stage<Uint8Array> {
  checkArrowOptions("formatArrow", options);
  return new Stage(arrowPlan(options), "bytes");
}

function arrowPlan(options: ArrowWriteOptions): Plan<Uint8Array> {
  return {
    verb: "formatArrow",
    args: [options],
    create: async (context) => (await import("./formatter.js")).arrowFormatter(options, context),
  };
}
