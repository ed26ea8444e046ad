// Finds the records and fields of CSV with a one-byte delimiter and doubled quotes.
//
// Text is read in chunks of 64 bytes, and each kind of byte becomes a mask with one bit for each. A prefix XOR over the
// quotes says which bytes are inside quotes. That holds only while every quote opens or closes a field, so any other
// quote ends the scan at the start of its row, and the caller's careful splitter takes that row.
import { CR, LF } from "./ascii";
import { byteAt, equalMask64 } from "./memory";

/** Where the latest call stopped, which is the start of a record, and the line ends that it passed on the way. */
export let scanEnd = 0;
export let scanLines = 0;

// What `classify` found in the latest chunk. Only the bits before the first stray quote, and the end, are set.
/** Delimiters and line ends outside quotes. Of a CRLF, only the CR is a line end. */
let fieldEnds: u64 = 0;
/** All line ends, inside quotes too. */
let lineEnds: u64 = 0;
/** The quotes that start a field. */
let openings: u64 = 0;
let isLastChunk = false;

// What the last byte of the chunk before was, each in bit 0, but for `inQuotes`, which is all bits or none.
let inQuotes: u64 = 0;
let afterCr: u64 = 0;
let afterSeparator: u64 = 0;
let afterClosingQuote: u64 = 0;

/**
 * Fills in the bounds of a grid for as long as rows are regular: not blank, `width` fields, and every quote closed
 * properly. The first is on `line`, and the last is the one that reaches `maxLines`. It sets a byte of `quoted` for each field
 * that starts with a quote. It returns the number of rows, and needs room for one more.
 */
export function scanRows(
  text: usize,
  from: i32,
  size: i32,
  delim: i32,
  quote: i32,
  width: i32,
  bounds: usize,
  line: i32,
  maxLines: i32,
  quoted: usize,
): i32 {
  startAtRecord();
  let start = from;
  let rows = 0;
  let rowLine = 0;
  let chunkLine = 0;
  let slot = bounds;
  let lastSlot = slot + width * 4;
  store<i32>(slot, start - 1);
  for (let base = from; !isLastChunk; base += 64) {
    classify(text + base, size - base, delim, quote);
    const breaks = lineEnds;
    let ends = fieldEnds;
    // The fields of a row that lie in this chunk are stored with no test, and counted afterwards.
    for (let rowEnds = ends & breaks; ; rowEnds &= rowEnds - 1) {
      const own = ends & (rowEnds ^ (rowEnds - 1));
      const count = usize(popcnt(own));
      if (slot + count * 4 > lastSlot) {
        isLastChunk = true;
        break;
      }
      if (openings !== 0) markQuoted(quoted + width - ((lastSlot - slot) >> 2), own, rowEnds ^ (rowEnds - 1));
      storeOffsets(slot + 4, own, base);
      slot += count * 4;
      if (rowEnds === 0) break;
      ends ^= own;
      const end = base + i32(ctz(rowEnds));
      if (slot !== lastSlot || end === start) {
        isLastChunk = true;
        break;
      }
      store<i32>(slot, line + rowLine, 4);
      rows++;
      rowLine = chunkLine + i32(popcnt(breaks & (rowEnds ^ (rowEnds - 1))));
      start = afterLineEnd(text, end, size);
      slot += 8;
      lastSlot = slot + width * 4;
      store<i32>(slot, start - 1);
      if (rowLine >= maxLines) {
        isLastChunk = true;
        break;
      }
    }
    chunkLine += i32(popcnt(breaks));
  }
  scanEnd = start;
  scanLines = rowLine;
  return rows;
}

/** Stores the offset of each set bit. Six go at a time, whether there are that many or not, which spares most branches. */
function storeOffsets(to: usize, mask: u64, base: i32): void {
  let bits = mask;
  let slot = to;
  do {
    bits = storeLowest(slot, bits, base);
    bits = storeLowest(slot + 4, bits, base);
    bits = storeLowest(slot + 8, bits, base);
    bits = storeLowest(slot + 12, bits, base);
    bits = storeLowest(slot + 16, bits, base);
    bits = storeLowest(slot + 20, bits, base);
    slot += 24;
  } while (bits !== 0);
}

