import { COMMA, CR, LF, SPACE } from "../../columns/bytes/ascii.js";
import { ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import { CLOSE_OBJECT } from "../../columns/bytes/json/syntax.js";
import type { Context } from "../../stream/context/context.js";
import { afterLine, isLineEnd } from "../bytes/lines.js";
import { repairUtf8, reportRepaired } from "../bytes/text-encoding.js";
import type { JsonOptions } from "./options.js";
import { RecordPicker } from "./record-picker.js";
import { Tokenizer } from "./tokenizer.js";
import { copyWholeRecords } from "./whole-records.js";

/** Rewrites JSON documents as one record on each line, prefixed by the record's line number in the original. */
export async function* documentLines(
  chunks: AsyncIterable<Buffer>,
  file: string | undefined,
  { path, encoding }: JsonOptions,
  context: Context,
): AsyncGenerator<Buffer> {
  const picker = new RecordPicker(path, file);
  const tokenizer = new Tokenizer(file);
  const cursor = { at: 0, line: 1 };
  for await (const piece of wholeWords(chunks)) {
    const repaired = repairUtf8(piece);
    if (repaired) reportRepaired(context, encoding, { file, line: cursor.line + repaired.lines });
    const bytes = repaired?.bytes ?? piece;
    const out = new ByteBuffer(bytes.length * 2);
    for (cursor.at = 0; cursor.at < bytes.length; ) {
      const { at, line } = cursor;
      cursor.at = feedEnd(bytes, at);
      picker.add(tokenizer.push(bytes.toString("utf8", at, cursor.at), line), line);
      out.text(picker.take());
      if (isLineEnd(bytes, cursor.at - 1)) cursor.line++;
      else if (bytes[cursor.at - 1] === COMMA && picker.isBetweenRecords && !tokenizer.isInString)
        copyWholeRecords(bytes, cursor, picker.arrayDepth, out);
    }
    yield out.written();
  }
  picker.add(tokenizer.end(cursor.line), cursor.line);
  yield Buffer.from(picker.take());
  picker.end(context);
}

/** Where to stop feeding the tokenizer: at a line end, as tokens have no position, or where a record may end. */
function feedEnd(bytes: Buffer, start: number): number {
  let mayFollowRecord = true;
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === LF || byte === CR) return afterLine(bytes, at);
    if (byte === COMMA && mayFollowRecord) return at + 1;
    if (byte !== SPACE) mayFollowRecord = byte === CLOSE_OBJECT;
  }
  return bytes.length;
}

/** Pieces that split no character, CR LF or `-Infinity`, and are small enough for their tokens to die young. */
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
