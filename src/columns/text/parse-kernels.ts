import { beside } from "../../kernels/arena.js";
import { callForRows, out } from "../../kernels/call.js";
import { NO_ROWS, tidyValidity } from "../arrays/rows.js";
import { NumberSlots } from "../vectors/number-vector.js";
import type { StringVector } from "../vectors/string-vector.js";
import { type CandidateParser, parsedType } from "./parser-spec.js";

/**
 * Reads the cells that have the plainest spelling of their type, which in most columns is all of them, and marks the empty
 * ones as missing. `others` are the rows that are left for the parser's full reader, and `null` stands for all.
 */
export function readPlainCells(
  column: StringVector,
  parser: CandidateParser,
): { slots: NumberSlots; others: Int32Array | null } {
  const kernel = parsedType(parser).parseKernel?.(parser);
  const { length } = column;
  if (kernel === undefined || length === 0) return { slots: new NumberSlots(length), others: kernel ? NO_ROWS : null };
  const { bytes, starts, ends } = column.forKernels();
  const values = beside(Float64Array, length, column.starts);
  const valid = beside(Uint8Array, length, column.starts);
  const others = callForRows(
    kernel.name,
    length,
    bytes,
    starts,
    ends,
    length,
    out(values),
    out(valid),
    kernel.argument ?? 0,
  );
  return { slots: new NumberSlots(values, tidyValidity(valid)), others };
}
