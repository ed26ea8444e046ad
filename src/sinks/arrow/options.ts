import type { PoolOption } from "../../columns/dictionary/pool-policy.js";
import { checkOptions, oneOf } from "../../errors/options.js";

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

export function checkArrowOptions(verb: string, options: ArrowWriteOptions): void {
  checkOptions(verb, options, ["format", "pool"]);
  oneOf("format", options.format ?? "file", ["file", "stream"]);
}
