import { CR } from "../../columns/bytes/ascii.js";
import { type Dialect, isStandard } from "../../formats/csv/dialect.js";
import type { Arena } from "../../kernels/arena.js";
import { blockArenaOf } from "../../kernels/arena.js";
import { call, resultOf, withAddresses } from "../../kernels/call.js";
import type { FoundFields, Framer } from "../../stream/blocks/framing.js";
import { DEFAULT_BATCH_SIZE } from "../../stream/context/context.js";
import { lineEnd } from "../bytes/lines.js";
import { RecordSplitter } from "./record-splitter.js";

/** Cuts at record boundaries exactly, by the grammar of the parser, so quoted line breaks and stray quotes are safe. */
export function csvFramer(dialect: Dialect, width: number, isFast = isStandard(dialect)): Framer {
  const maxLines = maxLinesFor(width);
  const splitter = new RecordSplitter(dialect);
  const [delim, quote] = [dialect.delim.charCodeAt(0), dialect.quoting?.open ?? -1];
  return (bytes, isAll) => {
    let [end, lines] = [0, 0];
    if (!isAll && lineEnd(bytes, 0) === bytes.length) return { end, lines };
    const arena = isFast && width > 0 ? blockArenaOf([bytes]) : undefined;
    const scanned = arena && scanAhead(bytes, [delim, quote, width], maxLines, arena);
    if (scanned) [end, lines] = [resultOf("scanEnd"), resultOf("scanLines")];
    const scannedEnd = end;
    return withAddresses([isFast ? bytes : null], ([text]) => {
      while (end < bytes.length && lines < maxLines) {
        if (isFast) {
          call("passRecords", text, end, bytes.length, delim, quote, maxLines - lines);
          end = resultOf("scanEnd");
          lines += resultOf("scanLines");
          if (end === bytes.length || lines >= maxLines) break;
        }
        if (splitter.split(bytes, end, isAll) === "incomplete") break;
        end = splitter.next;
        lines += splitter.lines;
      }
      return end === scannedEnd && scanned ? { end, lines, scanned } : { end, lines };
    });
  };
}

/** Finds fields while framing, as bytes in an arena are parsed here next. A regular block then takes one pass. */
function scanAhead(
  bytes: Buffer,
  [delim, quote, width]: readonly number[],
  maxLines: number,
  arena: Arena,
): FoundFields {
  // A row has a byte for each field at least.
  const bounds = arena.array(Int32Array, (Math.min(maxLines, Math.floor(bytes.length / width)) + 1) * (width + 2));
  const quoted = arena.array(Uint8Array, width).fill(0);
  // A last CR may be the first half of a CRLF.
  const size = bytes.at(-1) === CR ? bytes.length - 1 : bytes.length;
  return { bounds, quoted, rows: call("scanRows", bytes, 0, size, delim, quote, width, bounds, 0, maxLines, quoted) };
}

/** A block ends with the record that reaches this many lines, which bounds its memory even under a very wide header. */
export function maxLinesFor(width: number): number {
  return Math.max(1, Math.min(Math.floor(2 ** 21 / (width + 1)), DEFAULT_BATCH_SIZE));
}
