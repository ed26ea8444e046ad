import { isUtf8 } from "node:buffer";
import { LF } from "../../columns/bytes/ascii.js";
import { ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import { sequenceLength } from "../../columns/bytes/utf8.js";
import { advise } from "../../errors/advice.js";
import { warnAt } from "../../errors/warning.js";
import { badOption, type Place, quoted, systemCode, WeirError } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import type { ByteReader } from "./byte-reader.js";
import { afterLine, countLineEnds } from "./lines.js";

/** The encoding is detected from this many bytes. */
const HEAD_SIZE = 1 << 12;

/**
 * The input as UTF-8 without a byte-order mark. Text that is not UTF-16 and has no `encoding` passes unchecked: give
 * each block of it to `repairUtf8`.
 */
export async function decoded(reader: ByteReader, encoding: string | undefined): Promise<ByteReader> {
  const { file } = reader;
  const head = await reader.peek(HEAD_SIZE, (bytes) => bytes.length >= 4 || bytes.includes(LF));
  const mark = head.toString("hex", 0, 4);
  if (mark === "fffe0000" || mark === "0000feff") {
    throw new WeirError("UNSUPPORTED", "this is UTF-32 text. Pipe it through iconv -f utf-32 -t utf-8.", { file });
  }
  const named = encoding === undefined ? undefined : encodingName(encoding);
  const marked = MARKS.find(({ hex }) => mark.startsWith(hex));
  // A byte-order mark overrides a label, and the label `utf-16` does not give the byte order.
  const isVague = named === undefined || /^utf-?16$/i.test(encoding ?? "");
  const name = marked?.name ?? (isVague ? utf16Order(head) : undefined) ?? named ?? "utf-8";
  if (name !== "utf-8") return reader.through((chunks) => transcode(chunks, name, file));
  if (marked) reader.skip(marked.hex.length / 2);
  return reader;
}

const MARKS = [
  { hex: "efbbbf", name: "utf-8" },
  { hex: "fffe", name: "utf-16le" },
  { hex: "feff", name: "utf-16be" },
];

const ALIASES: Readonly<Record<string, string>> = {
  "latin-1": "latin1",
  "utf-8-sig": "utf-8",
  utf16: "utf-16",
  utf16le: "utf-16le",
  utf16be: "utf-16be",
  "utf-16-le": "utf-16le",
  "utf-16-be": "utf-16be",
  cp932: "shift_jis",
  cp936: "gbk",
  cp949: "euc-kr",
  cp950: "big5",
  cp874: "windows-874",
  macroman: "macintosh",
  "mac-roman": "macintosh",
};

/** The standard name for an encoding's label. */
export function encodingName(label: string): string {
  try {
    const lower = label.toLowerCase();
    return new TextDecoder(Object.hasOwn(ALIASES, lower) ? ALIASES[lower] : lower).encoding;
  } catch {
    const reason = `unknown encoding ${quoted(String(label))}. Name one such as utf-16le, windows-1251, shift_jis or gbk.`;
    throw badOption(reason);
  }
}

/** In UTF-16, every delimiter, digit and line end has a zero byte, and always on the same side. */
function utf16Order(head: Buffer): string | undefined {
  if (!head.includes(0)) return undefined;
  let [little, big] = [0, 0];
  for (let at = 0; at + 1 < head.length; at += 2) {
    if (head[at] !== 0 && head[at + 1] === 0) little++;
    else if (head[at] === 0 && head[at + 1] !== 0) big++;
  }
  const [most, least] = [Math.max(little, big), Math.min(little, big)];
  // Where most of the text is in another script, the line ends still tell it from UTF-8 with some stray zeros.
  const lineEnds = head.toString("latin1").match(little > big ? /\n\0?/g : /\0?\n/g) ?? [];
  const hasWideLineEnds = lineEnds.filter((end) => end.length === 2).length * 2 > lineEnds.length;
  const isWide = most > least * 4 && (most * 3 > head.length || (hasWideLineEnds && most > lineEnds.length));
  return isWide ? (little > big ? "utf-16le" : "utf-16be") : undefined;
}

async function* transcode(
  chunks: AsyncIterable<Buffer>,
  name: string,
  file: string | undefined,
): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(name, { fatal: true });
  try {
    for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
    yield Buffer.from(decoder.decode());
  } catch (cause) {
    if (systemCode(cause) !== "ERR_ENCODING_INVALID_ENCODED_DATA") throw cause;
    throw new WeirError(
      "BAD_FILE",
      `this is not ${name} text, or it is cut off. Name its encoding with ${advise("encoding")}.`,
      {
        file,
      },
    );
  }
}

