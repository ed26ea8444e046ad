import type { PoolSetting } from "../../columns/dictionary/pool-policy.js";
import { TYPE_NAMES } from "../../columns/types/names.js";
import { badOption, quoted } from "../../errors/weir-error.js";
import type { DeclaredType } from "../../inference/typing-options.js";
import { DECLARED_TYPES } from "../../inference/typing-options.js";
import { INPUT_FORMATS } from "../../sources/read.js";

import { choice, chosen, type Flag, integer, integerOf, list, pairs, repeated, spelled, text, toggle } from "./flag.js";

export const READING = {
  from: choice(INPUT_FORMATS, "The format of the input. By default its extension decides, and then its content."),
  encoding: text("NAME", "The encoding of text, such as shift_jis. UTF-8, UTF-16 and Windows-1252 are detected."),
  delim: text("TEXT", "The delimiter. A tab may be written as tab or \\t."),
  quote: text("CHARS", "The quote: one character, an opening and a closing one, or none."),
  escape: text("CHAR", "What stands before a quote inside a quoted field."),
  ignoreRepeated: toggle("Reads a run of delimiters as one."),
  comment: text("TEXT", "Skips the lines that start with this."),
  trim: toggle("Removes the spaces around each field."),
  header: header("The 1-based line or lines that hold the names."),
  names: list("A,B", "The names of the columns. There is then no header, unless --header says so."),
  skipTo: integer("The 1-based line at which the data starts.", 1),
  footerSkip: integer("Leaves out this many rows at the end."),
  limit: integer("Reads at most this many rows."),
  keepEmptyRows: toggle("Reads an empty line as a row of missing values."),
  normalizeNames: toggle("Makes each name an identifier."),
  transposed: toggle("Reads a file in which each line is a column."),
  missing: repeated("TEXT", "A spelling of missing, in place of NA, NULL and the like."),
  true: repeated("TEXT", "A spelling of true."),
  false: repeated("TEXT", "A spelling of false."),
  types: spelled("--type", columnTypes(`The type of a column: ${DECLARED_TYPES.join(", ")}.`)),
  typeMap: pairs("FROM=TO", "Reads the columns that would have one type as another.", typeNamed),
  infer: spelled("--no-infer", toggle("Reads every column without a declared type as strings.", false)),
  decimal: text("CHAR", "The decimal mark."),
  groupMark: text("CHAR", "The mark between groups of digits."),
  dateFormat: perColumn("FORMAT", "How dates are spelled, as for strftime: %d/%m/%Y.", String, /^[^%]+=/),
  pool: perColumn(
    "SETTING",
    "Which columns to pool: true, false, a fraction of the rows, or that and a limit. By default 0.2,500.",
    poolSetting,
    /=/,
  ),
  onError: choice(
    ["error", "skip", "missing"],
    "What a bad row does: fails the job, is dropped, or loses its bad cells.",
  ),
  rejects: text("FILE", "Keeps the bad lines here, with their reasons."),
  engine: choice(["auto", "csv-parse"], "The CSV parser."),
  path: text("PATH", "Where the array of records is inside a JSON document, as in data.items."),
  concat: choice(["same", "order", "union", "intersect"], "How the columns of several files must agree."),
  fileColumn: text("NAME", "Adds a column that holds each row's file."),
  part: text("I/N", "Reads the I-th of N shares of the files."),
};

function typeNamed(given: string, spelling: string): DeclaredType {
  return chosen(`the type in ${spelling}`, given, DECLARED_TYPES);
}

function columnTypes(help: string): Flag<Record<string, DeclaredType>> {
  const flag = pairs("COLUMN=TYPE", help, typeNamed);
  return {
    ...flag,
    parse(given, spelling, earlier) {
      if (!TYPE_NAMES.some((type) => given.includes(`=${type},`))) return flag.parse(given, spelling, earlier);
      throw badOption(`${spelling} takes one column. Repeat it, as in ${spelling} a=int ${spelling} b=date.`);
    },
  };
}

function header(help: string): Flag<number[] | "none"> {
  return {
    value: "N|N,M|none",
    help,
    parse: (given, spelling) =>
      given === "none" ? given : given.split(",").map((line) => integerOf(line.trim(), spelling, 1)),
  };
}

/** One setting for all columns, or `COLUMN=SETTING`, which repeats. `namesColumn` tells the two apart. */
function perColumn<Setting>(
  value: string,
  help: string,
  convert: (text: string, spelling: string) => Setting,
  namesColumn: RegExp,
): Flag<Setting | Record<string, Setting>> {
  const byColumn = pairs(`COLUMN=${value}`, help, convert);
  const isMap = (option: unknown): option is Record<string, Setting> =>
    typeof option === "object" && !Array.isArray(option);
  return {
    value: `[COLUMN=]${value}`,
    help: `${help} With a column, it may be repeated.`,
    parse(given, spelling, earlier) {
      const isForColumn = namesColumn.test(given);
      if (earlier !== undefined && isForColumn !== isMap(earlier)) {
        throw badOption(`${spelling} takes one setting for all columns, or a setting for each column, but not both.`);
      }
      return isForColumn ? byColumn.parse(given, spelling, isMap(earlier) ? earlier : {}) : convert(given, spelling);
    },
  };
}

function poolSetting(given: string, spelling: string): PoolSetting {
  if (given === "true" || given === "false") return given === "true";
  const [, fraction, limit] = /^(\d*\.?\d+)(?:, *(\d+))?$/.exec(given) ?? [];
  if (fraction === undefined) {
    throw badOption(
      `${spelling} takes true, false, a fraction or a fraction and a limit, as in 0.2,500, not ${quoted(given)}.`,
    );
  }
  return limit === undefined ? Number(fraction) : [Number(fraction), integerOf(limit, `the limit of ${spelling}`, 1)];
}
