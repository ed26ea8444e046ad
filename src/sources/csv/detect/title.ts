import { isEmpty, isValue, type SampledRecord, share, usualWidth } from "./survey.js";

/** Which record is the header: the first, unless those above a later one are clearly a title or notes. */
export function headerIndex(records: readonly SampledRecord[]): number {
  const width = usualWidth(records.filter(({ count }) => count > 1));
  const index = records.findIndex((record) => record.count >= width && filled(record) * 2 > record.cells.length);
  if (width < 2 || index < 0) return 0;
  if (index === 0) return Number(mayBeWideTitle(records) && namesValues(records[1], records.slice(2), 1) > 0);
  const [above, header, rows] = [records.slice(0, index), records[index], records.slice(index + 1)];
  const hasGap = header.followsBlankLine || filled(records[index - 1]) === 0;
  const isNote = (record: SampledRecord) => {
    if (record.count >= width)
      return hasGap || (filled(record) <= 1 && !isEmpty(record.cells[0])) || filled(record) === 0;
    return hasGap || filled(record) * 2 <= Math.min(width, header.cells.length) || record.cells[0].startsWith("#");
  };
  const fitting = share(rows, ({ count }) => count === header.count || count === width);
  if (!above.every(isNote) || fitting < 0.6 || header.hasStrayQuote) return 0;
  if (namesValues(header, rows) > 0) return index;
  if (header.cells.some((cell) => isValue(cell) && !isYear(cell))) return 0;
  // With text in every cell, a header is like any other row, and only the look of the title is left to go by.
  const isTitle = ({ count, cells }: SampledRecord) => {
    const isProse = /[\s#]/.test(cells[0].trim());
    return count < width ? isProse || width > 2 : isProse && width > 2;
  };
  return hasGap || (rows.length > 0 && above.every(isTitle)) ? index : 0;
}

/** Whether the first record could be a line of prose that has as many commas as a header below the gap. */
function mayBeWideTitle([title, header, ...rows]: readonly SampledRecord[]): boolean {
  if (!header?.followsBlankLine || rows.some((row) => row.followsBlankLine) || header.cells.some(isValue)) return false;
  return rows.length > 0 && title.cells.some((cell) => cell.includes(" "));
}

/** What is odd about a header and the rows below it, if anything. */
export function headerDoubt(records: readonly SampledRecord[]): "is data" | "is a title" | "goes on" | undefined {
  const [header, second, ...rest] = records;
  if (second === undefined) return undefined;
  if (mayBeWideTitle(records)) return "is a title";
  const isMeasure = (cell: string) => isValue(cell) && /\d[-.,:/]\d/.test(cell);
  if (header.cells.some(isMeasure) && namesValues(header, [second, ...rest]) === 0) return "is data";
  const isSparse = filled(second) * 2 <= second.cells.length;
  return rest.length >= 3 && namesValues(second, rest, 1) >= (isSparse ? 1 : 2) ? "goes on" : undefined;
}

/** Counts the columns where a record has a name, and at least `least` of the first rows below have values. */
export function namesValues(record: SampledRecord, rows: readonly SampledRecord[], least = 0.8): number {
  const first = rows.slice(0, 20);
  return record.cells.filter((name, index) => {
    if (isEmpty(name) || isValue(name) || MARKER.test(name)) return false;
    const cells = first.map((row) => row.cells[index]).filter((cell) => !isEmpty(cell) && !MARKER.test(cell));
    return cells.length > 0 && share(cells, isValue) >= least;
  }).length;
}

const MARKER = /^[\s"]*(na|n\/a|#n\/a|null|\\n|nan|-?inf)[\s"]*$/i;

function filled({ cells }: SampledRecord): number {
  return cells.filter((cell) => !isEmpty(cell)).length;
}

function isYear(cell: string): boolean {
  return /^[\s"]*(19|20)\d\d[\s"]*$/.test(cell);
}
