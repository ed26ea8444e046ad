import { CR, LF, SPACE, TAB } from "../../columns/types/ascii.js";
import type { Dialect } from "./dialect.js";

export type RecordKind =
  | "fields"
  | "blank"
  | "comment"
  /** A quote that opens a field is not closed on its line, nor properly on a later one. */
  | "unclosed quote"
  | "text after quote"
  /** The bytes end before the record does. */
  | "incomplete";

/**
 * Splits one record of any dialect, carefully. It defines the grammar; the fast scanners read only the regular rows of
 * standard dialects, and leave the rest to it.
 *
 * A quote opens a field only as its first byte, and is literal elsewhere. A quote that does not close properly is a
 * stray one: its record ends with the line on which it stands, so that it never swallows the rows after it.
 */
export class RecordSplitter {
  /** The spans of the fields, quotes included. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  count = 0;
  /** Where the record's text ends, and where the next record starts. */
  end = 0;
  next = 0;
  /** The line ends in the record, its last included. */
  lines = 0;
  private readonly delim: Buffer;
  private readonly comment: Buffer | null;

  constructor(private readonly dialect: Dialect) {
    this.delim = Buffer.from(dialect.delim);
    this.comment = dialect.comment === null ? null : Buffer.from(dialect.comment);
  }

  /** Splits the record at `start`. With `isAll`, the end of the bytes ends the record. */
  split(bytes: Buffer, start: number, isAll: boolean): RecordKind {
    const { quoting, ignoreRepeated, trim } = this.dialect;
    this.count = this.lines = 0;
    if (this.comment !== null && startsWith(bytes, start, this.comment))
      return this.endLine(bytes, start, isAll, "comment");
    let at = ignoreRepeated ? this.skipDelimiters(bytes, start) : start;
    if (isLineEnd(bytes, trim === "none" ? at : this.skipSpace(bytes, at)))
      return this.endLine(bytes, at, isAll, "blank");
    for (;;) {
      const first = trim === "none" ? at : this.skipSpace(bytes, at);
      let last: number;
      if (quoting !== null && bytes[first] === quoting.open) {
        last = this.afterQuote(bytes, first);
        at = trim === "none" ? last : this.skipSpace(bytes, last);
        if ((last < 0 || at + this.delim.length > bytes.length) && !isAll && !(last >= 0 && bytes[at] === LF))
          return "incomplete";
        const breaks = last < 0 ? 0 : countLineEnds(bytes, first, last);
        if (last < 0 || !this.endsField(bytes, at)) {
          return this.endLine(bytes, first, isAll, last < 0 || breaks > 0 ? "unclosed quote" : "text after quote");
        }
        this.lines += breaks;
      } else {
        at = first;
        while (!this.endsField(bytes, at)) at++;
        last = at;
        while (trim === "both" && last > first && isSpace(bytes[last - 1])) last--;
      }
      this.starts[this.count] = first;
      this.ends[this.count++] = last;
      if (isLineEnd(bytes, at)) break;
      at = ignoreRepeated ? this.skipDelimiters(bytes, at) : at + this.delim.length;
      if (ignoreRepeated && isLineEnd(bytes, at)) break;
    }
    return this.endLine(bytes, at, isAll, "fields");
  }

  /** Ends the record at the first line end from `from` on. */
  private endLine(bytes: Buffer, from: number, isAll: boolean, kind: RecordKind): RecordKind {
    let at = from;
    while (!isLineEnd(bytes, at)) at++;
    // A last CR may be the first half of a CRLF.
    if (!isAll && (at === bytes.length || (at + 1 === bytes.length && bytes[at] === CR))) return "incomplete";
    this.end = at;
    this.next = Math.min(bytes.length, bytes[at] === CR && bytes[at + 1] === LF ? at + 2 : at + 1);
    this.lines++;
    return kind;
  }

  /** The position after the quote that closes the one at `open`, or -1. */
  private afterQuote(bytes: Buffer, open: number): number {
    const { close, escape: escapeByte } = this.dialect.quoting ?? { close: -1, escape: -1 };
    for (let at = open + 1; at < bytes.length; at++) {
      if (bytes[at] === escapeByte && (bytes[at + 1] === close || bytes[at + 1] === escapeByte)) at++;
      else if (bytes[at] === close) return at + 1;
    }
    return -1;
  }

  private endsField(bytes: Buffer, at: number): boolean {
    return isLineEnd(bytes, at) || (bytes[at] === this.delim[0] && startsWith(bytes, at, this.delim));
  }

  private skipDelimiters(bytes: Buffer, from: number): number {
    let at = from;
    while (startsWith(bytes, at, this.delim)) at += this.delim.length;
    return at;
  }

  private skipSpace(bytes: Buffer, from: number): number {
    let at = from;
    while (isSpace(bytes[at]) && !startsWith(bytes, at, this.delim)) at++;
    return at;
  }
}

function isLineEnd(bytes: Buffer, at: number): boolean {
  return at >= bytes.length || bytes[at] === LF || bytes[at] === CR;
}

function isSpace(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}

function startsWith(bytes: Buffer, at: number, word: Buffer): boolean {
  for (let i = 0; i < word.length; i++) if (bytes[at + i] !== word[i]) return false;
  return true;
}

export function countLineEnds(bytes: Buffer, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) count++;
  return count;
}
