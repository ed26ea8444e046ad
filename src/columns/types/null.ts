import { SCALAR_TRAITS, type ScalarType } from "./scalar-type.js";

/** The type of a column that has no values. */
export const nullType: ScalarType<"null"> = {
  ...SCALAR_TRAITS,
  name: "null",
  kind: "null",
  isAddable: true,
  json: "null",
  arrow: { kind: "null" },
  parquet: { type: "INT32", logical_type: { type: "NULL" } },
  example: "",
  read: () => false,
  format: () => "",
  toValue: () => null,
  fromValue: () => false,
  standardParsers: [],
};
