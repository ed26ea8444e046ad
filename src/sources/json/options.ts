import { checkOptions } from "../../errors/options.js";
import { badOption } from "../../errors/weir-error.js";
import { checkTypingOptions, TYPING_OPTIONS, type TypingOptions } from "../../inference/typing-options.js";
import { encodingName } from "../bytes/text-encoding.js";
import { INPUT_OPTIONS, type InputOptions } from "../inputs/inputs.js";
import { type BadRowOptions, errorMode } from "../rows/bad-rows.js";

/**
 * How to read JSON and JSON Lines. With `concat: "union"`, all of the input is read before the first row is given, so
 * that every batch has every key.
 *
 * @example
 * readJson("page.json", { path: "data.items", types: { price: "float" } });
 */
export interface JsonOptions extends InputOptions, BadRowOptions, Omit<TypingOptions, "decimal" | "groupMark"> {
  /** Where the records are inside each document: keys and 0-based positions joined by dots, as in `results.0.rows`. */
  readonly path?: string;
  /** Any label that `TextDecoder` knows. UTF-8 and UTF-16 are detected. */
  readonly encoding?: string;
  /** Turns names into identifiers: `user.first name` becomes `user_first_name`. */
  readonly normalizeNames?: boolean;
}

export function checkJsonOptions(verb: string, options: JsonOptions): void {
  const typing = TYPING_OPTIONS.filter((name) => name !== "decimal" && name !== "groupMark");
  checkOptions(verb, options, [
    "path",
    "encoding",
    "normalizeNames",
    "onError",
    "rejects",
    ...typing,
    ...INPUT_OPTIONS,
  ]);
  checkTypingOptions(options);
  errorMode(options);
  if (options.encoding !== undefined) encodingName(options.encoding);
  if (options.path !== undefined && typeof options.path !== "string") {
    throw badOption('path must be a text such as "data.items".');
  }
}
