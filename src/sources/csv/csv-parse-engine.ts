import { createRequire } from "node:module";
import type { CastingContext, Options } from "csv-parse";
import { COMMA } from "../../columns/bytes/ascii.js";
import { ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import type { Grid } from "../../columns/text/grid.js";
import { systemCode } from "../../errors/weir-error.js";
import { type Dialect, DOUBLE_QUOTES } from "../../formats/csv/dialect.js";
import type { RecordBlock } from "../../stream/blocks/framing.js";
import { countLineEnds } from "../bytes/lines.js";
import type { OddRow, ScanRules } from "./scan-block.js";

/**
 * Finds a block's fields with csv-parse, into the grid that the scanner would give. `undefined` for a block with an odd
 * row or in a dialect that csv-parse lacks: the scanner takes those, so that bad rows cost the same under both engines.
 */
export function scanWithCsvParse(block: RecordBlock, rules: ScanRules): { grid: Grid; odd: OddRow[] } | undefined {
  const { bytes } = block;
  const { dialect, width } = rules;
  if (!isReadable(bytes, rules)) return undefined;
  const out = new ByteBuffer(bytes.length);
  const bounds: number[] = [];

  let [read, line] = [0, 0];
  let isRegular = true;
  const onRecord = (record: string[], { bytes: end }: { bytes: number }) => {
    isRegular &&= record.length === width;
    const start = out.length;
    bounds.push(start - 1);
    for (const field of record) {
      out.text(field);
      bounds.push(out.length);
      out.byte(COMMA);
    }
    line += countLineEnds(bytes, read, end);
    read = end;
    bounds.push(line - 1 - countLineEnds(out.bytes, start, out.length));
    return null;
  };
  try {
    load().parse(bytes, { ...optionsFor(dialect), cast: requoted, on_record: onRecord });
  } catch (error) {
    if (!/^(CSV|INVALID)_/.test(systemCode(error) ?? "")) throw error;
    return undefined;
  }
  if (!isRegular) return undefined;
  const grid: Grid = {
    bytes: out.written(),
    bounds: Int32Array.from(bounds),
    width,
    length: bounds.length / (width + 2),
    delimiter: -1,
    quoting: DOUBLE_QUOTES,
    quotedFields: new Uint8Array(width).fill(1),
    firstLine: block.line,
  };
  return { grid, odd: [] };
}

/**
 * csv-parse has one quote character, lets an escape swallow any byte, treats NUL as an end, and trims other spaces too.
 */
function isReadable(bytes: Buffer, { dialect, keepEmptyRows }: ScanRules): boolean {
  const { quoting, ignoreRepeated, trim, delim, comment } = dialect;
  if (ignoreRepeated || keepEmptyRows || quoting?.open !== quoting?.close || bytes.includes(0)) return false;
  if (trim !== "none" && (/\s/.test(delim) || /[^\S\r\n\t ]/.test(String(bytes)))) return false;
  // csv-parse also lets a comment start after a closing quote.
  if (quoting !== null && comment !== null && bytes.includes(String.fromCharCode(quoting.close) + comment))
    return false;
  if (quoting === null || quoting.escape === quoting.close) return true;
  return bytes.every((byte, at) => byte !== quoting.escape || bytes[at + 1] === quoting.close);
}

function optionsFor({ delim, quoting, comment, trim }: Dialect): Options {
  return {
    delimiter: delim,
    record_delimiter: ["\r\n", "\n", "\r"],
    quote: quoting && String.fromCharCode(quoting.open),
    escape: quoting && String.fromCharCode(quoting.escape),
    comment: comment ?? undefined,
    comment_no_infix: true,
    ltrim: trim !== "none",
    rtrim: trim === "both",
    skip_empty_lines: true,
  };
}

/** A field as a grid holds it: the quotes tell an empty string from a missing one. */
function requoted(text: string, { quoting }: CastingContext): string {
  return quoting || text.startsWith('"') ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Blocks are parsed synchronously, on any thread. */
function load(): typeof import("csv-parse/sync") {
  return createRequire(import.meta.url)("csv-parse/sync");
}
