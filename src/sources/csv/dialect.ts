import type { Quoting } from "../../columns/text/grid.js";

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
