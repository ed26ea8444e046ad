import { type DataType, DEFAULT_TRAITS } from "./data-type.js";

/** Lists of items. The column of the items has a type of its own. */
export const listType: DataType<"list"> = {
  ...DEFAULT_TRAITS,
  name: "list",
  kind: "list",
  storage: "list",
  isDeclarable: false,
  hasOrder: false,
  json: "list",
  arrow: { kind: "list" },
};
