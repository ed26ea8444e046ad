import { SHAPES, STYLES } from "../columns/text/date-styles.js";
import type { CandidateParser } from "../columns/text/parser-spec.js";
import { isTemporal, type ScalarName } from "../columns/types/index.js";
import { DatePattern } from "../columns/types/strftime.js";
import type { NumberMarks } from "./number-marks.js";

/** How a column spells its values, as far as flags and the head of the input have settled that. */
export interface Spelling {
  readonly marks: NumberMarks;
  readonly dateFormat?: string;
  readonly words?: CandidateParser["words"];
}

/** The parsers that inference tries, in order. What the user spelled out comes first. */
export function inferredParsers({ marks, dateFormat, words }: Spelling): CandidateParser[] {
  const dates = SHAPES.flatMap((shape) => [
    shape,
    ...stylesBeside(dateFormat, shape.type).map((style) => ({ ...shape, ...style })),
  ]);
  return [
    ...(dateFormat === undefined ? [] : [patternParser(dateFormat)]),
    ...(words === undefined ? [] : [{ type: "bool" as const, words, respell: true }]),
    ...numberParsers(marks),
    ...dates,
    { type: "time" },
    { type: "time", style: "clock" },
    { type: "bool" },
    { type: "timestamp", style: "short year", lenient: true, staysText: true, doubt: SHORT_YEAR_DOUBT },
  ];
}

/** The parsers from which the head of the input chooses one for a column of a declared type. */
export function declaredParsers(type: ScalarName, { marks, dateFormat, words }: Spelling): CandidateParser[] {
  const parsers = (): CandidateParser[] => {
    if (type === "bool") return [...(words ? [{ type, words }] : []), { type }, { type, words: BOOL_WORDS }];
    if (!isTemporal(type))
      return type === "null" ? [{ type }] : markedParsers(marks).filter((one) => one.type === type);
    const given = dateFormat === undefined ? undefined : patternParser(dateFormat);
    const own =
      given && (given.type === "time") === (type === "time")
        ? [{ ...given, type, zoned: given.zoned && type === "timestamp" }]
        : [];
    if (type === "time") return [...own, { type, style: "clock" }];
    const styles = own.length > 0 ? STYLES.slice(0, 1) : STYLES;
    const shapes = SHAPES.filter((shape) => shape.type === type);
    return [...own, ...shapes.flatMap((shape) => styles.map((style) => ({ ...shape, ...style })))];
  };
  return parsers().map((parser) => ({ ...parser, lenient: true, respell: true }));
}

const UNFIT_DOUBT = "it looks like dates, but not all of them fit the pattern. Check --date-format.";
const SHORT_YEAR_DOUBT =
  "it looks like dates whose years have two digits. Say how to read them with --date-format, such as %d/%m/%y.";

/** A pattern takes the place of the styles in digits, but lends its order of day and month to timestamps. */
function stylesBeside(pattern: string | undefined, type: ScalarName): typeof STYLES {
  if (pattern === undefined) return STYLES;
  const inDigits = STYLES.filter(({ doubt }) => doubt !== undefined);
  if (type === "date")
    return [{ style: "named" }, ...inDigits.map((one) => ({ ...one, staysText: true, doubt: UNFIT_DOUBT }))];
  const first = /^%-?([dm])\W+%-?[dm]/.exec(pattern)?.[1];
  return first === undefined
    ? [{ style: "named" }]
    : [{ style: first === "d" ? "day first" : "month first" }, { style: "named" }];
}

const inAnyCase = (...words: string[]) =>
  words.flatMap((word) => [word, word.toUpperCase(), word[0].toUpperCase() + word.slice(1)]);

const BOOL_WORDS: CandidateParser["words"] = [
  inAnyCase("false", "f", "no", "n", "0"),
  inAnyCase("true", "t", "yes", "y", "1"),
];

function patternParser(pattern: string): CandidateParser {
  const { type, zoned } = new DatePattern(pattern);
  return { type, zoned, pattern, respell: true };
}

function numberParsers(marks: NumberMarks): CandidateParser[] {
  const respell = marks.isExplicit || undefined;
  const plain: CandidateParser[] = marks.decimals.includes(".")
    ? [{ type: "int" }, { type: "float" }]
    : [{ type: "int" }];
  return [...plain.map((parser) => (respell ? { ...parser, respell } : parser)), ...markedParsers(marks)];
}

/** Numbers in the style of a decimal comma would be misread in a standard CSV file, so they are respelled. */
function markedParsers({ decimals, groups, isExplicit }: NumberMarks): CandidateParser[] {
  return [
    { type: "int", groups, respell: isExplicit || groups.includes(".") },
    ...decimals.map(
      (mark): CandidateParser => ({
        type: "float",
        decimal: mark === "." ? undefined : mark,
        groups,
        respell: isExplicit || mark !== ".",
      }),
    ),
  ];
}
