import { located } from "../../errors.js";
import type { Context } from "../../stream/context.js";
import { Parser } from "../../stream/parser.js";
import { type Block, Source } from "../../stream/source.js";
import type { ByteReader } from "../byte-reader.js";
import type { Input } from "../input.js";
import { readInputs } from "../inputs.js";
import { type RecordBlock, recordBlocks } from "../record-blocks.js";
import { csvFramer } from "./framer.js";
import { readHead } from "./head.js";
import type { CsvOptions } from "./options.js";
import { type CsvNotes, type CsvTask, parseCsvBlock } from "./parse-block.js";

/**
 * Reads delimited text from a file, a stream, or several of them.
 *
 * @example
 * const table = await pipeline(readCsv("iris.csv"), collect());
 */
export function readCsv(input: Input | readonly Input[], options: CsvOptions = {}): Source {
  return new Source({
    verb: "readCsv",
    args: [input, options],
    read: (context) =>
      readInputs(input, options, context, (reader, own, isAlone) => csvBlocks(reader, options, own, isAlone)),
  });
}

/**
 * Turns bytes of delimited text into batches.
 *
 * @example
 * await pipeline(response, parseCsv(), writeArrow("out.arrow"));
 */
export function parseCsv(options: CsvOptions = {}): Parser {
  return new Parser((bytes) => readCsv(bytes, options).plan);
}

export async function* csvBlocks(
  reader: ByteReader,
  options: CsvOptions,
  context: Context,
  isAlone: boolean,
): AsyncGenerator<Block<CsvNotes>> {
  const { layout, line } = await readHead(reader, options, isAlone);
  let short: { count: number; line: number } | undefined;
  const blockOf = (records: RecordBlock): Block<CsvNotes> => {
    const task: CsvTask = { format: "csv", layout, ...records };
    return {
      task,
      parse: () => parseCsvBlock(task),
      accept({ shortRows }) {
        if (shortRows.length > 0)
          short = { count: (short?.count ?? 0) + shortRows.length, line: short?.line ?? shortRows[0] };
      },
    };
  };
  context.onEnd(() => {
    if (short === undefined) return;
    const place = { file: layout.file, line: short.line };
    context.warn({
      code: "SHORT_ROWS",
      message: located(`${short.count} short rows were padded with missing values.`, place),
      ...place,
    });
  });
  let isEmpty = true;
  for await (const records of recordBlocks(reader, csvFramer(layout.dialect, layout.width), line)) {
    isEmpty = false;
    yield blockOf(records);
  }
  if (isEmpty) yield blockOf({ bytes: Buffer.alloc(0), line, lines: 0 });
}
