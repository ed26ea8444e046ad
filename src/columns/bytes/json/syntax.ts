/**
 * JSON's grammar on bytes, for values that lie on one line. Each function takes the offset at which something starts,
 * and returns the offset after it, or `~offset` of the first byte that cannot be right.
 */
import { BACKSLASH, COLON, COMMA, DOT, isDigit, MINUS, PLUS, QUOTE, SPACE, TAB, ZERO } from "../ascii.js";

export const OPEN_LIST = 91;
export const CLOSE_LIST = 93;
export const OPEN_OBJECT = 123;
export const CLOSE_OBJECT = 125;

/** The deepest nesting of objects and arrays. */
export const MAX_DEPTH = 256;

/** The kinds of value, as bits, so that a number can say which of them a column has held. */
export const NULL = 0;
export const NUMBER = 1;
export const BOOL = 2;
export const STRING = 4;
export const LIST = 8;
export const OBJECT = 16;
export const ALL_KINDS = 31;
/** Shifts a kind to the bit that stands for a string which spells one, as `"1"` spells a number. */
export const LOOKALIKE = 5;

const KIND_BY_FIRST_BYTE = new Uint8Array(256).fill(NUMBER);
for (const [char, kind] of Object.entries({ '"': STRING, t: BOOL, f: BOOL, n: NULL, "[": LIST, "{": OBJECT })) {
  KIND_BY_FIRST_BYTE[char.charCodeAt(0)] = kind;
}

/** The kind of the valid value that starts at `at`. */
export function kindAt(bytes: Buffer, at: number): number {
  return KIND_BY_FIRST_BYTE[bytes[at]];
}

/** The kind of value that some text spells, or `STRING` if it is not that of a number, bool, array or object. */
export function kindSpelled(bytes: Buffer, start: number, end: number): number {
  const kind = start < end ? kindAt(bytes, start) : STRING;
  if (kind === NUMBER) return numberEnd(bytes, start, end) === end ? NUMBER : STRING;
  if (kind === BOOL) return wordEnd(bytes, start, WORDS) === end ? BOOL : STRING;
  if (kind === NULL || kind === STRING) return STRING;
  return valueEnd(bytes.subarray(start, end), 0, 0, false) === end - start ? kind : STRING;
}

/** The end of any value at nesting level `depth`. `lenient` accepts `NaN` and `Infinity`, which Python writes. */
export function valueEnd(bytes: Buffer, at: number, depth: number, lenient = true): number {
  const kind = kindAt(bytes, at);
  if (kind === STRING) return stringEnd(bytes, at);
  if (kind === LIST || kind === OBJECT) return depth < MAX_DEPTH ? containerEnd(bytes, at, depth + 1, lenient) : ~at;
  if (kind !== NUMBER) return wordEnd(bytes, at, WORDS);
  const end = numberEnd(bytes, at, bytes.length);
  return end < 0 && lenient ? Math.max(end, wordEnd(bytes, at, NON_FINITE)) : end;
}

function containerEnd(bytes: Buffer, start: number, depth: number, lenient: boolean): number {
  const close = bytes[start] === OPEN_LIST ? CLOSE_LIST : CLOSE_OBJECT;
  let at = spaceEnd(bytes, start + 1);
  if (bytes[at] === close) return at + 1;
  for (;;) {
    if (close === CLOSE_OBJECT) at = keyEnd(bytes, at);
    if (at >= 0) at = valueEnd(bytes, at, depth, lenient);
    if (at < 0) return at;
    at = spaceEnd(bytes, at);
    if (bytes[at] !== COMMA) return bytes[at] === close ? at + 1 : ~at;
    at = spaceEnd(bytes, at + 1);
  }
}

/** The end of a key, its colon and the space before its value. */
export function keyEnd(bytes: Buffer, start: number): number {
  const end = bytes[start] === QUOTE ? stringEnd(bytes, start) : ~start;
  if (end < 0) return end;
  const colon = spaceEnd(bytes, end);
  return bytes[colon] === COLON ? spaceEnd(bytes, colon + 1) : ~colon;
}

export function spaceEnd(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes[at] === SPACE || bytes[at] === TAB) at++;
  return at;
}

export function stringEnd(bytes: Buffer, start: number): number {
  for (let at = plainEnd(bytes, start + 1); ; at = plainEnd(bytes, at)) {
    if (bytes[at] !== BACKSLASH) return bytes[at] === QUOTE ? at + 1 : ~at;
    if (UNESCAPED[bytes[at + 1]] > 0) at += 2;
    else if (codeUnitAt(bytes, at) >= 0) at += 6;
    else return ~(at + 1);
  }
}

/** The end of a run of unescaped bytes inside a string. */
export function plainEnd(bytes: Buffer, start: number): number {
  let at = start;
  while (IS_PLAIN[bytes[at]] === 1) at++;
  return at;
}

const IS_PLAIN = new Uint8Array(256).map((_, byte) => Number(byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH));

/** What each byte means after a backslash, or 0. */
export const UNESCAPED = new Uint8Array(256);
for (const char of '"\\/bfnrt') UNESCAPED[char.charCodeAt(0)] = JSON.parse(`"\\${char}"`).charCodeAt(0);

/** The UTF-16 unit in an escape such as `\u00e9`, or -1. */
export function codeUnitAt(bytes: Buffer, start: number): number {
  if (bytes[start] !== BACKSLASH || bytes[start + 1] !== LOWER_U) return -1;
  let unit = 0;
  for (let at = start + 2; at < start + 6; at++) {
    const letter = (bytes[at] | 32) - LOWER_A;
    if (isDigit(bytes[at])) unit = unit * 16 + bytes[at] - ZERO;
    else if (letter >= 0 && letter < 6) unit = unit * 16 + 10 + letter;
    else return -1;
  }
  return unit;
}

const LOWER_A = 97;
const LOWER_E = 101;
const LOWER_U = 117;

/** The end of a number, at `limit` or before. */
export function numberEnd(bytes: Buffer, start: number, limit: number): number {
  let at = bytes[start] === MINUS ? start + 1 : start;
  at = at < limit && bytes[at] === ZERO ? at + 1 : digitsEnd(bytes, at, limit);
  if (at >= 0 && at < limit && bytes[at] === DOT) at = digitsEnd(bytes, at + 1, limit);
  if (at < 0 || at === limit || (bytes[at] | 32) !== LOWER_E) return at;
  return digitsEnd(bytes, bytes[at + 1] === MINUS || bytes[at + 1] === PLUS ? at + 2 : at + 1, limit);
}

function digitsEnd(bytes: Buffer, start: number, limit: number): number {
  let at = start;
  while (at < limit && isDigit(bytes[at])) at++;
  return at > start ? at : ~at;
}

const WORDS = ["true", "false", "null"];
const NON_FINITE = ["NaN", "Infinity", "-Infinity"];

function wordEnd(bytes: Buffer, start: number, words: readonly string[]): number {
  for (const word of words) {
    let same = 0;
    while (same < word.length && bytes[start + same] === word.charCodeAt(same)) same++;
    if (same === word.length) return start + same;
  }
  return ~start;
}
