import { INPUT_OPTIONS, type InputOptions } from "../inputs.js";

/**
 * How to read Arrow or Parquet.
 *
 * @example
 * readParquet(["2023.parquet", "2024.parquet"], { types: { zip: "string" }, fileColumn: "file" });
 */
export interface TypedOptions extends InputOptions {}

export const TYPED_OPTIONS = [...INPUT_OPTIONS] as const satisfies readonly (keyof TypedOptions)[];
