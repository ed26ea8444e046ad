import { checkOptions } from "../../errors/options.js";
import { checkTypingOptions, TYPING_OPTIONS, type TypingOptions } from "../../inference/typing-options.js";
import { INPUT_OPTIONS, type InputOptions } from "../inputs/inputs.js";
import { type BadRowOptions, errorMode } from "../rows/bad-rows.js";

/**
 * How to read Arrow or Parquet. A column keeps the type that its file states, unless `types`, `typeMap` or `infer`
 * gives it another: then it is read as its text would be in a CSV file.
 *
 * @example
 * readParquet(["2023.parquet", "2024.parquet"], { types: { zip: "string" }, fileColumn: "file" });
 */
export interface TypedOptions extends InputOptions, TypingOptions, BadRowOptions {}

export function checkTypedOptions(verb: string, options: TypedOptions): void {
  checkOptions(verb, options, [...INPUT_OPTIONS, ...TYPING_OPTIONS, "onError", "rejects"]);
  checkTypingOptions(options);
  errorMode(options);
}
