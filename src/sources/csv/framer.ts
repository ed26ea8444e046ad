import { type Dialect, isStandard } from "../../formats/csv/dialect.js";
import { DEFAULT_BATCH_SIZE } from "../../stream/context/context.js";
import { lineEnd } from "../bytes/lines.js";
import type { Framer } from "../bytes/record-blocks.js";
import { RecordSplitter } from "./record-splitter.js";
import { bestScanner } from "./simd-scanner.js";

/** Cuts at record boundaries exactly, by the grammar of the parser, so quoted line breaks and stray quotes are safe. */
export function csvFramer(dialect: Dialect, width: number, scanner = bestScanner()): Framer {
  const maxLines = maxLinesFor(width);
  const splitter = new RecordSplitter(dialect);
  const isFast = isStandard(dialect);
  return (bytes, isAll) => {
    let end = 0;
    let lines = 0;
    if (!isAll && lineEnd(bytes, 0) === bytes.length) return { end, lines };
    while (end < bytes.length && lines < maxLines) {
      if (isFast) {
        const passed = scanner.passRecords(
          bytes,
          end,
          dialect.delim.charCodeAt(0),
          dialect.quoting?.open ?? -1,
          maxLines - lines,
        );
        end = passed.end;
        lines += passed.lines;
        if (end === bytes.length || lines >= maxLines) break;
      }
      if (splitter.split(bytes, end, isAll) === "incomplete") break;
      end = splitter.next;
      lines += splitter.lines;
    }
    return { end, lines };
  };
}

/** A block ends with the record that reaches this many lines, which bounds its memory even under a very wide header. */
export function maxLinesFor(width: number): number {
  return Math.max(1, Math.min(Math.floor(2 ** 21 / (width + 1)), DEFAULT_BATCH_SIZE));
}
