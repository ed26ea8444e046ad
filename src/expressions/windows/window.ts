import type { Column } from "../../columns/column.js";
import type { GroupedRows } from "../aggregates/accumulator.js";
import type { Arguments } from "../arguments.js";

/** A window whose result depends on earlier rows only, so that it streams. */
export interface Running {
  next(rows: GroupedRows, args: Arguments): Column;
  readonly byteLength: number;
}

/** A window that must see every row first. The same rows then go through `replay()`, as often as needed. */
export interface Lookahead {
  observe(rows: GroupedRows, args: Arguments): void;
  replay(): Running;
}
