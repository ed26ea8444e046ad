import { uniqueNames } from "../../columns/names.js";
import { withPoolRules } from "../../columns/pool-policy.js";
import { examine, NO_EVIDENCE, type TextFormat } from "../../columns/text/evidence.js";
import { GridRows } from "../../columns/text/grid.js";
import { STANDARD_READINGS } from "../../columns/text/reading.js";
import { CR, LF, QUOTE } from "../../columns/types/ascii.js";
import type { ByteReader } from "../byte-reader.js";
import type { Dialect } from "./dialect.js";
import { csvFramer } from "./framer.js";
import type { CsvLayout } from "./layout.js";
import type { CsvOptions } from "./options.js";
import { RecordSplitter } from "./record-splitter.js";
import { scanBlock } from "./scan-block.js";

/** Detection looks at this many bytes, however they arrive. */
const HEAD_SIZE = 1 << 20;

/** Settles the layout from the head of the input, and leaves the reader at the first row of data, on `line`. */
export async function readHead(
  reader: ByteReader,
  options: CsvOptions,
  isAlone: boolean,
): Promise<{ layout: CsvLayout; line: number }> {
  const peeked = await reader.peek(HEAD_SIZE, (bytes) => bytes.indexOf(LF) < bytes.lastIndexOf(LF));
  const isAll = reader.endsWithin(HEAD_SIZE);
  const head = isAll && peeked.at(-1) !== LF && peeked.at(-1) !== CR ? Buffer.concat([peeked, Buffer.of(LF)]) : peeked;
  const quoting = { open: QUOTE, close: QUOTE, escape: QUOTE };
  const dialect: Dialect = { delim: options.delim ?? ",", quoting, comment: null, ignoreRepeated: false, trim: "none" };
  const start = head.toString("latin1", 0, 3) === "\xef\xbb\xbf" ? 3 : 0;
  const header = new RecordSplitter(dialect);
  header.split(head, start, true);
  const rules = { dialect, width: header.count, keepEmptyRows: false, keepBadRows: false };
  const scan = (bytes: Buffer, line: number, lines: number) =>
    new GridRows(scanBlock({ bytes, line, lines }, rules).grid);
  const titles = scan(head.subarray(start, header.next), 1, header.lines);
  const names = uniqueNames(Array.from({ length: header.count }, (_, i) => titles.field(i).get(0) || `Column${i + 1}`));

  const { file } = reader;
  const spelling = { file, readings: STANDARD_READINGS, missing: null };
  let evidence = names.map(() => NO_EVIDENCE);
  const frame = csvFramer(dialect, rules.width);
  for (let at = header.next, line = 1 + header.lines; ; ) {
    const { end, lines } = frame(head.subarray(at), isAll);
    if (end === 0) break;
    const records = scan(head.subarray(at, at + end), line, lines);
    evidence = evidence.map(
      (known, i) =>
        examine(
          () => records.field(i),
          spelling,
          known,
          (row) => records.lineOf(row),
        ).evidence,
    );
    at += end;
    line += lines;
  }
  const formats = names.map(
    (name, i): TextFormat => ({ ...spelling, name, respell: false, head: evidence[i], final: isAll && isAlone }),
  );
  reader.skip(Math.min(header.next, peeked.length));
  const fields = withPoolRules(
    names.map((name) => ({ name })),
    options.pool,
  );
  return { layout: { ...rules, file, fields, formats }, line: 1 + header.lines };
}
