import { checkOptions } from "../../columns/suggest.js";
import { WeirError } from "../../errors.js";
import { type BadRowOptions, errorMode } from "../bad-rows.js";
import { INPUT_OPTIONS, type InputOptions } from "../inputs.js";
import { encodingName } from "../text-encoding.js";
import { checkTypingOptions, TYPING_OPTIONS, type TypingOptions } from "../typing-options.js";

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
    throw new WeirError("BAD_OPTION", 'path must be a text such as "data.items".');
  }
}
