import { Parser } from "../../stream/node/parser.js";
import { Source } from "../../stream/node/source.js";
import type { Input } from "../bytes/input.js";
import { type FormatReader, readInputs } from "../inputs/inputs.js";
import { checkJsonOptions, type JsonOptions } from "./options.js";

/**
 * Reads a JSON array of objects, or the one under `path`. Keys are united, nested objects become dotted columns, and
 * arrays become lists. An object in place of the array is one record, and several documents may follow one another.
 *
 * @example
 * const table = await pipeline(readJson("page.json", { path: "data.items" }), collect());
 */
export function readJson(input: Input | readonly Input[], options: JsonOptions = {}): Source {
  return jsonSource("readJson", input, options, jsonReader("json", options));
}

/**
 * Reads JSON Lines: an object on each line, read as by `readJson`.
 *
 * @example
 * await pipeline(readJsonl("events.jsonl.gz", { onError: "skip" }), writeCsv("events.csv"));
 */
export function readJsonl(input: Input | readonly Input[], options: JsonOptions = {}): Source {
  return jsonSource("readJsonl", input, options, jsonReader("jsonl", options));
}

/**
 * Turns the bytes of a JSON array into batches.
 *
 * @example
 * await pipeline(response, parseJson({ path: "results" }), writeCsv("results.csv"));
 */
export function parseJson(options: JsonOptions = {}): Parser {
  checkJsonOptions("parseJson", options);
  return new Parser("parseJson", (bytes) => readJson(bytes, options).plan);
}

/**
 * Turns the bytes of JSON Lines into batches.
 *
 * @example
 * await pipeline(process.stdin, parseJsonl(), writeCsv("-"));
 */
export function parseJsonl(options: JsonOptions = {}): Parser {
  checkJsonOptions("parseJsonl", options);
  return new Parser("parseJsonl", (bytes) => readJsonl(bytes, options).plan);
}

function jsonSource(verb: string, input: Input | readonly Input[], options: JsonOptions, reader: FormatReader): Source {
  checkJsonOptions(verb, options);
  return new Source({ verb, args: [input, options], read: (context) => readInputs(input, options, context, reader) });
}

/** The code that parses is loaded on first use. */
export function jsonReader(format: "json" | "jsonl", options: JsonOptions): FormatReader {
  return async function* (reader, context, isAlone) {
    const { jsonPieces } = await import("./pieces.js");
    yield* jsonPieces(reader, format, options, context, isAlone);
  };
}

/** Whether some bytes start an object or an array of records, which a CSV header such as `[id],[name]` does not. */
export function looksLikeJson(head: Buffer): boolean {
  // Dropping zeros makes the ASCII of UTF-16 readable.
  const text = head
    .toString("latin1")
    .replaceAll("\0", "")
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\p{Cc}?\s*/u, "");
  return JSON_STARTS.some((start) => start.test(text));
}

const JSON_STARTS = [
  /^(\[\s*)*\{\s*(\}|"([^"\\]|\\.)*"\s*:)/,
  /^(\[\s*)+\]\s*$/,
  // Arrays of arrays are not records, and input may be cut off before its first colon. Neither is to pass as CSV.
  /^\[\s*\[\s*["\d-]/,
  /^\[\s*$|^(\[\s*)?\{\s*("[^"]*"?\s*)?$/,
];
