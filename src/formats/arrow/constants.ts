/** The numbers that Arrow's IPC format assigns, which reading and writing share. */

export const MAGIC = Buffer.from("ARROW1");

/** Precedes the length of each message. A length of 0 ends a stream. */
export const CONTINUATION = -1;

export const VERSION = { v4: 3, v5: 4 } as const;

export const MESSAGE = { schema: 1, dictionary: 2, records: 3 } as const;

/** Each type's name, at its number. */
export const TYPE_IDS = [
  "none",
  "null",
  "int",
  "float",
  "binary",
  "utf8",
  "bool",
  "decimal",
  "date",
  "time",
  "timestamp",
  "interval",
  "list",
  "struct",
  "union",
  "fixed_size_binary",
  "fixed_size_list",
  "map",
  "duration",
  "large_binary",
  "large_utf8",
  "large_list",
  "run_end_encoded",
  "binary_view",
  "utf8_view",
  "list_view",
  "large_list_view",
] as const;

export type ArrowTypeName = (typeof TYPE_IDS)[number];
