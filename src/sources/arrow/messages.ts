import { ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import { advise } from "../../errors/advice.js";
import { WeirError } from "../../errors/weir-error.js";
import { CONTINUATION, MAGIC, MESSAGE } from "../../formats/arrow/constants.js";
import { FlatTable, readLong } from "../../formats/arrow/flatbuffer-reader.js";
import { cutOff } from "../../formats/damage.js";
import { check, checkPieceSize, decoding, type Origin, span } from "../../formats/faults.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import type { RandomAccess } from "../typed/random-access.js";

/** A schema, a dictionary or a record batch: the pieces that both the file and the stream format are made of. */
export interface Message {
  readonly type: number;
  readonly version: number;
  readonly header: FlatTable;
  readonly body: Buffer;
}

export function isArrowFile(head: Buffer): boolean {
  return MAGIC.equals(head.subarray(0, MAGIC.length));
}

/** The messages of a stream, as they arrive. Another stream may follow its end, as after `cat a.arrows b.arrows`. */
export async function* streamMessages(
  reader: ByteReader,
  origin: Origin,
  onUnended: () => void,
): AsyncGenerator<Message> {
  const framer = frames(origin, onUnended);
  for (let step = framer.next(); !step.done; ) {
    if (typeof step.value !== "number") yield step.value;
    step = framer.next(typeof step.value === "number" ? await take(reader, step.value) : NO_BYTES);
  }
}

/** `streamMessages` for bytes that are all at hand. */
export function* messagesIn(bytes: RandomAccess, origin: Origin): Iterable<Message> {
  const framer = frames(origin);
  for (let step = framer.next(), at = 0; !step.done; ) {
    if (typeof step.value !== "number") yield step.value;
    const size = typeof step.value === "number" ? Math.min(step.value, bytes.size - at) : 0;
    step = framer.next(bytes.read(at, size));
    at += size;
  }
}

/**
 * The messages of a file, by its footer: the schema, all dictionaries, then the record batches. The footer is the only
 * sure guide, since apache-arrow writes no leading schema, and a dictionary may come after the rows that use it.
 */
export function* fileMessages(file: RandomAccess, origin: Origin): Iterable<Message> {
  const hasEnd = file.size >= 8 + TAIL && isArrowFile(decoding(origin, () => file.read(file.size - 6, 6)));
  if (!hasEnd) throw cutOff("Arrow", origin.file);
  const { schema, blocks } = decoding(origin, () => readFooter(file));
  yield schema;
  for (const { start, end, bodySize, type } of blocks) {
    yield decoding(origin, () => {
      const bytes = file.read(start, end - start);
      const headSize = bytes.length - bodySize;
      const head = parseHead(span(bytes, 0, headSize).subarray(bytes.readInt32LE(0) === CONTINUATION ? 8 : 4));
      check(head.type === type && head.bodySize === bodySize, "the footer disagrees with a message");
      return { ...head, body: bytes.subarray(headSize) };
    });
  }
}

/** The footer's length and the magic. */
const TAIL = 4 + MAGIC.length;
const NO_BYTES = Buffer.alloc(0);

/** Cuts a stream into messages. A yielded number asks for that many bytes, and gets fewer at the end of the input. */
function* frames(origin: Origin, onUnended?: () => void): Generator<number | Message, void, Buffer> {
  function* exactly(size: number): Generator<number, Buffer, Buffer> {
    const bytes = yield size;
    if (bytes.length < size) throw cutOff("Arrow", origin.file);
    return bytes;
  }
  for (let state: "new" | "open" | "ended" = "new"; ; ) {
    const first = yield 4;
    if (first.length === 0 && state === "ended") return;
    if (first.length === 0 && state === "open" && onUnended) return onUnended();
    if (first.length < 4) throw cutOff("Arrow", origin.file);
    // Before version 0.15 the length had no continuation marker before it.
    const isMarked = first.readInt32LE() === CONTINUATION;
    const size = (isMarked ? yield* exactly(4) : first).readInt32LE();
    if (state === "new" && (size <= 0 || (!isMarked && size >= 1 << 24))) {
      throw new WeirError("BAD_FILE", `this is not Arrow data. Name its format with ${advise("from")}.`, {
        file: origin.file,
      });
    }
    state = size === 0 ? "ended" : "open";
    if (size === 0) continue;
    const bytes = yield* exactly(Math.max(size, 0));
    const head = decoding(origin, () => parseHead(bytes));
    yield { ...head, body: yield* exactly(head.bodySize) };
  }
}

/** The buffer grows only as bytes arrive, so a corrupt length cannot cause a huge allocation. */
async function take(reader: ByteReader, size: number): Promise<Buffer> {
  const buffer = new ByteBuffer(Math.min(size, 1 << 23));
  for (let hasMore = true; hasMore && buffer.length < size; ) hasMore = await reader.fill(buffer, size);
  return buffer.written();
}

function parseHead(bytes: Buffer): Omit<Message, "body"> & { bodySize: number } {
  const message = FlatTable.root(bytes);
  const header = message.table(2);
  const bodySize = message.int(3, 8);
  check(header !== undefined && bodySize >= 0, "a message has no header");
  checkPieceSize(bodySize);
  return { version: message.int(0, 2), type: message.int(1, 1), header, bodySize };
}

interface Block {
  readonly type: number;
  readonly start: number;
  readonly end: number;
  readonly bodySize: number;
}

function readFooter(file: RandomAccess): { schema: Message; blocks: Block[] } {
  const size = file.read(file.size - TAIL, 4).readInt32LE();
  const start = file.size - TAIL - size;
  const footer = FlatTable.root(file.read(start, size));
  const header = footer.table(1);
  check(header !== undefined, "the footer has no schema");
  const blocksAt = (slot: number, type: number) =>
    footer.structs(slot, 24).map((block): Block => {
      const [offset, bodySize] = [readLong(block, 0), readLong(block, 16)];
      return { type, start: offset, end: offset + block.readInt32LE(8) + bodySize, bodySize };
    });
  const blocks = [...blocksAt(2, MESSAGE.dictionary), ...blocksAt(3, MESSAGE.records)];
  checkAllListed(file, blocks, start);
  // Some writers leave the footer's version at its default.
  const version = footer.int(0, 2) || 4;
  return { schema: { type: MESSAGE.schema, version, header, body: NO_BYTES }, blocks };
}

/** A footer that left a message out would give a shorter table, so only padding may lie between those that it lists. */
function checkAllListed(file: RandomAccess, blocks: readonly Block[], footerStart: number): void {
  const pieces = [...blocks.toSorted((a, b) => a.start - b.start), { start: footerStart, end: footerStart }];
  const lead = file.read(8, 8);
  const hasSchema = pieces[0].start > 8;
  // A leading schema without a continuation marker has no usable length.
  let at = hasSchema && lead.readInt32LE(0) === CONTINUATION ? 16 + lead.readInt32LE(4) : pieces[0].start;
  for (const { start, end } of pieces) {
    const isPadding = start - at <= 4096 && file.read(at, start - at).every((byte) => byte === 0 || byte === 255);
    check(isPadding, "the footer does not list every message");
    at = end;
  }
}
