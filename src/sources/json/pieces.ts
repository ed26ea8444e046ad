import type { Batch } from "../../columns/batch/batch.js";
import { warnAt } from "../../errors/warning.js";
import { quoted } from "../../errors/weir-error.js";
import { byName } from "../../inference/typing-options.js";
import type { RecordBlock } from "../../stream/blocks/framing.js";
import type { Block, FileRest } from "../../stream/blocks/source-plan.js";
import { batchOf } from "../../stream/blocks/source-plan.js";
import type { Context } from "../../stream/context/context.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import { recordBlocks } from "../bytes/record-blocks.js";
import { decoded, reportRepaired } from "../bytes/text-encoding.js";
import { badRowsOf } from "../rows/bad-rows.js";
import { categorized, reportCut } from "../rows/conversions.js";
import { holdsLines, readHead } from "./head.js";
import { type JsonLayout, typingOf } from "./layout.js";
import { jsonFramer } from "./line-framer.js";
import type { JsonOptions } from "./options.js";
import { type JsonNotes, type JsonTask, parseJsonBlock } from "./parse-block.js";

/** Reads one input. A document is first turned into a record on each line, so that both formats share all the rest. */
export async function* jsonPieces(
  input: ByteReader,
  format: "json" | "jsonl",
  options: JsonOptions,
  context: Context,
  isAlone: boolean,
): AsyncGenerator<Batch | Block> {
  let reader = await decoded(input, options.encoding);
  const isDocument = options.path !== undefined || !(await holdsLines(reader, format));
  if (isDocument) {
    const { documentLines } = await import("./document.js");
    reader = reader.through((chunks) => documentLines(chunks, input.file, options, context));
  }
  const layout = await readHead(reader, isDocument, options, context, isAlone);
  const blocks = jsonBlocks(reader, layout, options, context);
  yield* categorized(options.concat === "union" ? united(blocks, context) : blocks, categoricalNames(layout), context);
}

async function* jsonBlocks(
  reader: ByteReader,
  layout: JsonLayout,
  options: JsonOptions,
  context: Context,
): AsyncGenerator<Block<JsonNotes>> {
  const { file } = layout;
  const badRows = badRowsOf(options, context);
  const names = new Set(layout.columns.map(({ field }) => field.name));
  let hasRepeated = false;
  const accept = ({ bad, lateNames, cutNames, repeated, repairedLine }: JsonNotes) => {
    if (repairedLine !== undefined) reportRepaired(context, options.encoding, { file, line: repairedLine });
    badRows.add(file, bad);
    for (const name of cutNames) reportCut(context, file, name);
    for (const name of lateNames) names.add(name);
    if (repeated === undefined || hasRepeated) return;
    hasRepeated = true;
    const reason = `the key ${quoted(repeated.name)} stands twice in one object. Wherever a key does, its last value was kept.`;
    warnAt(context, "REPEATED_KEY", reason, { file, line: repeated.line, column: repeated.name });
  };
  const blockOf = ({ bytes, line, lines }: RecordBlock, rest?: FileRest): Block<JsonNotes> => {
    const task: JsonTask = { format: "json", layout, bytes, line, lines };
    return { task, parse: (records) => parseJsonBlock({ ...task, ...records }), accept, rest };
  };

  let isEmpty = true;
  for await (const records of recordBlocks(reader, jsonFramer(names.size, options.limit))) {
    isEmpty = false;
    yield blockOf(records, records.rest);
  }
  if (isEmpty) yield blockOf({ bytes: Buffer.alloc(0), line: 1, lines: 0 });
  // An option may name a key that comes late, so only now is a name known to be wrong.
  context.onEnd(() => typingOf(layout).checkNames([...names], context));
}

/** The same rows, once all have been read, each with every key. */
async function* united(blocks: AsyncIterable<Block>, context: Context): AsyncGenerator<Batch> {
  const store = new BatchStore(context);
  for await (const block of blocks) store.add(batchOf(block));
  yield* store.batches();
}

function categoricalNames({ columns, options }: JsonLayout): string[] {
  const planned = columns.filter(({ convert }) => convert === "categorical").map(({ field }) => field.name);
  const declared = [...(byName(options.types) ?? [])].filter(([, type]) => type === "categorical");
  return [...new Set([...planned, ...declared.map(([name]) => name)])];
}
