import { resolve } from "node:path";
import { advise } from "../../errors/advice.js";
import { warnAt } from "../../errors/warning.js";
import { WeirError } from "../../errors/weir-error.js";
import { countLineEnds, isLineEnd } from "../bytes/lines.js";
import type { RecordBlock } from "../bytes/record-blocks.js";
import { reportMended } from "../bytes/text-encoding.js";
import { badRowsOf } from "../rows/bad-rows.js";
import { reportCut } from "../rows/conversions.js";
import type { CsvInput } from "./header.js";
import type { CsvNotes } from "./parse-block.js";

/** Takes the notes of an input's blocks, in order, and reports them. */
export function noteTaker({ cursor, options, context }: CsvInput): (notes: CsvNotes) => void {
  const { file } = cursor.reader;
  if (file !== undefined && options.rejects !== undefined && resolve(file) === resolve(options.rejects)) {
    throw new WeirError("BAD_OPTION", `${advise("rejects")} would overwrite this input. Name another file.`, { file });
  }
  const register = badRowsOf(options, context);
  let short: CsvNotes["shortRows"];
  context.onEnd(() => {
    if (short === undefined) return;
    const message =
      short.count === 1
        ? "1 short row was padded with missing values."
        : `${short.count} short rows were padded with missing values, the first here.`;
    warnAt(context, "SHORT_ROWS", message, { file, line: short.line });
  });
  return ({ shortRows, badRows, mendedLine, cutNames = [] }) => {
    for (const name of cutNames) reportCut(context, file, name);
    if (mendedLine !== undefined) reportMended(context, options.encoding, { file, line: mendedLine });
    if (shortRows) short = { count: (short?.count ?? 0) + shortRows.count, line: (short ?? shortRows).line };
    register.add(file, badRows);
  };
}

export interface LastLine {
  /** How it starts. */
  readonly text: string;
  readonly line: number;
}

/** The last line of a block that is not blank. */
export function lastLineOf({ bytes, line, lines }: RecordBlock): LastLine | undefined {
  let end = bytes.length;
  while (end > 0 && isLineEnd(bytes, end - 1)) end--;
  let start = end;
  while (start > 0 && !isLineEnd(bytes, start - 1)) start--;
  if (start === end) return undefined;
  return {
    text: bytes.toString("latin1", start, Math.min(end, start + 32)),
    line: line + lines - countLineEnds(bytes, end, bytes.length),
  };
}

/** A row of totals reads as data without any fault, and then doubles every sum. */
export function reportTotalRow({ cursor, context }: CsvInput, { text, line }: LastLine): void {
  if (line <= cursor.line + 1 || !/^"?(grand )?totals?:?"?[\t,;|]/i.test(text)) return;
  const message = `the last row looks like a total, and was read as data. Use ${advise("footerSkip", 1)} to leave it out.`;
  warnAt(context, "TOTAL_ROW", message, { file: cursor.reader.file, line });
}
