import type { Batch } from "../../columns/batch/batch.js";
import { checkOptions } from "../../errors/options.js";
import type { ColumnPlan } from "../../inference/typing.js";
import type { RecordBlock } from "../../stream/blocks/framing.js";
import type { Block, FileRest } from "../../stream/blocks/source-plan.js";
import { batchOf } from "../../stream/blocks/source-plan.js";
import type { Context } from "../../stream/context/context.js";
import { Parser } from "../../stream/node/parser.js";
import { Source } from "../../stream/node/source.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import type { Input } from "../bytes/input.js";
import { BLOCK_SIZE, recordBlocks } from "../bytes/record-blocks.js";
import { decoded } from "../bytes/text-encoding.js";
import { readInputs } from "../inputs/inputs.js";
import { categorized } from "../rows/conversions.js";
import { cutRecords, Footer } from "./cut-records.js";
import { csvFramer } from "./framer.js";
import { readHead } from "./head.js";
import type { CsvInput } from "./header.js";
import type { CsvLayout } from "./layout.js";
import { LineCursor } from "./line-cursor.js";
import { CSV_OPTIONS, type CsvOptions } from "./options.js";
import { type CsvNotes, type CsvTask, parseCsvBlock } from "./parse-block.js";
import { notesReporter } from "./reports.js";
import { settingsOf } from "./settings.js";
import { transposed } from "./transposed.js";

/**
 * Reads delimited text from a file, a stream, or several of them.
 *
 * @example
 * const table = await pipeline(readCsv("iris.csv"), collect());
 */
export function readCsv(input: Input | readonly Input[], options: CsvOptions = {}): Source {
  checkOptions("readCsv", options, CSV_OPTIONS);
  settingsOf(options);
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
  checkOptions("parseCsv", options, CSV_OPTIONS);
  return new Parser("parseCsv", (bytes) => readCsv(bytes, options).plan);
}

/** Reads one input. Its blocks are left for any thread to parse, unless a limit or a parser function needs this one. */
export async function* csvBlocks(
  reader: ByteReader,
  options: CsvOptions,
  context: Context,
  isAlone: boolean,
): AsyncGenerator<Batch | Block> {
  const settings = settingsOf(options);
  const asRead = { cursor: new LineCursor(await decoded(reader, options.encoding)), options, settings, context };
  const input = options.transposed ? await transposed(asRead) : asRead;
  const { layout, plans } = await readHead(input, isAlone);
  const categoricals = plans.filter(({ convert }) => convert === "categorical").map(({ format }) => format.name);
  yield* categorized(pieces(input, layout, plans), categoricals, context);
}

async function* pieces(
  input: CsvInput,
  layout: CsvLayout,
  plans: readonly ColumnPlan[],
): AsyncGenerator<Batch | Block> {
  const { accept, reportEnd } = notesReporter(input);
  const blockOf = ({ bytes, line, lines }: RecordBlock, rest?: FileRest): Block<CsvNotes> => {
    const task: CsvTask = { format: "csv", layout, bytes, line, lines };
    return { task, parse: (records) => parseCsvBlock({ ...task, ...records }, plans), accept, rest };
  };
  let left = input.settings.limit;
  const isShared = left === Infinity && !plans.some(({ convert }) => typeof convert === "function");
  for await (const records of dataBlocks(input, layout)) {
    if (isShared) {
      yield blockOf(records, input.settings.footerSkip === 0 ? records.rest : undefined);
      continue;
    }
    // What lies past the limit is never parsed, so it can be neither a bad row nor a late value.
    let rest: RecordBlock = records;
    do {
      const [wanted, others] = cutRecords(rest, left, layout);
      const batch = batchOf(blockOf(wanted));
      yield batch;
      left -= batch.length;
      rest = others;
    } while (left > 0 && rest.bytes.length > 0);
    if (left <= 0) return;
  }
  reportEnd();
}

/** The blocks between the header and the footer: one at least. */
async function* dataBlocks(input: CsvInput, layout: CsvLayout): AsyncGenerator<RecordBlock & { rest?: FileRest }> {
  const { cursor, settings } = input;
  // Each column has a fixed cost in every batch, so a wide input needs larger blocks to spread that over enough rows.
  cursor.reader.blockSize ??= Math.min(Math.max(BLOCK_SIZE, layout.width * 2 ** 10), 2 ** 23);
  const footer = new Footer(settings.footerSkip, layout);
  let isEmpty = true;

  for await (const block of recordBlocks(cursor.reader, csvFramer(layout.dialect, layout.width), cursor.line)) {
    for (const data of footer.push(block)) {
      isEmpty = false;
      yield data;
    }
  }
  const rest = footer.finish();
  yield* isEmpty && rest.length === 0 ? [{ bytes: Buffer.alloc(0), line: cursor.line, lines: 0 }] : rest;
}