function storeLowest(slot: usize, bits: u64, base: i32): u64 {
  store<i32>(slot, base + i32(ctz(bits)));
  return bits & (bits - 1);
}

/** Passes whole records, until `maxLines` line ends are behind it or something needs care: a stray quote, or the end. */
export function passRecords(text: usize, from: i32, size: i32, delim: i32, quote: i32, maxLines: i32): void {
  startAtRecord();
  let end = from - 1;
  let lines = 0;
  let chunkLine = 0;
  // A last CR may be the first half of a CRLF.
  const known = byteAt(text + size - 1) === CR ? size - 1 : size;
  for (let base = from; !isLastChunk && lines < maxLines; base += 64) {
    classify(text + base, known - base, delim, quote);
    const breaks = lineEnds;
    let rowEnds = breaks & fieldEnds;
    if (chunkLine + 64 < maxLines) {
      // Far from the limit, only the chunk's last record matters.
      const unused = clz(rowEnds);
      end = select<i32>(base + 63 - i32(unused), end, rowEnds !== 0);
      lines = select<i32>(chunkLine + i32(popcnt(breaks << unused)), lines, rowEnds !== 0);
    } else {
      for (; rowEnds !== 0 && lines < maxLines; rowEnds &= rowEnds - 1) {
        end = base + i32(ctz(rowEnds));
        lines = chunkLine + i32(popcnt(breaks & (rowEnds ^ (rowEnds - 1))));
      }
    }
    chunkLine += i32(popcnt(breaks));
  }
  scanEnd = lines === 0 ? from : afterLineEnd(text, end, size);
  scanLines = lines;
}

/** Uses up the openings within `span`, a row's part of the chunk, whose fields stop at `ends` and have marks from `marks` on. */
function markQuoted(marks: usize, ends: u64, span: u64): void {
  for (let left = openings & span; left !== 0; left &= left - 1)
    store<u8>(marks + usize(popcnt(ends & (left ^ (left - 1)))), 1);
  openings &= ~span;
}

function startAtRecord(): void {
  isLastChunk = false;
  inQuotes = afterCr = afterClosingQuote = 0;
  afterSeparator = 1;
}

function afterLineEnd(text: usize, end: i32, size: i32): i32 {
  return end + 1 + (i32(load<u16>(text + end, 0, 1) === ((LF << 8) | CR)) & i32(end + 1 < size));
}

/** Looks at the next 64 bytes, of which `left` belong to the text. */
function classify(chunk: usize, left: i32, delim: i32, quote: i32): void {
  const delims = equalMask64(chunk, delim);
  const feeds = equalMask64(chunk, LF);
  const returns = equalMask64(chunk, CR);
  const separators = delims | feeds | returns;
  let stops: u64 = left < 64 ? u64(1) << left : 0;
  const quotes = quote < 0 ? 0 : equalMask64(chunk, quote) & (stops - 1);
  let inside: u64 = 0;
  openings = 0;
  if ((quotes | inQuotes | afterClosingQuote) !== 0) {
    inside = prefixXor(quotes) ^ inQuotes;
    const closing = quotes & ~inside;
    const afterClosing = (closing << 1) | afterClosingQuote;
    // A quote opens at the start of a field, or is the second of a pair; it closes before a separator or its pair.
    stops |= quotes & inside & ~((separators << 1) | afterSeparator | afterClosing);
    stops |= afterClosing & ~(separators | quotes);
    inQuotes = u64(i64(inside) >> 63);
    afterClosingQuote = closing >> 63;
    openings = quotes & inside & ~afterClosing;
  }
  const beforeStop = (stops - 1) & ~stops;
  lineEnds = (returns | (feeds & ~((returns << 1) | afterCr))) & beforeStop;
  fieldEnds = (delims | lineEnds) & ~inside & beforeStop;
  isLastChunk = stops !== 0;
  afterCr = returns >> 63;
  afterSeparator = separators >> 63;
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
