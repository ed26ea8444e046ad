import type { PoolOption } from "../../columns/dictionary/pool-policy.js";
import { checkOptions, oneOf, wholeNumber } from "../../errors/options.js";
import { Sink } from "../../stream/node/sink.js";
import { openOutput, type Target } from "../output.js";
import { CONDENSE } from "../typed/condense.js";

/**
 * How to write Parquet.
 *
 * @example
 * writeParquet("flights.parquet", { compression: "gzip", rowGroupSize: 50_000 });
 */
export interface ParquetWriteOptions {
  /** The default is `snappy`. */
  readonly compression?: "snappy" | "gzip" | "none";
  /** The most rows in a row group. The default is 131,072. A group also ends at 32 MB of values. */
  readonly rowGroupSize?: number;
  /** Which columns are marked as pooled, in place of what the source was told. */
  readonly pool?: PoolOption;
}

/**
 * Writes batches as Parquet, a row group at a time. Types and pools are final only when the input ends, so the rows
 * wait until then, on disk past the memory budget.
 *
 * @example
 * await pipeline(readCsv("flights.csv"), writeParquet("flights.parquet"));
 */
export function writeParquet(target: Target, options: ParquetWriteOptions = {}): Sink {
  checkOptions("writeParquet", options, ["compression", "rowGroupSize", "pool"]);
  const settings = {
    compression: oneOf("compression", options.compression ?? "snappy", ["snappy", "gzip", "none"]),
    rowGroupSize: wholeNumber("rowGroupSize", options.rowGroupSize ?? 1 << 17, 1),
    pool: options.pool,
  };
  return new Sink({
    format: {
      verb: "writeParquet",
      args: [options],
      create: async (context) => (await import("./formatter.js")).parquetFormatter(settings, context),
    },
    prepare: CONDENSE,
    open: (context) => openOutput(target, context),
  });
}
