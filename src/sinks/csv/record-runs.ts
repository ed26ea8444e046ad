import { isScanned, type Scanned } from "../../columns/batch/concat-batches.js";
import type { Column } from "../../columns/vectors/column.js";
import type { Spans } from "../spans.js";

/**
 * The columns from `first` on that are neighbouring fields of the same records, and can be copied as one run of bytes,
 * delimiters included. `undefined` if that column needs quoting checked or has been computed.
 */
export function recordRun(
  columns: readonly Column[],
  first: number,
  delim: number,
): { spans: Spans; count: number } | undefined {
  const isVerbatim = (column: Column | undefined): column is Scanned =>
    column !== undefined &&
    isScanned(column) &&
    column.source.records.grid.plainDelimiter === delim &&
    !column.isRespelled &&
    !column.format.missing?.some((word) => word !== "");
  const head = columns[first];
  if (!isVerbatim(head)) return undefined;
  const { records, index } = head.source;
  const { grid, rows, length } = records;
  let count = 1;
  // A row that a join left unmatched has no record to take the delimiters from.
  for (const isWhole = !rows?.includes(-1); isWhole; count++) {
    const next = columns[first + count];
    if (!isVerbatim(next) || next.source.records !== records || next.source.index !== index + count) break;
  }
  const { bounds, width } = grid;
  const starts = new Int32Array(length);
  const ends = new Int32Array(length);
  for (let i = 0; i < length; i++) {
    const row = rows === null ? i : rows[i];
    if (row < 0) continue;
    starts[i] = bounds[row * (width + 1) + index] + 1;
    ends[i] = bounds[row * (width + 1) + index + count];
  }
  return { spans: { bytes: grid.bytes, starts, ends }, count };
}
