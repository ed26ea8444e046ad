export const TYPE_NAMES = [
  "null",
  "bool",
  "int",
  "float",
  "string",
  "date",
  "time",
  "timestamp",
  "categorical",
  "list",
] as const;

export type TypeName = (typeof TYPE_NAMES)[number];

/**
 * A cell as JS sees it. An int is a `number` while safe and a `bigint` beyond. Dates, times and timestamps are ISO 8601
 * text, because a `Date` would drop microseconds and invent a zone.
 */
export type Value = null | boolean | number | bigint | string | Value[];
