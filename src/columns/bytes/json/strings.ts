/** Text to and from JSON's strings. */

import { BACKSLASH, QUOTE, SPACE } from "../ascii.js";
import type { ByteBuffer } from "../byte-buffer.js";
import { sequenceLength } from "../utf8.js";
import { codeUnitAt, UNESCAPED } from "./syntax.js";

/** Appends `bytes[start..end)` as a JSON string. Returns false if an invalid UTF-8 byte was replaced by U+FFFD. */
export function printString(out: ByteBuffer, bytes: Buffer, start: number, end: number): boolean {
  let isValid = true;
  out.byte(QUOTE);
  for (let at = copyPlain(out, bytes, start, end); at < end; at = copyPlain(out, bytes, at + 1, end)) {
    isValid &&= bytes[at] < 0x80;
    out.text(ESCAPES[bytes[at]] ?? "\ufffd");
  }
  out.byte(QUOTE);
  return isValid;
}

const ESCAPES = Array.from({ length: 0x80 }, (_, byte) => JSON.stringify(String.fromCharCode(byte)).slice(1, -1));

/** Appends up to the first byte that needs an escape or is not UTF-8, and returns its offset. */
function copyPlain(out: ByteBuffer, bytes: Buffer, start: number, end: number): number {
  out.reserve(end - start);
  const target = out.bytes;
  let to = out.length;
  let at = start;
  while (at < end) {
    const byte = bytes[at];
    if (byte < 0x80) {
      if (byte < SPACE || byte === QUOTE || byte === BACKSLASH) break;
      target[to++] = bytes[at++];
    } else {
      const next = at + sequenceLength(bytes, at);
      if (next === at || next > end) break;
      while (at < next) target[to++] = bytes[at++];
    }
  }
  out.length = to;
  return at;
}

/** Appends the unescaped contents of a valid JSON string. A lone surrogate, which UTF-8 cannot hold, becomes U+FFFD. */
export function unescapeString(out: ByteBuffer, bytes: Buffer, start: number, end: number): void {
  // No escape is shorter than what it stands for.
  out.reserve(end - start);
  const target = out.bytes;
  let to = out.length;
  for (let at = start; at < end; ) {
    if (bytes[at] !== BACKSLASH) target[to++] = bytes[at++];
    else if (UNESCAPED[bytes[at + 1]] > 0) {
      target[to++] = UNESCAPED[bytes[at + 1]];
      at += 2;
    } else {
      const unit = codeUnitAt(bytes, at);
      const low = unit >> 10 === HIGH_SURROGATES ? codeUnitAt(bytes, at + 6) : -1;
      const isPair = low >> 10 === LOW_SURROGATES;
      const single = unit >> 11 === HIGH_SURROGATES >> 1 ? 0xfffd : unit;
      to = encode(isPair ? 0x10000 + ((unit & 0x3ff) << 10) + (low & 0x3ff) : single, target, to);
      at += isPair ? 12 : 6;
    }
  }
  out.length = to;
}

/** The top six bits of a surrogate. */
const HIGH_SURROGATES = 0xd800 >> 10;
const LOW_SURROGATES = 0xdc00 >> 10;

function encode(point: number, target: Buffer, at: number): number {
  const trailing = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  target[at] = LEAD_BITS[trailing] | (point >> (6 * trailing));
  for (let i = 1; i <= trailing; i++) target[at + i] = 0x80 | ((point >> (6 * (trailing - i))) & 0x3f);
  return at + trailing + 1;
}

const LEAD_BITS = [0, 0xc0, 0xe0, 0xf0];
