import { Parser } from "../../stream/node/parser.js";
import { Source } from "../../stream/node/source.js";
import type { Input } from "../bytes/input.js";
import { type FormatReader, readInputs } from "../inputs/inputs.js";
import { checkTypedOptions, type TypedOptions } from "../typed/options.js";

/**
 * Reads Arrow IPC data, in the file or the stream format, a batch at a time. A column is decoded when it is first used.
 *
 * @example
 * const table = await pipeline(readArrow("flights.arrow"), collect());
 */
export function readArrow(input: Input | readonly Input[], options: TypedOptions = {}): Source {
  checkTypedOptions("readArrow", options);
  return new Source({
    verb: "readArrow",
    args: [input, options],
    read: (context) => readInputs(input, options, context, arrowReader(options)),
  });
}

/**
 * Turns bytes of Arrow IPC data into batches. The stream format flows as it arrives; the file format waits for its end.
 *
 * @example
 * await pipeline(response, parseArrow(), writeCsv("out.csv"));
 */
export function parseArrow(options: TypedOptions = {}): Parser {
  checkTypedOptions("parseArrow", options);
  return new Parser("parseArrow", (bytes) => readArrow(bytes, options).plan);
}

export function arrowReader(options: TypedOptions): FormatReader {
  return async function* (reader, context) {
    yield* (await import("./decoder.js")).arrowBatches(reader, options, context);
  };
}

/** Whether bytes start as the file format does, or with the marker and a plausible length of a stream's schema. */
export function looksLikeArrow(head: Buffer): boolean {
  return (
    head.length >= 8 && (head.toString("latin1", 0, 7) === "ARROW1\0" || (head.readInt32LE() === -1 && head[7] < 16))
  );
}
