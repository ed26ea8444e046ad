import { beside } from "../../kernels/arena.js";
import { type Argument, callForText, out, withAddresses } from "../../kernels/call.js";
import type { Validity } from "../arrays/rows.js";
import { StringVector } from "./string-vector.js";

/** A span of text for each row, such as a cell or a run of them, and the text that follows it in every row. */
export interface Part {
  readonly spans?: StringVector;
  readonly mark?: Uint8Array;
}

/** The parts of each row one after another, and the rows end to end: the lines of a file. */
export function joinedRows(parts: readonly Part[], length: number): Buffer {
  return join(parts, length, null, null);
}

/** The same as one string for each row. */
export function joinedCells(parts: readonly Part[], length: number, valid: Validity): StringVector {
  const offsets = beside(Int32Array, length + 1, ...parts.map(({ spans }) => spans?.starts ?? null));
  return StringVector.fromOffsets(join(parts, length, valid, offsets), offsets, valid);
}

function join(parts: readonly Part[], length: number, valid: Validity, offsets: Int32Array | null): Buffer {
  const size = parts.reduce((sum, { spans, mark }) => sum + (spans?.textLength ?? 0) + (mark?.length ?? 0) * length, 0);
  const described = parts.flatMap(({ spans, mark = null }): Argument[] => {
    const { bytes = null, starts = null, ends = null } = spans?.forKernels() ?? {};
    return [bytes, starts, ends, mark, mark?.length ?? 0];
  });
  const near = parts.map(({ spans }) => spans?.starts ?? null);
  return withAddresses(described, (table) =>
    callForText("joinSpans", size, near, Int32Array.from(table), parts.length, length, valid, offsets && out(offsets)),
  );
}
