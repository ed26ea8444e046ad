import { BACKSLASH, COLON, COMMA, CR, LF, QUOTE, SPACE, TAB } from "../../columns/bytes/ascii.js";
import type { ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import {
  CLOSE_LIST,
  CLOSE_OBJECT,
  OPEN_LIST,
  OPEN_OBJECT,
  plainEnd,
  stringEnd,
  valueEnd,
} from "../../columns/bytes/json/syntax.js";

/** A place in the bytes of a document. */
interface Cursor {
  at: number;
  line: number;
}

/**
 * The fast path through an array of records at nesting level `depth`. After a comma, copies each valid object that is
 * followed by another comma, byte for byte as `RecordPicker` would write it, and moves the cursor past that comma. The
 * tokenizer is thus left in the state that it would have reached, and handles all that is cut short, odd or invalid.
 */
export function copyWholeRecords(bytes: Buffer, cursor: Cursor, depth: number, out: ByteBuffer): void {
  const next = { ...cursor };
  for (;;) {
    const before = out.length;
    skipSpace(bytes, next);
    out.text(`${next.line}\t`);
    const start = out.length;
    const isValid =
      bytes[next.at] === OPEN_OBJECT && squeeze(bytes, next, out) && valueEnd(out.bytes, start, depth) === out.length;
    if (isValid) skipSpace(bytes, next);
    if (!isValid || bytes[next.at] !== COMMA) {
      out.length = before;
      return;
    }
    out.byte(LF);
    cursor.at = ++next.at;
    cursor.line = next.line;
  }
}

function skipSpace(bytes: Buffer, cursor: Cursor): void {
  let { at } = cursor;
  for (; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) cursor.line++;
    else if (byte !== SPACE && byte !== TAB && byte !== CR) break;
  }
  cursor.at = at;
}

/** Copies up to the brace that closes an object, without the space between tokens. False if it finds no such brace. */
function squeeze(bytes: Buffer, cursor: Cursor, out: ByteBuffer): boolean {
  // No token grows, so this is room for all.
  out.reserve(bytes.length - cursor.at);
  const target = out.bytes;
  let to = out.length;
  for (let { at } = cursor, open = 0; at < bytes.length; ) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      const plain = plainEnd(bytes, at + 1);
      const end = bytes[plain] === BACKSLASH ? stringEnd(bytes, at) : plain + 1;
      if (end < 0 || bytes[end - 1] !== QUOTE) return false;
      if (end === plain + 1) while (at < end) target[to++] = bytes[at++];
      else to += target.write(JSON.stringify(JSON.parse(bytes.toString("utf8", at, end))), to);
      at = end;
    } else if (byte <= SPACE) {
      cursor.at = at;
      skipSpace(bytes, cursor);
      // Dropping the space in `1 2` would make it valid.
      if (cursor.at === at || !(IS_PUNCTUATION[bytes[at - 1]] || IS_PUNCTUATION[bytes[cursor.at]])) return false;
      at = cursor.at;
    } else {
      target[to++] = bytes[at++];
      if (byte === OPEN_OBJECT) open++;
      else if (byte === CLOSE_OBJECT && --open === 0) {
        cursor.at = at;
        out.length = to;
        return true;
      }
    }
  }
  return false;
}

const IS_PUNCTUATION = new Uint8Array(256);
for (const byte of [OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST, COLON, COMMA]) IS_PUNCTUATION[byte] = 1;
