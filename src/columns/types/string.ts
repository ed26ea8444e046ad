import { type DataType, DEFAULT_TRAITS } from "./data-type.js";

/** UTF-8 text, ordered by code point. */
export const stringType: DataType<"string"> = {
  ...DEFAULT_TRAITS,
  name: "string",
  kind: "string",
  storage: "string",
  arrow: { kind: "utf8" },
  parquet: { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } },
};
