import { rowRange } from "../arrays/rows.js";
import { textBehind } from "../text/text-column.js";
import type { Column } from "../vectors/column.js";
import { validityOf } from "../vectors/vector.js";
import { concatColumns } from "./concat.js";

/**
 * Different columns end to end, as one. Unlike the parts of one column, each keeps its own idea of what is missing: an
 * `NA` among numbers does not turn into text because another column holds strings.
 */
export function mixColumns(columns: readonly Column[]): Column {
  const mixed = concatColumns(columns);
  const hasTyped = mixed.type === "string" && columns.some((column) => column.type !== "string");
  return hasTyped ? concatColumns(columns.map(readyForText)) : mixed;
}

/** A column that would be written in the standard spelling, such as one with decimal commas, takes it here too. */
function readyForText(column: Column): Column {
  return column.type !== "string" && textBehind(column)?.isRespelled ? column.decode() : withoutMarkers(column);
}

/** The column with its missing cells emptied, so that they stay missing when it is read as text. */
export function withoutMarkers(column: Column): Column {
  const valid = textBehind(column) && column.type !== "string" ? validityOf(column) : null;
  return valid === null ? column : column.take(rowRange(0, column.length).map((row) => (valid[row] === 1 ? row : -1)));
}
