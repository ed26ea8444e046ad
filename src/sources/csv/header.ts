import { MAX_COLUMNS } from "../../columns/batch/labels.js";
import { normalizedName, uniqueNames } from "../../columns/batch/names.js";
import { advise } from "../../errors/advice.js";
import { warnAt } from "../../errors/warning.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import type { Dialect } from "../../formats/csv/dialect.js";
import { MAX_ROW_BYTES, rowTooLong } from "../../stream/blocks/framing.js";
import type { Context } from "../../stream/context/context.js";
import { afterLine, lineEnd } from "../bytes/lines.js";
import { repairUtf8, reportRepaired } from "../bytes/text-encoding.js";
import { detectDialect } from "./detect/delimiter.js";
import { type Head, survey, usualWidth } from "./detect/survey.js";
import { headerDoubt, headerIndex } from "./detect/title.js";
import type { LineCursor } from "./line-cursor.js";
import type { CsvOptions } from "./options.js";
import { RecordSplitter } from "./record-splitter.js";
import type { CsvSettings } from "./settings.js";

/** The state and options of one CSV input while it is read. */
export interface CsvInput {
  readonly cursor: LineCursor;
  readonly options: CsvOptions;
  readonly settings: CsvSettings;
  readonly context: Context;
}

/** Settles the dialect and the names, and leaves the cursor at the first line of data. */
export async function readHeader(input: CsvInput): Promise<{ dialect: Dialect; names: string[] }> {
  const { cursor, settings, options } = input;
  const { headerLines, skipTo } = settings;
  const { dialect, head } = await readDialect(input);
  if (headerLines === undefined && skipTo === undefined) await skipTitle(input, head, dialect);
  const rows: string[][] = [];
  for (const line of headerLines ?? [cursor.line]) {
    await cursor.skipTo(line);
    const row = await readNames(input, dialect);
    if (row !== undefined) rows.push(row);
    else if (headerLines !== undefined && line > 1) {
      throw new WeirError(
        "BAD_FILE",
        `the input ends before its header on line ${line}. Check ${advise("header")}.`,
        placeOf(input),
      );
    }
  }
  await cursor.skipTo(skipTo ?? 1, new RecordSplitter(dialect));
  const records = rows.length === 0 && settings.names === undefined ? survey(await cursor.peekLines(1), dialect) : [];
  const width = Math.max(records[0]?.count ?? 0, usualWidth(records), ...rows.map((row) => row.length));
  if (settings.names !== undefined && rows.length > 0 && settings.names.length !== width) {
    const reason = `${settings.names.length} names were given for the ${width} columns of the header. Give one for each.`;
    throw new WeirError("BAD_OPTION", reason, { file: cursor.reader.file });
  }
  checkWidth(settings.names?.length ?? width, input);
  const joined =
    settings.names ?? Array.from({ length: width }, (_, i) => rows.flatMap((row) => row[i] || []).join("_"));
  const names = joined.map(
    (name, index) => (options.normalizeNames ? normalizedName(name) : name) || `Column${index + 1}`,
  );
  return { dialect, names: uniqueNames(names) };
}

/** Settles the dialect, and leaves the cursor at `head`: past a `sep=` line, and the lines that the options skip. */
export async function readDialect(input: CsvInput): Promise<{ dialect: Dialect; head: Head }> {
  const { cursor, context, settings, options } = input;
  const { headerLines, skipTo } = settings;
  const { bytes } = await cursor.peekLines(1);
  const sep = /^("?)sep=([^\r\n"])\1[\t,;|]*(?:\r|\n|$)/i.exec(bytes.toString("utf8", 0, 1 << 10))?.[2];
  if (sep !== undefined) await cursor.skipTo(2);
  if (headerLines?.length === 0 && skipTo !== undefined) {
    // The dialect is detected after the skip. That of the skipped lines serves only to find their quoted line breaks.
    const { dialect } = detectDialect(
      await cursor.peekLines(1),
      { ...settings.given, delim: settings.given.delim ?? sep },
      false,
    );
    await cursor.skipTo(skipTo, new RecordSplitter(dialect));
  } else await cursor.skipTo(headerLines?.[0] ?? 1);
  const head = await cursor.peekLines(headerLines?.length === 0 ? 1 : 2);
  if (head.bytes.subarray(0, lineEnd(head.bytes, 0)).includes(0) && !settings.given.delim?.includes("\0")) {
    throw new WeirError(
      "BAD_FILE",
      `this is not text. Name its format with ${advise("from")}, or its encoding with ${advise("encoding")}.`,
      placeOf(input),
    );
  }
  const mayHaveTitle = headerLines === undefined && skipTo === undefined && !options.transposed;
  // A table that was copied out of Markdown may still have its fences.
  const fence = /^```\w*[\r\n]/.test(head.bytes.toString("latin1", 0, 16)) ? "```" : undefined;
  const given = { ...settings.given, delim: settings.given.delim ?? sep, comment: settings.given.comment ?? fence };
  const { dialect, doubt } = detectDialect(withoutGap(head, cursor.line, settings), given, mayHaveTitle);
  if (doubt !== undefined) warnAt(context, "AMBIGUOUS_DELIMITER", doubt, { file: cursor.reader.file });
  return { dialect, head };
}

