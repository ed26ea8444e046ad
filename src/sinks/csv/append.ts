import { adviseWriter } from "../../errors/advice.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { decompressed } from "../../sources/bytes/decompress.js";
import { fileSize, openInput } from "../../sources/bytes/input.js";
import { decoded } from "../../sources/bytes/text-encoding.js";
import { readHeader } from "../../sources/csv/header.js";
import { LineCursor } from "../../sources/csv/line-cursor.js";
import { settingsOf } from "../../sources/csv/settings.js";
import type { Context } from "../../stream/context/context.js";
import { endsMidLine } from "../last-line.js";
import type { CsvStyle } from "./style.js";

/** The existing file that rows are appended to. */
export interface ExistingFile {
  readonly file: string;
  readonly names: readonly string[];
  readonly lineEnd: string;
  /** Whether its last line lacks a line break. */
  readonly isOpen: boolean;
}

/** Looks at the file that rows are to be added to. `undefined` if it is absent or holds no record. */
export async function existingFile(file: string, style: CsvStyle, parent: Context): Promise<ExistingFile | undefined> {
  if (!fileSize(file)) return undefined;
  const context = parent.silent();
  try {
    const unpacked = await decompressed(await openInput(file, context), context);
    const reader = await decoded(unpacked, undefined);
    if (reader !== unpacked)
      throw new WeirError("UNSUPPORTED", "cannot append to UTF-16 text. Convert it with weir cat first.", { file });
    const cursor = new LineCursor(reader);
    const { bytes } = await cursor.peekLines(1);
    const lineEnd = /\r\n|\n/.exec(bytes.toString("latin1"))?.[0] ?? style.lineEnd;
    const options = { delim: style.delim, header: style.header };
    const { names } = await readHeader({ cursor, options, settings: settingsOf(options), context });
    return names.length === 0 ? undefined : { file, names, lineEnd, isOpen: await endsMidLine(file, context) };
  } finally {
    context.close();
  }
}

/** Refuses columns that are not those of the file. Without a header, only their number can be checked. */
export function checkAppended(names: readonly string[], existing: ExistingFile, hasHeader: boolean): void {
  const differs = hasHeader ? names.findIndex((name, index) => name !== existing.names[index]) : -1;
  if (differs < 0 && names.length === existing.names.length) return;
  const reason =
    names.length === existing.names.length
      ? `column ${differs + 1} of its header is ${quoted(existing.names[differs])}, and the new rows have ${quoted(names[differs])} there`
      : `its header has ${existing.names.length} columns, and the new rows have ${names.length}`;
  throw new WeirError(
    "SCHEMA_MISMATCH",
    `cannot append: ${reason}. Use select or rename to match it, and check ${adviseWriter("delim")}.`,
    {
      file: existing.file,
    },
  );
}
