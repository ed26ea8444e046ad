import { LF } from "../../columns/bytes/ascii.js";
import { MAX_ROW_BYTES, rowTooLong } from "../../stream/blocks/framing.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import { afterLine, isLineEnd, lineEnd } from "../bytes/lines.js";
import type { Head } from "./detect/survey.js";
import type { RecordSplitter } from "./record-splitter.js";

/** Detection looks at this many bytes, however they arrive, and at more only to see a long line whole. */
const HEAD_SIZE = 1 << 20;

/** Moves through the lines at the start of an input, and counts them. */
export class LineCursor {
  /** The line that the reader is at. */
  line = 1;

  constructor(readonly reader: ByteReader) {}

  /** The bytes ahead, enough for `suffices` unless the input ends or passes the limit on a row first. */
  async peek(suffices: (bytes: Buffer) => boolean, headSize = HEAD_SIZE): Promise<Head> {
    for (let size = headSize; ; size *= 2) {
      const bytes = await this.reader.peek(size + 1, suffices);
      const isAll = this.reader.endsWithin(size);
      if (isAll || size >= MAX_ROW_BYTES || suffices(bytes)) return { bytes, isAll };
    }
  }

  /** The bytes ahead, with `count` whole lines that are not blank if the input has them. */
  peekLines(count: number, headSize?: number): Promise<Head> {
    return this.peek((bytes) => {
      let found = 0;
      for (let at = 0; at < bytes.length && found < count; at++) {
        if (isLineEnd(bytes, at)) continue;
        at = lineEnd(bytes, at);
        if (at < bytes.length) found++;
      }
      return found === count;
    }, headSize);
  }

  /** Consumes bytes that `peek` has returned. */
  advance(bytes: number, lines: number): void {
    this.reader.skip(bytes);
    this.line += lines;
  }

  /**
   * Skips to a line. With a `splitter`, a line that lies within a quoted field is skipped with the rest of its record.
   */
  async skipTo(line: number, splitter?: RecordSplitter): Promise<void> {
    // A last CR may be the first half of a CRLF.
    const isWhole = (bytes: Buffer, end: number) => end < bytes.length || bytes[end - 1] === LF;
    const hasRecord = (bytes: Buffer) =>
      isWhole(bytes, afterLine(bytes, 0)) && splitter?.split(bytes, 0, false) !== "incomplete";
    while (this.line < line) {
      const { bytes, isAll } = await this.peek(hasRecord);
      let [at, lines] = [0, 0];
      while (this.line + lines < line) {
        const kind = splitter?.split(bytes, at, isAll);
        if (kind === "incomplete" && at > 0) break;
        const record = kind === "fields" && splitter && splitter.lines > 1 ? splitter : undefined;
        const next = record?.next ?? afterLine(bytes, at);
        if (next <= at || !(isAll || isWhole(bytes, next))) break;
        at = next;
        lines += record?.lines ?? 1;
      }
      if (at === 0 && isAll) return;
      if (at === 0) throw rowTooLong(this.reader.file, this.line);
      this.advance(at, lines);
    }
  }
}
