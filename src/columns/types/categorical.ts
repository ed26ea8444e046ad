import { type DataType, DEFAULT_TRAITS } from "./data-type.js";

/** Codes into levels. The column holds the levels, which have a type of their own, and says whether they are ordered. */
export const categoricalType: DataType<"categorical"> = {
  ...DEFAULT_TRAITS,
  name: "categorical",
  kind: "categorical",
  storage: "coded",
};
