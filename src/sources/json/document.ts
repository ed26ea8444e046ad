import { jsonParser, type Token } from "stream-json/core/parser.js";
import { MAX_DEPTH } from "../../columns/json/syntax.js";
import { asError, type Place, WeirError } from "../../errors.js";
import type { Context } from "../../stream/context.js";
import { cutOff } from "../damage.js";
import { MAX_ROW_BYTES } from "../record-blocks.js";
import { mendUtf8, reportMended } from "../text-encoding.js";
import { tooDeep } from "./faults.js";
import type { JsonOptions } from "./options.js";
import { RecordPicker, tooLong } from "./record-picker.js";

/** The records of JSON documents as text, each on a line that starts with the number of the line where it stood. */
export async function* documentLines(
  chunks: AsyncIterable<Buffer>,
  file: string | undefined,
  { path, encoding }: JsonOptions,
  context: Context,
): AsyncGenerator<Buffer> {
  const picker = new RecordPicker(path, file);
  const tokenizer = new Tokenizer();
  let line = 1;
  for await (const bytes of wholeCharacters(chunks)) {
    const mended = mendUtf8(bytes);
    if (mended) reportMended(context, encoding, { file, line: line + mended.lines });
    const text = String(mended?.bytes ?? bytes);
    // Tokens do not say where they stood, so the tokenizer gets a line at a time.
    for (let start = 0; start < text.length; ) {
      LINE_END.lastIndex = start;
      const hasEnd = LINE_END.test(text);
      const end = hasEnd ? LINE_END.lastIndex : text.length;
      picker.add(tokenizer.push(text.slice(start, end), file, line), line);
      if (hasEnd) line++;
      start = end;
    }
    yield Buffer.from(picker.take());
  }
  picker.add(tokenizer.end(file, line), line);
  yield Buffer.from(picker.take());
  picker.end(context);
}

const LINE_END = /\r\n?|\n/g;

/** stream-json's tokenizer, called directly: a trip through a stream for each token would cost more than making it. */
class Tokenizer {
  private readonly tokenize = jsonParser({
    jsonStreaming: true,
    streamValues: false,
    maxDepth: MAX_DEPTH,
    maxPackedLength: MAX_ROW_BYTES,
  });
  /** The marker that it gives for no tokens, and takes for no more text. */
  private readonly none = this.tokenize("");

  push(text: string, file: string | undefined, line: number): readonly Token[] {
    try {
      return tokensOf(this.tokenize(text));
    } catch (cause) {
      throw restated(asError(cause), { file, line });
    }
  }

  end(file: string | undefined, line: number): readonly Token[] {
    try {
      return tokensOf(Reflect.apply(this.tokenize, undefined, [this.none]));
    } catch {
      throw cutOff("JSON", file, line);
    }
  }
}

function tokensOf(result: ReturnType<ReturnType<typeof jsonParser>>): readonly Token[] {
  return typeof result === "symbol" ? [] : result.values;
}

function restated(cause: Error, place: Place): WeirError {
  if (cause instanceof RangeError) return cause.message.includes("maxDepth") ? tooDeep(place) : tooLong(place);
  const detail = cause.message.replace(/^Parser (cannot parse input:|has) /, "");
  return new WeirError("BAD_FILE", `this is not valid JSON: ${detail}. Mend it, or name its format with --from.`, {
    ...place,
    cause,
  });
}

/** Pieces that end neither inside a character nor between CR and LF, and are small enough for their tokens to die young. */
async function* wholeCharacters(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PIECE_SIZE) {
      const bytes = Buffer.concat([held, chunk.subarray(at, at + PIECE_SIZE)]);
      const open = /(\r|[\xc0-\xff][\x80-\xbf]*)$/.exec(bytes.subarray(-3).toString("latin1"));
      const end = bytes.length - (open?.[0].length ?? 0);
      held = bytes.subarray(end);
      yield bytes.subarray(0, end);
    }
  }
  yield held;
}

const PIECE_SIZE = 1 << 15;
