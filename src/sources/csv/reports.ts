import { resolve } from "node:path";
import { advise } from "../../errors/advice.js";
import { warnAt } from "../../errors/warning.js";
import { WeirError } from "../../errors/weir-error.js";
import { reportRepaired } from "../bytes/text-encoding.js";
import { badRowsOf } from "../rows/bad-rows.js";
import { reportCut } from "../rows/conversions.js";
import type { CsvInput } from "./header.js";
import type { CsvNotes, LastLine } from "./parse-block.js";

/** `accept` reports the notes of an input's blocks, in order. Call `reportEnd` once the last block has been yielded. */
export function notesReporter(input: CsvInput): { accept: (notes: CsvNotes) => void; reportEnd: () => void } {
  const { cursor, options, context } = input;
  const { file } = cursor.reader;
  if (file !== undefined && options.rejects !== undefined && resolve(file) === resolve(options.rejects)) {
    throw new WeirError("BAD_OPTION", `${advise("rejects")} would overwrite this input. Name another file.`, { file });
  }
  let lastLine: CsvNotes["lastLine"];
  let hasEnded = false;
  context.onEnd(() => hasEnded && lastLine && input.settings.footerSkip === 0 && reportTotalRow(input, lastLine));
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
  const accept = ({ shortRows, badRows, repairedLine, cutNames = [], ...notes }: CsvNotes) => {
    lastLine = notes.lastLine ?? lastLine;
    for (const name of cutNames) reportCut(context, file, name);
    if (repairedLine !== undefined) reportRepaired(context, options.encoding, { file, line: repairedLine });
    if (shortRows) short = { count: (short?.count ?? 0) + shortRows.count, line: (short ?? shortRows).line };
    register.add(file, badRows);
  };
  const reportEnd = () => {
    hasEnded = true;
  };
  return { accept, reportEnd };
}

/** A row of totals parses as ordinary data, and then doubles every sum. */
function reportTotalRow({ cursor, context }: CsvInput, { text, line }: LastLine): void {
  if (line <= cursor.line + 1 || !/^"?(grand )?totals?:?"?[\t,;|]/i.test(text)) return;
  const message = `the last row looks like a total, and was read as data. Use ${advise("footerSkip", 1)} to leave it out.`;
  warnAt(context, "TOTAL_ROW", message, { file: cursor.reader.file, line });
}