interface Repaired {
  readonly bytes: Buffer;
  /** The line ends before the first byte that was not UTF-8. */
  readonly lines: number;
}

/**
 * Whole lines as valid UTF-8, or `undefined` if they are that already. Invalid bytes are read as Windows-1252. Each
 * line is judged alone, so the result does not depend on where in the input the first such byte is.
 */
export function repairUtf8(bytes: Buffer): Repaired | undefined {
  if (isUtf8(bytes)) return undefined;
  const out = new ByteBuffer(bytes.length * 2);
  let lines: number | undefined;
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    end = afterLine(bytes, start);
    const { odd, proper } = countSequences(bytes, start, end);
    if (odd > 0) lines ??= countLineEnds(bytes, 0, start);
    if (odd === 0) out.copy(bytes, start, end);
    // `ß“` in Windows-1252 happens to be UTF-8. Only a line with more UTF-8 than invalid bytes is taken to hold both.
    else repairLine(bytes, start, end, proper > odd || holdsWesternUtf8(bytes, start, end), out);
  }
  return { bytes: out.written(), lines: lines ?? 0 };
}

/** Reports that `repairUtf8` changed something: an error if the user named the encoding, and else a warning. */
export function reportRepaired(context: Context, encoding: string | undefined, place: Place): void {
  if (encoding !== undefined) {
    throw new WeirError(
      "BAD_FILE",
      `this line is not UTF-8 text. Name its encoding with ${advise("encoding")}.`,
      place,
    );
  }
  if (reported.has(context)) return;
  reported.add(context);
  const message = `this line is not UTF-8, so such lines were read as Windows-1252. If the text looks wrong, name its encoding with ${advise("encoding")}.`;
  warnAt(context, "ENCODING", message, place);
}

const reported = new WeakSet<Context>();

function countSequences(bytes: Buffer, start: number, end: number): { odd: number; proper: number } {
  let [odd, proper] = [0, 0];
  for (let at = start; at < end; at++) {
    if (bytes[at] < 0x80) continue;
    const length = sequenceLength(bytes, at);
    if (length === 0) odd++;
    else {
      proper++;
      at += length - 1;
    }
  }
  return { odd, proper };
}

/** `Ã©` and `â€™` are far more likely to be UTF-8 than what they spell in Windows-1252. */
function holdsWesternUtf8(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    if ((bytes[at] === 0xc3 || bytes[at] === 0xc2 || bytes[at] === 0xe2) && sequenceLength(bytes, at) > 0) return true;
  }
  return false;
}

let highHalf: readonly Buffer[] | undefined;

function repairLine(bytes: Buffer, start: number, end: number, keepsUtf8: boolean, out: ByteBuffer): void {
  // Without `stream`, Node decodes this encoding as Latin-1.
  highHalf ??= [...new TextDecoder("windows-1252").decode(HIGH_BYTES, { stream: true })].map((char) =>
    Buffer.from(char),
  );
  for (let at = start; at < end; ) {
    const length = bytes[at] < 0x80 ? 1 : keepsUtf8 ? sequenceLength(bytes, at) : 0;
    if (length > 0) out.copy(bytes, at, at + length);
    else out.copy(highHalf[bytes[at] - 0x80], 0, highHalf[bytes[at] - 0x80].length);
    at += length || 1;
  }
}

const HIGH_BYTES = Uint8Array.from({ length: 0x80 }, (_, index) => 0x80 + index);
