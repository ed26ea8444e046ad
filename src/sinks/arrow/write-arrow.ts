import type { PoolOption } from "../../columns/pool-policy.js";
import { checkOptions, oneOf } from "../../columns/suggest.js";
import type { Plan } from "../../stream/operator.js";
import { Sink } from "../../stream/sink.js";
import { Stage } from "../../stream/stage.js";
import { openOutput, type Target, targetPath } from "../output.js";
import { CONDENSE } from "../typed/condense.js";

/**
 * How to write Arrow.
 *
 * @example
 * formatArrow({ format: "stream", pool: { origin: true } });
 */
export interface ArrowWriteOptions {
  /** The IPC `file` format, which is the default, or the IPC `stream` format, the default for a path in `.arrows`. */
  readonly format?: "file" | "stream";
  /** Which columns become dictionaries, in place of what the source was told. */
  readonly pool?: PoolOption;
}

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

export function checkArrowOptions(verb: string, options: ArrowWriteOptions): void {
  checkOptions(verb, options, ["format", "pool"]);
  oneOf("format", options.format ?? "file", ["file", "stream"]);
}

function arrowPlan(options: ArrowWriteOptions): Plan<Uint8Array> {
  return {
    verb: "formatArrow",
    args: [options],
    create: async (context) => (await import("./formatter.js")).arrowFormatter(options, context),
  };
}
