import { hasAbsent } from "../../columns/arrays/rows.js";
import { isScanned, type Scanned } from "../../columns/batch/concat-batches.js";
import { QUOTE } from "../../columns/bytes/ascii.js";
import type { Column } from "../../columns/vectors/column.js";
import type { StringVector } from "../../columns/vectors/string-vector.js";
import { call, isWorthLending } from "../../kernels/call.js";

/**
 * The columns from `first` on that are neighbouring fields of the same records, and can be copied as one run of bytes,
 * delimiters included. `undefined` if that column needs quoting checked or has been computed.
 */
export function recordRun(
  columns: readonly Column[],
  first: number,
  delim: number,
): { spans: StringVector; count: number } | undefined {
  const isVerbatim = (column: Column): column is Scanned =>
    isScanned(column) &&
    column.source.records.grid.delimiter === delim &&
    !column.isRespelled &&
    !column.format.missing?.some((word) => word !== "") &&
    keepsItsQuotes(column, delim);
  const head = columns[first];
  if (!isVerbatim(head)) return undefined;
  const { records, index } = head.source;
  const { rows } = records;
  let count = 1;
  // A row that a join left unmatched has no record to take the delimiters from.
  for (const isWhole = !(rows && hasAbsent(rows)); isWhole; count++) {
    const next = columns.at(first + count);
    const isNext = next && isScanned(next) && next.source.records === records && next.source.index === index + count;
    if (!isNext || !isVerbatim(next)) break;
  }
  return { spans: records.spans(index, index + count - 1), count };
}

/** Whether writing a column would quote just the cells that are quoted. A quoted empty cell may stand for a missing one. */
function keepsItsQuotes({ source: { records, index }, format }: Scanned, delim: number): boolean {
  const { quotedFields, quoting, bytes } = records.grid;
  if (quotedFields[index] === 0) return true;
  if (quoting?.open !== QUOTE || format.missing?.length || !isWorthLending(bytes, records.length)) return false;
  const { starts, ends, length } = records.spans(index, index);
  return Boolean(call("areQuotesNeeded", bytes, starts, ends, length, delim));
}
