import { fits } from "../../../columns/text/candidate-parser.js";
import { isTemporal } from "../../../columns/types/index.js";
import { StringVector } from "../../../columns/vectors/string-vector.js";
import { advise } from "../../../errors/advice.js";
import { quoted } from "../../../errors/weir-error.js";
import type { Dialect } from "../../../formats/csv/dialect.js";
import { inferredParsers } from "../../../inference/candidates.js";
import { DECIMAL_POINT } from "../../../inference/number-marks.js";
import { afterLine } from "../../bytes/lines.js";
import type { GivenDialect } from "../settings.js";
import { dialectFor } from "./quoting.js";
import { type Head, isEmpty, isValue, type SampledRecord, share, survey } from "./survey.js";
import { headerIndex, namesValues } from "./title.js";

interface Detected {
  readonly dialect: Dialect;
  /** A warning that names the other possible delimiter, where the head is ambiguous. */
  readonly doubt?: string;
}

/** In order of preference. */
const DELIMITERS = ["\t", ";", ",", "|"];
/** The delimiter is looked for in this many bytes, or in four lines if those are longer. */
const SAMPLE_SIZE = 1 << 15;

/** Completes the dialect from the head of the input. With `mayHaveTitle`, the header need not be the first record. */
export function detectDialect(head: Head, given: GivenDialect, mayHaveTitle: boolean): Detected {
  const { delim, doubt, ignoreRepeated } =
    given.delim === undefined ? detectDelimiter(head, given, mayHaveTitle) : { delim: given.delim };
  return {
    dialect: dialectFor(delim, head, { ...given, ignoreRepeated: given.ignoreRepeated ?? ignoreRepeated }),
    doubt,
  };
}

interface Choice {
  readonly delim: string;
  readonly ignoreRepeated?: boolean;
  readonly doubt?: string;
}

/** The whole lines of a short sample. A quote that is open at its end costs one record, not all that follow. */
function sampleOf({ bytes, isAll }: Head): Head {
  if (isAll && bytes.length <= SAMPLE_SIZE) return { bytes, isAll };
  const fourthLine = afterLine(bytes, 0, 4);
  const end = Math.max(afterLine(bytes, Math.min(SAMPLE_SIZE, bytes.length)), fourthLine);
  const whole = end < bytes.length || isAll ? end : Math.max(bytes.lastIndexOf("\n"), bytes.lastIndexOf("\r")) + 1;
  return { bytes: bytes.subarray(0, whole || end), isAll: true };
}

function detectDelimiter(head: Head, given: GivenDialect, mayHaveTitle: boolean): Choice {
  const sample = sampleOf(head);
  const split = (delim: string, ignoreRepeated = given.ignoreRepeated) => {
    const dialect = dialectFor(delim, sample, { ...given, ignoreRepeated });
    const records = survey(head, dialect);
    // A quote that is still open at the end of the head hides the records after it.
    return records.length > 1 ? records : survey(sample, dialect);
  };
  const trials = DELIMITERS.filter((delim) => sample.bytes.includes(delim))
    .map((delim) => trial(delim, split(delim), mayHaveTitle))
    .filter((one) => one !== undefined);
  // Reject a header below a title if, under another delimiter, that line is a regular data row.
  const isPlausible = ({ fittingLines: [header] }: Trial) =>
    !trials.some(({ regularity, fittingLines }) => regularity > 0.5 && fittingLines.indexOf(header) > 0);
  const [best, next] = trials.filter(isPlausible).sort((a, b) => b.score - a.score);
  if (best === undefined && given.ignoreRepeated) return { delim: " " };
  if (best === undefined) return (sample.bytes.includes(" ") && bySpaces(split, mayHaveTitle)) || oneColumn(split(","));
  if (!(next?.regularity === 1 && best.strayShare > 0 && next.score > best.score - 0.2)) return best;
  const doubt = `the delimiter could be ${quoted(best.delim)} or ${quoted(next.delim)}, and was taken to be the first. Say which with ${advise("delim")}.`;
  return { delim: best.delim, doubt };
}

interface Trial {
  readonly delim: string;
  /** The lines of the header and of the rows that agree with it. */
  readonly fittingLines: readonly number[];
  /** How well the records agree with the header, from 0 to 1. */
  readonly regularity: number;
  /** The share of cells that still hold some other delimiter. */
  readonly strayShare: number;
  readonly score: number;
}

