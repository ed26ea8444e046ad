import { StringVector } from "../../../columns/string-vector.js";
import { inferredReadings } from "../../../columns/text/candidates.js";
import { DECIMAL_POINT } from "../../../columns/text/number-marks.js";
import { fits } from "../../../columns/text/reading.js";
import { isTemporal } from "../../../columns/types/index.js";
import { quoted } from "../../../errors.js";
import { afterLine } from "../../lines.js";
import type { Dialect } from "../dialect.js";
import type { GivenDialect } from "../settings.js";
import { dialectFor } from "./quoting.js";
import { type Head, isEmpty, isValue, type Sighting, share, survey } from "./survey.js";
import { headerIndex, namesValues } from "./title.js";

export interface Detected {
  readonly dialect: Dialect;
  /** Says what else the delimiter could be, where the head leaves a doubt. */
  readonly doubt?: string;
}

/** In order of preference. */
const DELIMITERS = ["\t", ",", ";", "|"];
/** The delimiter is told from this many bytes, if they hold two records. */
const SAMPLE_SIZE = 1 << 15;

/** Completes the dialect from the head of the input. With `mayHaveTitle`, the header need not be the first record. */
export function detectDialect(head: Head, given: GivenDialect, mayHaveTitle: boolean): Detected {
  const { delim, doubt, ignoreRepeated } =
    given.delim === undefined ? detectDelimiter(sampleOf(head), given, mayHaveTitle) : { delim: given.delim };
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

function detectDelimiter(sample: Head, given: GivenDialect, mayHaveTitle: boolean): Choice {
  const trials = DELIMITERS.filter((delim) => sample.bytes.includes(delim))
    .map((delim) => trial(delim, survey(sample, dialectFor(delim, sample, given)), mayHaveTitle))
    .filter((one) => one !== undefined);
  const [best, next] = trials.sort((a, b) => b.score - a.score);
  if (best === undefined) return withoutDelimiter(sample, given, mayHaveTitle);
  if (!(next?.regularity === 1 && best.litter > 0 && next.score > best.score - 0.2)) return best;
  const doubt = `the delimiter could be ${quoted(best.delim)} or ${quoted(next.delim)}, and was taken to be the first. Say which with --delim.`;
  return { delim: best.delim, doubt };
}

interface Trial {
  readonly delim: string;
  /** How well the records agree with the header, from 0 to 1. */
  readonly regularity: number;
  /** The share of cells that still hold some other delimiter. */
  readonly litter: number;
  readonly score: number;
}

/** `undefined` if the delimiter does not split the header. */
function trial(delim: string, records: readonly Sighting[], mayHaveTitle: boolean): Trial | undefined {
  const start = mayHaveTitle ? headerIndex(records) : 0;
  const [header, ...rows] = records.slice(start);
  if (header === undefined || header.count < 2) return undefined;
  if (delim !== "," && rows.length > 0 && rows.every(({ count }) => count === 1)) return undefined;
  const agreement = ({ count, cells, hasStrayQuote }: Sighting) => {
    if (hasStrayQuote) return 0;
    if (count < header.count) return 0.25;
    return count === header.count || (count === cells.length && cells.slice(header.count).every(isEmpty)) ? 1 : 0;
  };
  const regularity =
    [header, ...rows].reduce((sum, record) => sum + agreement(record), 0) / (rows.length + 1 + Math.sign(start));
  const isLittered = (cell: string) => /[\t,;|]/.test(cell) && !/^\s*["']/.test(cell) && !isValue(cell);
  // Names hold delimiters more rarely than cells do, so the header counts for as much as all the rows.
  const litter =
    (share(header.cells, isLittered) +
      (rows.length === 0
        ? 0
        : share(
            rows.flatMap(({ cells }) => cells),
            isLittered,
          ))) /
    2;
  return { delim, regularity, litter, score: regularity * (1 - litter / 2) - (start > 0 ? 0.1 : 0) };
}

/** The input is separated by spaces, or has one column. */
function withoutDelimiter(sample: Head, given: GivenDialect, mayHaveTitle: boolean): Choice {
  if (given.ignoreRepeated) return { delim: " " };
  for (const ignoreRepeated of sample.bytes.includes(" ") ? [false, true] : []) {
    const records = survey(sample, dialectFor(" ", sample, { ...given, ignoreRepeated }));
    const certainty = spacesSeparate(records, mayHaveTitle);
    if (certainty === undefined) continue;
    const doubt = "the columns were taken to be separated by spaces. If there is only one, use --delim ,.";
    return { delim: " ", ignoreRepeated, doubt: certainty === "sure" ? undefined : doubt };
  }
  const rows = survey(sample, dialectFor(",", sample, given)).slice(1);
  const isNumber = ({ cells }: Sighting) => /^\s*[-+]?[\d.]+(,\d+)?\s*$/.test(cells.join(","));
  if (rows.length < 2 || !rows.every(isNumber) || share(rows, ({ count }) => count === 2) <= 0.5) return { delim: "," };
  const doubt =
    "the header has one name, so the commas below it were taken for decimal marks. If they separate columns, use --names.";
  return { delim: ";", doubt };
}

/** Text has spaces too, so they must give a very regular table. */
function spacesSeparate(records: readonly Sighting[], hasHeader: boolean): "sure" | "likely" | undefined {
  const [header, ...rows] = records;
  if (rows.length === 0 || header.count < 2 || header.cells.some((cell) => cell === "")) return undefined;
  if (share(rows, ({ count, hasStrayQuote }) => count === header.count && !hasStrayQuote) < 0.9) return undefined;
  const lines = StringVector.from([rows[0].cells.join(" ")]);
  const readings = inferredReadings({ marks: DECIMAL_POINT });
  if (readings.some((reading) => isTemporal(reading.type) && fits(lines, 0, reading))) return undefined;
  const cells = rows.flatMap((row) => row.cells);
  if (cells.every(isValue) || cells.some((cell) => /^".* .*"$/.test(cell))) return "sure";
  const hasValues = hasHeader ? namesValues(header, rows) > 0 : header.cells.some(isValue);
  if (header.count > 2) return hasValues ? "sure" : rows.length > 1 ? "likely" : undefined;
  return hasValues ? "likely" : undefined;
}
