export const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const QUOTE = 34;
export const COMMA = 44;
export const MINUS = 45;
export const DOT = 46;
export const ZERO = 48;
export const COLON = 58;
export const BACKSLASH = 92;

/** A word whose eight bytes are all the digit 0. */
export const ZEROS: u64 = u64(0x30303030) * u64(0x100000001);

export function isDigit(byte: i32): bool {
  return u32(byte - ZERO) < 10;
}

/** Whether a byte of UTF-8 is not the first of its character. */
export function isContinuation(byte: i32): bool {
  return (byte & 0xc0) === 0x80;
}

// The words `null`, `true` and `fals`, as little-endian numbers.
export const NULL_WORD: u32 = 0x6c6c756e;
export const TRUE_WORD: u32 = 0x65757274;
export const FALSE_START: u32 = 0x736c6166;
