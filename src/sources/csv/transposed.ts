import { ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import type { StringVector } from "../../columns/vectors/string-vector.js";
import { advise } from "../../errors/advice.js";
import { warnAt } from "../../errors/warning.js";
import { WeirError } from "../../errors/weir-error.js";
import { type Dialect, DOUBLE_QUOTES } from "../../formats/csv/dialect.js";
import { formatRecord } from "../../formats/csv/record.js";
import { ByteReader } from "../bytes/byte-reader.js";
import { repairUtf8, reportRepaired } from "../bytes/text-encoding.js";
import { type CsvInput, checkWidth, readDialect } from "./header.js";
import { LineCursor } from "./line-cursor.js";
import { RecordSplitter } from "./record-splitter.js";

/**
 * Turns an input whose lines are columns into one whose lines are rows. Options that count lines, and the lines in
 * later messages, then count the fields of the original.
 */
export async function transposed(input: CsvInput): Promise<CsvInput> {
  const { cursor, context, settings, options } = input;
  const { file } = cursor.reader;
  const { dialect } = await readDialect({ ...input, settings: { ...settings, headerLines: [], skipTo: undefined } });
  const lease = context.lease();
  const whole = new ByteBuffer();
  for await (const chunk of cursor.reader.chunks()) {
    whole.copy(chunk, 0, chunk.length);
    lease.require(whole.length * BYTES_HELD, "a transposed input");
  }
  const repaired = repairUtf8(whole.written());
  if (repaired) reportRepaired(context, options.encoding, { file, line: cursor.line + repaired.lines });
  const columns = splitLines(repaired?.bytes ?? whole.written(), dialect, input);
  const height = columns.reduce((most, column) => Math.max(most, column.length), 0);
  const short = columns.filter((column) => column.length < height).length;
  if (short > 0) {
    const lines = short === 1 ? "1 short line was" : `${short} short lines were`;
    warnAt(context, "SHORT_ROWS", `${lines} padded with missing values.`, { file });
  }
  // Semicolons are kept, since they hint at a decimal comma.
  const delim = dialect.delim === ";" ? ";" : ",";
  let row = -1;
  const cellOf = (column: StringVector) => (row < column.length ? column.get(row) : null);
  const pull = () => (++row < height ? Buffer.from(formatRecord(columns.map(cellOf), delim)) : null);
  const given = { delim, quotes: DOUBLE_QUOTES, escape: DOUBLE_QUOTES.escape, trim: "none" as const };
  return {
    ...input,
    cursor: new LineCursor(new ByteReader(pull, file)),
    settings: { ...settings, headerLines: settings.headerLines ?? [1], given },
  };
}

/** For each byte of input: the text, room to grow, and the spans of short cells. */
const BYTES_HELD = 4;

function splitLines(bytes: Buffer, dialect: Dialect, input: CsvInput): StringVector[] {
  const splitter = new RecordSplitter(dialect, Infinity);
  const columns: StringVector[] = [];
  for (let at = 0, line = input.cursor.line; at < bytes.length; at = splitter.next, line += splitter.lines) {
    const kind = splitter.split(bytes, at, true);
    if (kind === "unclosed quote" || kind === "text after quote") {
      const reason = `field ${splitter.count + 1} has a stray quote. Close it or double it, or use ${advise("quote", "none")}.`;
      throw new WeirError("BAD_ROW", reason, { file: input.cursor.reader.file, line });
    }
    if (kind === "fields") checkWidth(columns.push(splitter.fields(bytes)), input);
  }
  return columns;
}