/** `undefined` if the delimiter does not split the header. */
function trial(delim: string, records: readonly SampledRecord[], mayHaveTitle: boolean): Trial | undefined {
  const table = records.slice(mayHaveTitle ? headerIndex(records) : 0);
  const [header, ...rows] = table;
  if (header === undefined || header.count < 2) return undefined;
  if (delim !== "," && rows.length > 0 && rows.every(({ count }) => count === 1)) return undefined;
  // A title counts as a row that does not fit, unless a blank line sets it apart.
  const titleCost = Number(table.length < records.length && !header.followsBlankLine);
  const isFitting = ({ count, cells, hasStrayQuote }: SampledRecord) =>
    !hasStrayQuote &&
    (count === header.count ||
      (count > header.count && count === cells.length && cells.slice(header.count).every(isEmpty)));
  // A line with a gap below it, and then one of another shape, is a title that only looks like a header.
  const isSetApart = rows[0]?.followsBlankLine && !isFitting(rows[0]);
  const fittingLines = table.filter(isFitting).map(({ line }) => line);
  const shortRows = rows.filter(({ count }) => count < header.count).length;
  const regularity = (fittingLines.length + shortRows / 4) / (table.length * (isSetApart ? 2 : 1) + titleCost);
  const cells = (rows.length > 0 ? rows.slice(0, 20) : table).flatMap((row) => row.cells);
  // Names hold delimiters more rarely than cells do, so the header counts for as much as all the rows.
  const strayShare = (strayShareOf(header.cells) + strayShareOf(cells)) / 2;
  const values = namesValues(header, rows) / header.cells.length;
  return { delim, fittingLines, regularity, strayShare, score: regularity * (1 - strayShare / 2) + values / 20 };
}

/** The share of cells that hold a delimiter. A comma before a space is likely prose, and counts for little. */
function strayShareOf(cells: readonly string[]): number {
  const holding = (pattern: RegExp) =>
    share(cells, (cell) => pattern.test(cell) && !/^\s*["']/.test(cell) && !isValue(cell));
  return (holding(/[\t,;|]/) + 3 * holding(/[\t;|]|,(?! )/)) / 4;
}

function bySpaces(
  split: (delim: string, ignoreRepeated: boolean) => readonly SampledRecord[],
  mayHaveTitle: boolean,
): Choice | undefined {
  for (const ignoreRepeated of [false, true]) {
    const records = split(" ", ignoreRepeated);
    const start = mayHaveTitle ? headerIndex(records) : 0;
    const certainty = spacesSeparate(records.slice(start), mayHaveTitle);
    if (certainty === "sure") return { delim: " ", ignoreRepeated };
    if (certainty === undefined || start > 0) continue;
    const doubt = `the columns were taken to be separated by spaces. If there is only one, use ${advise("delim", ",")}.`;
    return { delim: " ", ignoreRepeated, doubt };
  }
  return undefined;
}

/** Whether spaces are the delimiter. Text has spaces too, so they must give a very regular table. */
function spacesSeparate(
  [header, ...rows]: readonly SampledRecord[],
  hasHeader: boolean,
): "sure" | "likely" | undefined {
  if (rows.length === 0 || header.count < 2 || header.cells.some((cell) => cell === "")) return undefined;
  if (share(rows, ({ count, hasStrayQuote }) => count === header.count && !hasStrayQuote) < 0.9) return undefined;
  const line = StringVector.from([rows[0].cells.join(" ")]);
  const parsers = inferredParsers({ marks: DECIMAL_POINT });
  if (parsers.some((parser) => isTemporal(parser.type) && fits(line, 0, parser))) return undefined;
  const cells = rows.flatMap((row) => row.cells);
  if (cells.every(isValue) || cells.some((cell) => /^".* .*"$/.test(cell))) return "sure";
  const hasValues = hasHeader ? namesValues(header, rows) > 0 : header.cells.some(isValue);
  if (header.count > 2) return hasValues ? "sure" : rows.length > 1 ? "likely" : undefined;
  return hasValues ? "likely" : undefined;
}

/** A spreadsheet that writes decimal commas does not quote them, and with one column it writes no semicolon either. */
function oneColumn([, ...rows]: readonly SampledRecord[]): Choice {
  const isNumber = ({ cells }: SampledRecord) => /^\s*[-+]?[\d.]+(,\d+)?\s*$/.test(cells.join(","));
  if (rows.length < 2 || !rows.every(isNumber) || share(rows, ({ count }) => count === 2) <= 0.5) return { delim: "," };
  const doubt = `the header has one name, so the commas below it were taken for decimal marks. If they separate columns, use ${advise("names")}.`;
  return { delim: ";", doubt };
}
