// The CSV scanner in AssemblyScript, for WebAssembly SIMD. src/sources/csv/scanner.ts states what each entry point does.
//
// Text is read in chunks of 64 bytes, and each kind of byte becomes a mask with one bit for each. A prefix XOR over the
// quotes says which bytes are inside quotes. That holds only while every quote opens or closes a field, so any other
// quote ends the scan at the start of its row, and the careful splitter takes that row.

const LF: u8 = 10;
const CR: u8 = 13;

/** Where the caller may put the text. It follows it with 64 bytes of slack. */
export const TEXT: i32 = 1024;

/** The results of the latest call. */
export let at: i32 = 0;
export let row: i32 = 0;
export let line: i32 = 0;
export let sawQuote: bool = false;

// What `classify` found in the latest chunk. Only the bits before the first stray quote, and the end, are set.
/** Delimiters and line ends outside quotes. Of a CRLF, only the CR is a line end. */
let fieldEnds: u64 = 0;
/** All line ends, inside quotes too. */
let lineEnds: u64 = 0;
let isLastChunk: bool = false;

// What the last byte of the chunk before was, each in bit 0, but for `inQuotes`, which is all bits or none.
let inQuotes: u64 = 0;
let afterCr: u64 = 0;
let afterSeparator: u64 = 0;
let afterClosingQuote: u64 = 0;

export function scanRows(from: i32, length: i32, delim: i32, quote: i32, width: i32, bounds: i32, lines: i32): void {
  startAtRecord();
  let start = from;
  let rows = 0;
  let rowLine = 0;
  let chunkLine = 0;
  let slot = bounds;
  let lastSlot = slot + width * 4;
  store<i32>(slot, start - 1);
  for (let base = from; !isLastChunk; base += 64) {
    inline.always(classify(base, length, delim, quote));
    const breaks = lineEnds;
    for (let ends = fieldEnds; ends !== 0; ends &= ends - 1) {
      const bit = ctz(ends);
      const end = base + i32(bit);
      const endsRow = ((breaks >> bit) & 1) !== 0;
      slot += 4;
      store<i32>(slot, end);
      if (!endsRow && slot !== lastSlot) continue;
      if (!endsRow || slot !== lastSlot || end === start) {
        isLastChunk = true;
        break;
      }
      store<i32>(lines + rows++ * 4, rowLine);
      rowLine = chunkLine + i32(popcnt(breaks << (63 - bit)));
      start = inline.always(afterLineEnd(end));
      slot += 4;
      lastSlot = slot + width * 4;
      store<i32>(slot, start - 1);
    }
    chunkLine += i32(popcnt(breaks));
  }
  at = start;
  row = rows;
  line = rowLine;
}

export function passRecords(from: i32, length: i32, delim: i32, quote: i32, maxLines: i32): void {
  startAtRecord();
  let end = from - 1;
  let lines = 0;
  let chunkLine = 0;
  // A last CR may be the first half of a CRLF.
  const known = load<u8>(TEXT + length - 1) === CR ? length - 1 : length;
  for (let base = from; !isLastChunk && lines < maxLines; base += 64) {
    inline.always(classify(base, known, delim, quote));
    const breaks = lineEnds;
    let rowEnds = breaks & fieldEnds;
    // Far from the limit, only the chunk's last record matters.
    if (chunkLine + 64 < maxLines && rowEnds !== 0) rowEnds = u64(1) << (63 - clz(rowEnds));
    for (; rowEnds !== 0 && lines < maxLines; rowEnds &= rowEnds - 1) {
      const bit = ctz(rowEnds);
      end = base + i32(bit);
      lines = chunkLine + i32(popcnt(breaks << (63 - bit)));
    }
    chunkLine += i32(popcnt(breaks));
  }
  at = lines === 0 ? from : afterLineEnd(end);
  line = lines;
}

function startAtRecord(): void {
  sawQuote = isLastChunk = false;
  inQuotes = afterCr = afterClosingQuote = 0;
  afterSeparator = 1;
}

function afterLineEnd(end: i32): i32 {
  return end + (load<u16>(TEXT + end) === ((u16(LF) << 8) | CR) ? 2 : 1);
}

function classify(base: i32, length: i32, delim: i32, quote: i32): void {
  const a = v128.load(TEXT + base);
  const b = v128.load(TEXT + base, 16);
  const c = v128.load(TEXT + base, 32);
  const d = v128.load(TEXT + base, 48);
  const delims = inline.always(maskOf(a, b, c, d, u8(delim)));
  const feeds = inline.always(maskOf(a, b, c, d, LF));
  const returns = inline.always(maskOf(a, b, c, d, CR));
  const separators = delims | feeds | returns;
  let stops: u64 = length - base < 64 ? u64(1) << (length - base) : 0;
  let quotes = quote < 0 ? 0 : inline.always(maskOf(a, b, c, d, u8(quote)));
  quotes &= stops - 1;
  let inside: u64 = 0;
  if ((quotes | inQuotes | afterClosingQuote) !== 0) {
    inside = prefixXor(quotes) ^ inQuotes;
    const closing = quotes & ~inside;
    const afterClosing = (closing << 1) | afterClosingQuote;
    // A quote opens at the start of a field, or is the second of a pair; it closes before a separator or its pair.
    stops |= quotes & inside & ~((separators << 1) | afterSeparator | afterClosing);
    stops |= afterClosing & ~(separators | quotes);
    inQuotes = u64(i64(inside) >> 63);
    afterClosingQuote = closing >> 63;
    sawQuote = true;
  }
  const beforeStop = (stops - 1) & ~stops;
  lineEnds = (returns | (feeds & ~((returns << 1) | afterCr))) & beforeStop;
  fieldEnds = (delims | lineEnds) & ~inside & beforeStop;
  isLastChunk = stops !== 0;
  afterCr = returns >> 63;
  afterSeparator = separators >> 63;
}

/** One bit for each of 64 bytes, set where it equals `byte`. */
function maskOf(a: v128, b: v128, c: v128, d: v128, byte: u8): u64 {
  const wanted = i8x16.splat(byte);
  const low = i8x16.bitmask(i8x16.eq(a, wanted)) | (i8x16.bitmask(i8x16.eq(b, wanted)) << 16);
  const high = i8x16.bitmask(i8x16.eq(c, wanted)) | (i8x16.bitmask(i8x16.eq(d, wanted)) << 16);
  return u64(u32(low)) | (u64(high) << 32);
}

/** Each bit becomes the XOR of itself and all the lower ones. */
function prefixXor(bits: u64): u64 {
  let sum = bits ^ (bits << 1);
  sum ^= sum << 2;
  sum ^= sum << 4;
  sum ^= sum << 8;
  sum ^= sum << 16;
  return sum ^ (sum << 32);
}
