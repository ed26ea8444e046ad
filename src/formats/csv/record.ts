/** One line of CSV, for a header and other records that are few. Spaces at the ends of a cell are kept by quotes. */
export function formatRecord(cells: readonly (string | null)[], delim = ",", lineEnd = "\n", quoteAll = false): string {
  const quote = (cell: string) =>
    quoteAll || /^$|^\s|\s$|["\r\n]/.test(cell) || cell.includes(delim[0]) ? `"${cell.replaceAll('"', '""')}"` : cell;
  return (cells.map((cell) => (cell === null ? "" : quote(cell))).join(delim) || '""') + lineEnd;
}
