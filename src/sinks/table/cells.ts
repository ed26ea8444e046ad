import { TextColumn } from "../../columns/text/text-column.js";
import { isNumeric } from "../../columns/types/index.js";
import { asText, unpooled } from "../../columns/unify/unify.js";
import type { Column } from "../../columns/vectors/column.js";
import { validityOf } from "../../columns/vectors/vector.js";
import { harmless } from "./harmless.js";

/** A cell as it is shown, or `null` where it is missing. */
export type Cell = string | null;

/** The text of each cell: as it was typed where CSV output would keep that, and with no control character. */
export function cellsOf(column: Column, shown = harmless): Cell[] {
  const plain = unpooled(column);
  const valid = validityOf(plain);
  const text = asText(plain instanceof TextColumn && plain.isRespelled ? plain.decode() : plain);
  const tidy = isNumeric(column.type) ? (cell: string) => cell.trim() : shown;
  return Array.from(text, (cell, row) => (cell === null || valid?.[row] === 0 ? null : tidy(String(cell))));
}
