import { MINUS, ZERO } from "../bytes/ascii.js";
import type { Column } from "../vectors/column.js";
import type { StringVector } from "../vectors/string-vector.js";
import { chosenParser } from "./inference-state.js";
import { textBehind } from "./text-column.js";

/** Whether a column is text whose integers all have their one shortest spelling, so that two are equal exactly when their text is. */
export function isPlainInts(column: Column): boolean {
  const text = textBehind(column);
  if (text?.type !== "int" || text.isRespelled || chosenParser(text.format.parsers, text.inference)?.groups)
    return false;
  return startAndEndPlainly(text.cells);
}

function startAndEndPlainly({ bytes, starts, ends, valid }: StringVector): boolean {
  for (let row = 0; row < starts.length; row++) {
    if (valid !== null && valid[row] === 0) continue;
    const size = ends[row] - starts[row];
    const first = bytes[bytes[starts[row]] === MINUS ? starts[row] + 1 : starts[row]] - ZERO;
    const last = bytes[ends[row] - 1] - ZERO;
    if (size === 0 || first >>> 0 > 9 || last >>> 0 > 9 || (first === 0 && size > 1)) return false;
  }
  return true;
}
