import type { Dialect } from "../../../formats/csv/dialect.js";
import { RecordSplitter } from "../record-splitter.js";

/** The start of an input. */
export interface Head {
  readonly bytes: Buffer;
  /** Whether nothing follows it. */
  readonly isAll: boolean;
}

/** What detection knows of one record. */
export interface SampledRecord {
  /** The record's 0-based line in the head. */
  readonly line: number;
  readonly count: number;
  /** Its first fields, quotes included. */
  readonly cells: readonly string[];
  readonly hasStrayQuote: boolean;
  readonly followsBlankLine: boolean;
}

const MOST_RECORDS = 128;
const MOST_CELLS = 64;
const LONGEST_CELL = 200;

/** A cache: each step of detection asks again, mostly for the same dialect. */
const surveys = new WeakMap<Head, Map<string, readonly SampledRecord[]>>();

/** The first records of the head as a dialect splits them, without blank lines and comments. */
export function survey(head: Head, dialect: Dialect): readonly SampledRecord[] {
  const known = surveys.get(head) ?? new Map<string, readonly SampledRecord[]>();
  const key = JSON.stringify(dialect);
  const records = known.get(key) ?? sampleRecords(head, dialect, MOST_RECORDS, MOST_CELLS);
  surveys.set(head, known.set(key, records));
  return records;
}

/** Like `survey`, for all records and without their cells. */
export function surveyAll(head: Head, dialect: Dialect): readonly SampledRecord[] {
  return sampleRecords(head, dialect, Infinity, 0);
}

function sampleRecords({ bytes, isAll }: Head, dialect: Dialect, most: number, mostCells: number): SampledRecord[] {
  const splitter = new RecordSplitter(dialect);
  const { starts, ends } = splitter;
  const text = (start: number, end: number) => bytes.toString("utf8", start, Math.min(end, start + LONGEST_CELL));
  const records: SampledRecord[] = [];
  let followsBlankLine = false;
  for (let at = 0, line = 0; at < bytes.length && records.length < most; at = splitter.next, line += splitter.lines) {
    const kind = splitter.split(bytes, at, isAll);
    if (kind === "incomplete") break;
    if (kind === "comment") continue;
    const isBlank =
      kind === "blank" || (kind === "fields" && splitter.count === 1 && text(at, splitter.end).trim() === "");
    if (!isBlank) {
      const hasStrayQuote = kind !== "fields";
      const kept = hasStrayQuote ? 0 : Math.min(splitter.count, mostCells);
      const [from, to] = [starts.slice(0, kept), ends.slice(0, kept)];
      let cells = hasStrayQuote ? text(at, splitter.end).split(dialect.delim) : undefined;
      records.push({
        line,
        count: cells?.length ?? splitter.count,
        // Decoded lazily, as most records are only counted.
        get cells() {
          cells ??= from.map((start, field) => text(start, to[field]));
          return cells;
        },
        hasStrayQuote,
        followsBlankLine,
      });
    }
    followsBlankLine = isBlank;
  }
  return records;
}

/** The commonest number of fields, and the largest among equals. */
export function usualWidth(records: readonly SampledRecord[]): number {
  const tally = new Map<number, number>();
  for (const { count } of records) tally.set(count, (tally.get(count) ?? 0) + 1);
  return [...tally].sort(([a, timesA], [b, timesB]) => timesB - timesA || b - a)[0]?.[0] ?? 0;
}

/** The share of the items that pass a test; 1 if there are none. */
export function share<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.length === 0 ? 1 : items.filter(test).length / items.length;
}

export function isEmpty(cell: string | undefined): boolean {
  return cell === undefined || /^\s*("\s*")?\s*$/.test(cell);
}

/** Whether a cell looks like a number, a date or a time in any spelling, and so not like a name. */
export function isValue(cell: string | undefined): boolean {
  return cell !== undefined && /^[\s"']*[-+]?[.,]?\d[-+\d.,:/ 'TZeE]*["\s]*$/.test(cell);
}
