import { call } from "../../kernels/call.js";
import type { Column } from "../vectors/column.js";
import { chosenParser } from "./inference-state.js";
import { textBehind } from "./text-column.js";

/** Whether a column is text whose integers all have their one shortest spelling, so that two are equal exactly when their text is. */
export function isPlainInts(column: Column): boolean {
  const text = textBehind(column);
  if (text?.type !== "int" || text.isRespelled || chosenParser(text.format.parsers, text.inference)?.groups)
    return false;
  if (text.isPlain) return true;
  const { bytes, starts, ends, valid, length } = text.cells.forKernels();
  return Boolean(call("arePlainInts", bytes, starts, ends, valid, length));
}
