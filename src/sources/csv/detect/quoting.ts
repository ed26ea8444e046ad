import { APOSTROPHE, BACKSLASH, CR, LF, QUOTE, SPACE } from "../../../columns/bytes/ascii.js";
import type { Quoting } from "../../../columns/text/grid.js";
import type { Dialect } from "../../../formats/csv/dialect.js";
import { isStandard } from "../../../formats/csv/dialect.js";
import { withScratch } from "../../../kernels/arena.js";
import { call, resultOf } from "../../../kernels/call.js";
import { isLineEnd } from "../../bytes/lines.js";
import type { GivenDialect } from "../settings.js";
import { type Head, isEmpty, isValue, type SampledRecord, share, survey, surveyAll } from "./survey.js";
import { headerIndex } from "./title.js";

/**
 * Completes the dialect of a delimiter: its padding, quotes and escape. RFC 4180 is kept unless another dialect finds
 * fewer bad rows in the head. A dialect is tried only if a quick search finds its bytes, so a clean file tries none.
 */
export function dialectFor(delim: string, head: Head, given: GivenDialect): Dialect {
  const [first, ...others] = quotings(head, given, delim);
  const plain: Dialect = {
    delim,
    quoting: first,
    comment: given.comment ?? null,
    ignoreRepeated: given.ignoreRepeated ?? false,
    trim: given.trim ?? "none",
  };
  const mayBePadded = given.trim === undefined && !delim.includes(" ") && holds(head, `${delim} `);
  const base = mayBePadded ? { ...plain, trim: padding(survey(head, plain)) } : plain;
  const rivals = others.map((quoting): Dialect => ({ ...base, quoting }));
  if (mayBePadded && base.trim === "none" && holds(head, `${delim} "`)) rivals.push({ ...base, trim: "start" });
  if (rivals.length === 0) return base;
  let best = { dialect: base, faults: faults(head, base) };
  for (const dialect of rivals) {
    const isSingle = dialect.quoting?.open === APOSTROPHE && best.dialect.quoting?.open !== APOSTROPHE;
    const winsTies = isSingle && quotesItsText(survey(head, dialect));
    if (best.faults === 0 && !winsTies) continue;
    const count = faults(head, dialect);
    if (count < best.faults || (count === best.faults && winsTies)) best = { dialect, faults: count };
  }
  return best.dialect;
}

/** The ways of quoting that are worth a try, the usual one first. */
function quotings(head: Head, { quotes, escape: given }: GivenDialect, delim: string): (Quoting | null)[] {
  if (quotes === null) return [null];
  const pairs = [quotes ?? { open: QUOTE, close: QUOTE }];
  const singles = quotes === undefined ? fieldsOpenedBy(APOSTROPHE, head, delim) : 0;
  if (singles > 0 && singles > fieldsOpenedBy(QUOTE, head, delim)) pairs.push({ open: APOSTROPHE, close: APOSTROPHE });
  return pairs.flatMap(({ open, close }) => {
    const usual = holds(head, String.fromCharCode(BACKSLASH, close)) ? [close, BACKSLASH] : [close];
    return (given === undefined ? usual : [given]).map((byte) => ({ open, close, escape: byte }));
  });
}

/** About how many fields start with a quote. */
function fieldsOpenedBy(quote: number, { bytes }: Head, delim: string): number {
  const last = Buffer.from(delim).at(-1);
  let count = 0;
  for (let at = bytes.indexOf(quote); at >= 0; at = bytes.indexOf(quote, at + 1)) {
    if (
      at === 0 ||
      isLineEnd(bytes, at - 1) ||
      bytes[at - 1] === last ||
      (bytes[at - 1] === SPACE && bytes[at - 2] === last)
    )
      count++;
  }
  return count;
}

/** Single bytes are searched first: a rare one is far quicker to find than text with a common first byte. */
function holds({ bytes }: Head, text: string): boolean {
  return [...text].every((char) => bytes.includes(char)) && bytes.includes(text);
}

/** Spaces belong to the delimiter if the header and most rows have one beside every delimiter, or else a quote. */
function padding(records: readonly SampledRecord[]): Dialect["trim"] {
  const rows = records.filter(({ cells }) => cells.filter((cell) => !isEmpty(cell)).length > 1);
  const isPadded = (test: (cell: string) => boolean, from: number, to?: number) => {
    const fits = ({ cells }: SampledRecord) =>
      cells.slice(from, to).every((cell) => cell === "" || cell[0] === '"' || test(cell));
    return rows.length > 0 && rows[0].cells.slice(from, to).some(test) && fits(rows[0]) && share(rows, fits) >= 0.6;
  };
  if (!isPadded((cell) => cell.startsWith(" "), 1)) return "none";
  return isPadded((cell) => cell.endsWith(" "), 0, -1) ? "both" : "start";
}

function faults(head: Head, dialect: Dialect): number {
  const first = survey(head, dialect);
  const width = first[headerIndex(first)]?.count;
  if (width !== undefined && isRegular(head, dialect, width)) return 0;
  const records = surveyAll({ ...head, isAll: true }, dialect).slice(0, head.isAll ? undefined : -1);
  return records.filter(({ count, hasStrayQuote }) => hasStrayQuote || count !== width).length;
}

/** Whether the kernel can scan all whole lines of the head, which avoids splitting each in JavaScript. */
function isRegular({ bytes, isAll }: Head, dialect: Dialect, width: number): boolean {
  const size = bytes.lastIndexOf(LF) + 1;
  if (!isStandard(dialect) || size === 0 || (isAll && size < bytes.length) || bytes.includes(CR, size)) return false;
  return withScratch((scratch) => {
    const bounds = scratch.array(Int32Array, (Math.floor(size / width) + 1) * (width + 2));
    const marks = [dialect.delim.charCodeAt(0), dialect.quoting?.open ?? -1];
    call("scanRows", bytes, 0, size, ...marks, width, bounds, 0, 2 ** 30, scratch.bytes(width));
    return resultOf("scanEnd") === size;
  });
}

/**
 * Whether single quotes enclose the header, all the text below it, or a doubled quote. A few `'cells'` are just text.
 */
function quotesItsText(records: readonly SampledRecord[]): boolean {
  const texts = (cells: readonly string[]) =>
    cells.filter((cell) => !isEmpty(cell) && (isQuoted(cell) || !isValue(cell)));
  const isQuoted = (cell: string) => cell.startsWith("'");
  const names = texts(records[0]?.cells ?? []);
  const cells = texts(records.slice(1).flatMap((record) => record.cells));
  const doublesOne = cells.some((cell) => /^'[^']+''.*'$/s.test(cell));
  return doublesOne || (names.length > 0 && names.every(isQuoted)) || (cells.length > 1 && cells.every(isQuoted));
}
