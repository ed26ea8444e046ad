import { Source } from "../../stream/node/source.js";
import type { Input } from "../bytes/input.js";
import { type FormatReader, readInputs } from "../inputs/inputs.js";
import { checkTypedOptions, type TypedOptions } from "../typed/options.js";

/**
 * Reads Parquet a row group at a time. A column is decoded when it is first used. Parquet's table of contents stands at
 * its end, so an input that is not a plain file is first copied to the scratch folder.
 *
 * @example
 * await pipeline(readParquet("flights.parquet"), select("origin,count"), writeCsv("out.csv"));
 */
export function readParquet(input: Input | readonly Input[], options: TypedOptions = {}): Source {
  checkTypedOptions("readParquet", options);
  return new Source({
    verb: "readParquet",
    args: [input, options],
    read: (context) => readInputs(input, options, context, parquetReader(options)),
  });
}

export function parquetReader(options: TypedOptions): FormatReader {
  return async function* (reader, context) {
    yield* (await import("./row-groups.js")).parquetBatches(reader, options, context);
  };
}

/** Whether bytes start with Parquet's magic and go on in binary, as a CSV whose first column is `PAR1` would not. */
export function looksLikeParquet(head: Buffer): boolean {
  const isControl = (byte: number) => byte < 9 || (byte > 13 && byte < 32);
  return /^PAR[1E]/.test(head.toString("latin1", 0, 4)) && head.subarray(4, 64).some(isControl);
}
