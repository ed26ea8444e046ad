import { checkOptions } from "../../errors/options.js";
import { Sink } from "../../stream/node/sink.js";
import { Stage } from "../../stream/node/stage.js";
import type { Plan } from "../../stream/operator.js";
import { endsMidLine } from "../last-line.js";
import { openOutput, type Target, targetPath } from "../output.js";
import type { JsonlWriteOptions, JsonWriteOptions } from "./options.js";

/**
 * Writes batches as a JSON array with an object for each row. Columns that came from nested input are nested again.
 *
 * @example
 * await pipeline(readCsv("in.csv"), writeJson("out.json"));
 */
export function writeJson(target: Target, options: JsonWriteOptions = {}): Sink {
  checkOptions("writeJson", options, FORMAT_OPTIONS);
  return new Sink({
    verb: "writeJson",
    format: jsonPlan("formatJson", options),
    open: (context) => openOutput(target, context),
  });
}

/**
 * Writes batches as JSON Lines: an object for each row, each on its own line.
 *
 * @example
 * await pipeline(readCsv("today.csv"), writeJsonl("log.jsonl", { append: true }));
 */
export function writeJsonl(target: Target, options: JsonlWriteOptions = {}): Sink {
  checkOptions("writeJsonl", options, [...FORMAT_OPTIONS, "append"]);
  const { append, ...format } = options;
  return new Sink({
    verb: "writeJsonl",
    format: jsonPlan("formatJsonl", format),
    async open(context) {
      const path = append ? targetPath(target) : undefined;
      const isOpen = path !== undefined && (await endsMidLine(path, context));
      const output = await openOutput(target, context, append);
      if (isOpen) await output.write(Buffer.from(format.crlf ? "\r\n" : "\n"));
      return output;
    },
  });
}

/**
 * Turns batches into the bytes of a JSON array.
 *
 * @example
 * await pipeline(readCsv("in.csv"), formatJson(), response);
 */
export function formatJson(options: JsonWriteOptions = {}): Stage<Uint8Array> {
  checkOptions("formatJson", options, FORMAT_OPTIONS);
  return new Stage(jsonPlan("formatJson", options), "bytes");
}

/**
 * Turns batches into the bytes of JSON Lines.
 *
 * @example
 * await pipeline(readCsv("in.csv"), formatJsonl(), process.stdout);
 */
export function formatJsonl(options: JsonWriteOptions = {}): Stage<Uint8Array> {
  checkOptions("formatJsonl", options, FORMAT_OPTIONS);
  return new Stage(jsonPlan("formatJsonl", options), "bytes");
}

const FORMAT_OPTIONS = ["crlf", "normalize"] as const;

function jsonPlan(verb: "formatJson" | "formatJsonl", options: JsonWriteOptions): Plan<Uint8Array> {
  return {
    verb,
    args: [options],
    async create(context) {
      const { JsonFormatter } = await import("./formatter.js");
      return new JsonFormatter(verb === "formatJson" ? "array" : "lines", options, context);
    },
  };
}
