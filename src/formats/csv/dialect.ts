import { QUOTE } from "../../columns/bytes/ascii.js";
import type { Quoting } from "../../columns/text/grid.js";
import { badOption, quoted } from "../../errors/weir-error.js";

/** How records and fields are delimited. Any of LF, CRLF and CR ends a line, in any mix. */
export interface Dialect {
  readonly delim: string;
  readonly quoting: Quoting | null;
  /** Lines that start with this are skipped. */
  readonly comment: string | null;
  /** Whether a run of delimiters counts as one, and those at either end of a line as none. */
  readonly ignoreRepeated: boolean;
  /** Which spaces and tabs around a field are not part of it. */
  readonly trim: "none" | "start" | "both";
}

/** Whether each field starts one byte after the last one ends, so that a grid can point into the bytes as they are. */
export function isContiguous({ delim, ignoreRepeated, trim }: Dialect): boolean {
  return Buffer.byteLength(delim) === 1 && !ignoreRepeated && trim === "none";
}

/** Whether the fast scanners can read the dialect: RFC 4180 with any one-byte delimiter and quote. */
export function isStandard(dialect: Dialect): boolean {
  const { quoting, comment } = dialect;
  const doublesQuotes = quoting === null || (quoting.open === quoting.close && quoting.escape === quoting.close);
  return isContiguous(dialect) && comment === null && doublesQuotes;
}

export const DOUBLE_QUOTES: Quoting = { open: QUOTE, close: QUOTE, escape: QUOTE };

const DELIMITER_NAMES: Readonly<Record<string, string>> = {
  "\\t": "\t",
  tab: "\t",
  space: " ",
  comma: ",",
  semicolon: ";",
  pipe: "|",
};

/** Checks an option that gives a delimiter, and spells out its name or an escape such as `\x1f`. */
export function delimiterOf(option: string, value: unknown): string {
  if (typeof value !== "string" || !/^[^\r\n]+$/.test(value)) {
    throw badOption(`${option} must be text such as ";" or "tab", not ${quoted(String(value))}.`);
  }
  if (Object.hasOwn(DELIMITER_NAMES, value)) return DELIMITER_NAMES[value];
  const code = /^\\(?:x|u00)([0-7][\da-f])$/i.exec(value)?.[1];
  return code === undefined ? value : delimiterOf(option, String.fromCharCode(Number.parseInt(code, 16)));
}
