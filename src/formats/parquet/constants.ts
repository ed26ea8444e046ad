/** The parts of the Parquet format that reading and writing share. */

import * as zlib from "node:zlib";

export const MAGIC = "PAR1";

/** The Arrow schema message, in base64, under the key that Arrow's own libraries read and write. */
export const SCHEMA_KEY = "ARROW:schema";

/** The Arrow schema and dictionaries of the categorical columns, in base64. Parquet has no place for levels. */
export const LEVELS_KEY = "weir:levels";

/** The bits needed for the numbers up to `most`. */
export function bitsFor(most: number): number {
  return 32 - Math.clz32(most);
}

/** A page's CRC as Thrift holds it, in the versions of Node that can compute one. */
export function checksum(bytes: Uint8Array): number | undefined {
  return typeof zlib.crc32 === "function" ? zlib.crc32(bytes) | 0 : undefined;
}
