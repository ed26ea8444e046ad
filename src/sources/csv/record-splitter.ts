import { MAX_COLUMNS } from "../../columns/batch/labels.js";
import { CR, LF, SPACE, startsWith, TAB } from "../../columns/bytes/ascii.js";
import { unquote } from "../../columns/text/grid.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import type { Dialect } from "../../formats/csv/dialect.js";
import { afterLine, countLineEnds, isLineEnd, lineEnd } from "../bytes/lines.js";

type RecordKind =
  | "fields"
  | "blank"
  | "comment"
  /** A quote that opens a field is not closed on its line, nor properly on a later one. */
  | "unclosed quote"
  | "text after quote"
  /** The bytes end before the record does. */
  | "incomplete";

/**
 * Splits one record of any dialect. This class defines the grammar; the fast scanners read only the regular rows of
 * standard dialects, and leave the rest to it. A quote opens a field only as the field's first byte, and is literal
 * elsewhere. Only spaces may follow the closing quote. A quote that is not closed that way is a stray one: its record
 * ends with its line, so that it never swallows the rows after it.
 */
export class RecordSplitter {
  /** The spans of the fields, quotes and what follows them included. Those past `mostFields` are counted, and not kept. */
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
  /** The latest long search for a closing quote. */
  private search: { bytes?: Buffer; from: number; to: number; result: number } = { from: 0, to: 0, result: -1 };

  constructor(
    private readonly dialect: Dialect,
    private readonly mostFields = MAX_COLUMNS + 1,
  ) {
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
        at = this.skipSpace(bytes, last);
        if ((last < 0 || at + this.delim.length > bytes.length) && !isAll && !(last >= 0 && bytes[at] === LF))
          return "incomplete";
        if (last < 0 || !this.endsField(bytes, at)) {
          const isOnItsLine = last >= 0 && last <= lineEnd(bytes, first);
          return this.endLine(bytes, first, isAll, isOnItsLine ? "text after quote" : "unclosed quote");
        }
        this.lines += countLineEnds(bytes, first, last);
        last = at;
      } else {
        at = this.fieldEnd(bytes, first);
        last = at;
        while (trim === "both" && last > first && isSpace(bytes[last - 1])) last--;
      }
      if (this.count < this.mostFields) {
        this.starts[this.count] = first;
        this.ends[this.count] = last;
      }
      this.count++;
      if (isLineEnd(bytes, at)) break;
      at = ignoreRepeated ? this.skipDelimiters(bytes, at) : at + this.delim.length;
      if (ignoreRepeated && isLineEnd(bytes, at)) break;
    }
    return this.endLine(bytes, at, isAll, "fields");
  }

  /** The fields of the latest record, without their quotes. */
  fields(bytes: Buffer): StringVector {
    const starts = Int32Array.from(this.starts.slice(0, this.count));
    const ends = Int32Array.from(this.ends.slice(0, this.count));
    const spans = new StringVector(
      bytes,
      starts,
      ends,
      Uint8Array.from(starts, (start, field) => Number(ends[field] > start)),
    );
    return this.dialect.quoting === null ? spans : unquote(spans, this.dialect.quoting);
  }

  /** The text of a field of the latest record, as it stands in the bytes. */
  rawField(bytes: Buffer, field: number): string {
    return bytes.toString("utf8", this.starts[field], this.ends[field]);
  }

  /** Ends the record at the first line end from `from` on. */
  private endLine(bytes: Buffer, from: number, isAll: boolean, kind: RecordKind): RecordKind {
    const at = lineEnd(bytes, from);
    // A last CR may be the first half of a CRLF.
    if (!isAll && (at === bytes.length || (at + 1 === bytes.length && bytes[at] === CR))) return "incomplete";
    this.end = at;
    this.next = afterLine(bytes, at);
    this.lines++;
    return kind;
  }

  /** The position after the quote that closes the one at `open`, or -1. */
  private afterQuote(bytes: Buffer, open: number): number {
    const { close, escape: escapeByte } = this.dialect.quoting ?? { close: -1, escape: -1 };
    const { search } = this;
    // With distinct open and close quotes, many lines may open one that the same far byte closes. Search once.
    if (bytes[open] !== close && search.bytes === bytes && open > search.from && open < search.to) return search.result;
    let at = open + 1;
    for (; at < bytes.length; at++) {
      if (bytes[at] === escapeByte && (bytes[at + 1] === close || bytes[at + 1] === escapeByte)) at++;
      else if (bytes[at] === close) break;
    }
    const result = at < bytes.length ? at + 1 : -1;
    if (at - open > 256) this.search = { bytes, from: open, to: at, result };
    return result;
  }

  /** Where an unquoted field ends. Most bytes are above CR and are not the delimiter's first, and pass in two tests. */
  private fieldEnd(bytes: Buffer, from: number): number {
    const lead = this.delim[0];
    const lowest = CR + 1;
    for (let at = from; ; at++) {
      while (at < bytes.length && bytes[at] >= lowest && bytes[at] !== lead) at++;
      if (this.endsField(bytes, at)) return at;
    }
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

function isSpace(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}
