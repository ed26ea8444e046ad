import { COMMA, DOT } from "../columns/bytes/ascii.js";
import { fits, isBlank } from "../columns/text/candidate-parser.js";
import type { CandidateParser } from "../columns/text/parser-spec.js";
import type { NumberMarks } from "../columns/types/parser-options.js";
import type { StringVector } from "../columns/vectors/string-vector.js";
import { callForRows } from "../kernels/call.js";

/** Spaces of several widths and apostrophes, which never stand for a decimal mark. */
const PLAIN_GROUPS = " \u00a0\u202f\u2009'\u2019";

export const DECIMAL_POINT: NumberMarks = { decimals: ["."], groups: `${PLAIN_GROUPS},` };
const DECIMAL_COMMA: NumberMarks = { decimals: [","], groups: `${PLAIN_GROUPS}.` };
const EITHER_DECIMAL: NumberMarks = { decimals: [".", ","], groups: PLAIN_GROUPS };

/** The marks that `--decimal` and `--group-mark` ask for, completed from those that were detected. */
export function explicitMarks(
  decimal: string | undefined,
  group: string | undefined,
  detected: NumberMarks,
): NumberMarks {
  if (decimal === undefined && group === undefined) return detected;
  const implied = group === "." ? [","] : group === "," ? ["."] : detected.decimals;
  const usual = decimal === "." ? DECIMAL_POINT : decimal === "," ? DECIMAL_COMMA : EITHER_DECIMAL;
  const groups = group === " " ? " \u00a0\u202f\u2009" : (group ?? usual.groups.replace(decimal ?? "", ""));
  return { decimals: decimal === undefined ? implied : [decimal], groups, isExplicit: true };
}

export interface DetectedMarks {
  readonly marks: NumberMarks;
  /** A row whose number is ambiguous: it has another value under the other mark, or may be a list. */
  readonly guessedRow?: number;
}

/** Settles each column's marks: by its own numbers, else by those of the other columns, else by the delimiter. */
export function detectMarks(columns: readonly StringVector[], delim: string): DetectedMarks[] {
  const tallies = columns.map(tally);
  const numeric = tallies.filter(({ point, comma, either, other }) => point + comma + either > other);
  const showsPoint = numeric.some(({ point, comma }) => point > comma);
  // In a comma-delimited file that has numbers with a decimal point, `"1,2"` is a list.
  const allowsComma = !(delim === "," && showsPoint);
  const showsComma = allowsComma && numeric.some(({ point, comma }) => comma > point);
  return tallies.map(({ point, comma, either, address, eitherRow, commaRow, hasComma }) => {
    if (address > 0 && point + comma + either === 0) return { marks: EITHER_DECIMAL };
    if (comma > point && allowsComma) return { marks: DECIMAL_COMMA, guessedRow: delim === "," ? commaRow : undefined };
    if (point !== comma) return { marks: DECIMAL_POINT };
    if (showsPoint !== showsComma) return { marks: showsComma ? DECIMAL_COMMA : DECIMAL_POINT };
    if (delim === ";") return { marks: EITHER_DECIMAL, guessedRow: eitherRow };
    return { marks: DECIMAL_POINT, guessedRow: hasComma ? eitherRow : undefined };
  });
}

interface Tally {
  /** Cells that are numbers only under a decimal point, only under a decimal comma, under both, or under neither. */
  point: number;
  comma: number;
  either: number;
  other: number;
  /** Cells such as `192.168.100.200`. A column of nothing else holds IP addresses, not grouped digits. */
  address: number;
  /** The first such rows. */
  eitherRow?: number;
  commaRow?: number;
  /** Whether the mark in some `either` cell is a comma. */
  hasComma: boolean;
}

const WITH_POINT: CandidateParser = { type: "float", groups: DECIMAL_POINT.groups };
const WITH_COMMA: CandidateParser = { type: "float", decimal: ",", groups: DECIMAL_COMMA.groups };
const IP_ADDRESS = /^\s*(1?\d?\d|2[0-4]\d|25[0-5])(\.(1\d\d|2[0-4]\d|25[0-5])){3}\s*$/;
/** After this many cells with a mark or a letter, more would not change the answer. */
const ENOUGH = 100;

function tally(cells: StringVector): Tally {
  const { bytes, starts, ends, length } = cells.forKernels();
  const rows = callForRows("rowsWithMarks", length, bytes, starts, ends, length);
  const counts: Tally = { point: 0, comma: 0, either: 0, other: 0, address: 0, hasComma: false };
  for (const row of rows) {
    if (counts.point + counts.comma + counts.other + counts.address >= ENOUGH) break;
    const mark = firstMark(bytes, starts[row], ends[row]);
    if (isBlank(bytes, starts[row], ends[row], true)) continue;
    const [point, comma] =
      mark === LETTER ? [false, false] : [fits(cells, row, WITH_POINT), fits(cells, row, WITH_COMMA)];
    if (comma && !point && IP_ADDRESS.test(cells.format(row))) {
      counts.address++;
      continue;
    }
    counts[point ? (comma ? "either" : "point") : comma ? "comma" : "other"]++;
    if (point && comma) counts.eitherRow ??= row;
    else if (comma) counts.commaRow ??= row;
    counts.hasComma ||= point && comma && mark === COMMA;
  }
  return counts;
}

const LETTER = -1;

function firstMark(bytes: Buffer, start: number, end: number): number {
  for (let at = start; at < end; at++) {
    if (bytes[at] === COMMA || bytes[at] === DOT) return bytes[at];
    if (bytes[at] >= 65 && bytes[at] <= 122) break;
  }
  return LETTER;
}
