import type { Context } from "../../stream/context.js";
import { mendUtf8, reportMended } from "../text-encoding.js";
import type { JsonOptions } from "./options.js";
import { RecordPicker } from "./record-picker.js";
import { Tokenizer } from "./tokenizer.js";

/** The records of JSON documents as text, each on a line that starts with the number of the line where it stood. */
export async function* documentLines(
  chunks: AsyncIterable<Buffer>,
  file: string | undefined,
  { path, encoding }: JsonOptions,
  context: Context,
): AsyncGenerator<Buffer> {
  const picker = new RecordPicker(path, file);
  const tokenizer = new Tokenizer(file);
  let line = 1;
  for await (const bytes of wholeWords(chunks)) {
    const mended = mendUtf8(bytes);
    if (mended) reportMended(context, encoding, { file, line: line + mended.lines });
    const text = String(mended?.bytes ?? bytes);
    // Tokens do not say where they stood, so the tokenizer gets a line at a time.
    for (let start = 0; start < text.length; ) {
      LINE_END.lastIndex = start;
      const hasEnd = LINE_END.test(text);
      const end = hasEnd ? LINE_END.lastIndex : text.length;
      picker.add(tokenizer.push(text.slice(start, end), line), line);
      if (hasEnd) line++;
      start = end;
    }
    yield Buffer.from(picker.take());
  }
  picker.add(tokenizer.end(line), line);
  yield Buffer.from(picker.take());
  picker.end(context);
}

const LINE_END = /\r\n?|\n/g;

/** Pieces that end inside no character, CR LF or `-Infinity`, and are small enough for their tokens to die young. */
async function* wholeWords(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PIECE_SIZE) {
      const bytes = Buffer.concat([held, chunk.subarray(at, at + PIECE_SIZE)]);
      const open = /(\r|[\xc0-\xff][\x80-\xbf]{0,2}|-?[IN][a-zN]{0,6}|-)$/.exec(bytes.subarray(-8).toString("latin1"));
      const end = bytes.length - (open?.[0].length ?? 0);
      held = bytes.subarray(end);
      yield bytes.subarray(0, end);
    }
  }
  yield held;
}

const PIECE_SIZE = 1 << 15;
