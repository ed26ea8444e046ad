import { hasAbsent } from "../../columns/arrays/rows.js";
import { isScanned, type Scanned } from "../../columns/batch/concat-batches.js";
import type { Column } from "../../columns/vectors/column.js";
import type { StringVector } from "../../columns/vectors/string-vector.js";

/**
 * The columns from `first` on that are neighbouring fields of the same records, and can be copied as one run of bytes,
 * delimiters included. `undefined` if that column needs quoting checked or has been computed.
 */
export function recordRun(
  columns: readonly Column[],
  first: number,
  delim: number,
): { spans: StringVector; count: number } | undefined {
  const isVerbatim = (column: Column | undefined): column is Scanned =>
    column !== undefined &&
    isScanned(column) &&
    column.source.records.grid.delimiter === delim &&
    column.source.records.grid.quotedFields[column.source.index] === 0 &&
    !column.isRespelled &&
    !column.format.missing?.some((word) => word !== "");
  const head = columns[first];
  if (!isVerbatim(head)) return undefined;
  const { records, index } = head.source;
  const { rows } = records;
  let count = 1;
  // A row that a join left unmatched has no record to take the delimiters from.
  for (const isWhole = !(rows && hasAbsent(rows)); isWhole; count++) {
    const next = columns[first + count];
    if (!isVerbatim(next) || next.source.records !== records || next.source.index !== index + count) break;
  }
  return { spans: records.spans(index, index + count - 1), count };
}