/** The head without what lies between the header and `skipTo`, which need not be a table at all. */
function withoutGap(head: Head, line: number, { headerLines, skipTo = 1 }: CsvSettings): Head {
  const { bytes } = head;
  const start = afterLine(bytes, 0, (headerLines?.at(-1) ?? line) - line + 1);
  const end = afterLine(bytes, 0, skipTo - line);
  return end <= start ? head : { ...head, bytes: Buffer.concat([bytes.subarray(0, start), bytes.subarray(end)]) };
}

async function skipTitle(input: CsvInput, head: Head, dialect: Dialect): Promise<void> {
  const { cursor, context, settings } = input;
  const records = survey(head, dialect);
  const index = headerIndex(records);
  const { file } = cursor.reader;
  const line = cursor.line + (records[index]?.line ?? 0);
  if (index > 0) {
    const title = quoted(records[0].cells.filter((cell) => cell !== "").join(dialect.delim));
    const message = `skipped the title ${title} above the header on line ${line}. Use ${advise("header", line)} to confirm that, or to name another line.`;
    warnAt(context, "TITLE_SKIPPED", message, { file, line: cursor.line + records[0].line });
    await cursor.skipTo(line);
  }
  const doubt = settings.names === undefined ? headerDoubt(records.slice(index)) : undefined;
  if (doubt === undefined) return;
  const next = line + records[index + 1].line - records[index].line;
  const message = {
    "is data": `the header looks like data. If it is, use ${advise("header", "none")}.`,
    "is a title": `the header has a blank line below it. If it is a title, use ${advise("header", next)}.`,
    "goes on": `this row has text in columns of numbers. If it belongs to the header, use ${advise("header", [line, next])} or ${advise("skipTo", next + 1)}.`,
  }[doubt];
  warnAt(context, "AMBIGUOUS_HEADER", message, { file, line: doubt === "goes on" ? next : line });
}

/** Reads the next record as names, or gives `undefined` at the end of the input. */
async function readNames(input: CsvInput, dialect: Dialect): Promise<string[] | undefined> {
  const { cursor, options, context } = input;
  const splitter = new RecordSplitter(dialect);
  for (;;) {
    const { bytes, isAll } = await cursor.peek((ahead) => splitter.split(ahead, 0, false) !== "incomplete");
    if (bytes.length === 0) return undefined;
    const place = placeOf(input);
    const kind = splitter.split(bytes, 0, true);
    if (splitter.end > MAX_ROW_BYTES) throw rowTooLong(place.file, place.line);
    checkWidth(splitter.count, input);
    cursor.advance(splitter.next, splitter.lines);
    if (kind === "unclosed quote" || kind === "text after quote") {
      const reason = `field ${splitter.count + 1} of the header has a stray quote. Close it or double it, or use ${advise("quote", "none")}.`;
      throw new WeirError("BAD_ROW", reason, place);
    }
    if (kind === "blank" && options.keepEmptyRows && isAll && survey({ bytes, isAll }, dialect).length === 0)
      return [""];
    if (kind !== "fields" || (splitter.count === 1 && splitter.rawField(bytes, 0).trim() === "")) continue;
    const repaired = repairUtf8(bytes.subarray(0, splitter.next));
    if (repaired) {
      reportRepaired(context, options.encoding, place);
      splitter.split(repaired.bytes, 0, true);
    }
    const record = repaired?.bytes ?? bytes;
    const names = splitter.fields(record);
    return Array.from({ length: names.length }, (_, index) =>
      record[splitter.starts[index]] === dialect.quoting?.open ? names.format(index) : names.format(index).trim(),
    );
  }
}

export function checkWidth(width: number, input: CsvInput): void {
  if (width <= MAX_COLUMNS) return;
  const reason = `there are ${width} columns, and the limit is 100,000. Check the delimiter and the line ends.`;
  throw new WeirError("LIMIT", reason, placeOf(input));
}

function placeOf({ cursor }: CsvInput): { file: string | undefined; line: number } {
  return { file: cursor.reader.file, line: cursor.line };
}
