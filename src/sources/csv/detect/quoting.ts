import type { Quoting } from "../../../columns/text/grid.js";
import { APOSTROPHE, BACKSLASH, QUOTE } from "../../../columns/types/ascii.js";
import type { Dialect } from "../dialect.js";
import type { GivenDialect } from "../settings.js";
import { type Head, isEmpty, isValue, type Sighting, share, survey } from "./survey.js";
import { headerIndex } from "./title.js";

/**
 * Completes the dialect of a delimiter: its padding, quotes and escape. RFC 4180 stands unless another reading of the
 * head has fewer bad rows, and one is tried only if a quick search finds its bytes, so a clean file pays for none.
 */
export function dialectFor(delim: string, head: Head, given: GivenDialect): Dialect {
  // A search for one rare byte is far quicker than one for text that starts with a common byte.
  const has = (text: string) => [...text].every((char) => head.bytes.includes(char)) && head.bytes.includes(text);
  const [first, ...others] = quotings(given, has, delim);
  const plain: Dialect = {
    delim,
    quoting: first,
    comment: given.comment ?? null,
    ignoreRepeated: given.ignoreRepeated ?? false,
    trim: given.trim ?? "none",
  };
  const mayBePadded = given.trim === undefined && !delim.includes(" ") && has(`${delim} `);
  const base = mayBePadded ? { ...plain, trim: padding(survey(head, plain)) } : plain;
  const rivals = others.map((quoting): Dialect => ({ ...base, quoting }));
  if (mayBePadded && base.trim === "none" && has(`${delim} "`)) rivals.push({ ...base, trim: "start" });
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
function quotings(
  { quotes, escape: given }: GivenDialect,
  has: (text: string) => boolean,
  delim: string,
): (Quoting | null)[] {
  if (quotes === null) return [null];
  const pairs = [quotes ?? { open: QUOTE, close: QUOTE }];
  if (
    quotes === undefined &&
    (has(`'${delim}`) || has(`${delim}'`) || has(`${delim} '`) || has("'\n'") || has("'\r\n'"))
  ) {
    pairs.push({ open: APOSTROPHE, close: APOSTROPHE });
  }
  return pairs.flatMap(({ open, close }) => {
    const escapes =
      given !== undefined ? [given] : has(String.fromCharCode(BACKSLASH, close)) ? [close, BACKSLASH] : [close];
    return escapes.map((byte) => ({ open, close, escape: byte }));
  });
}

/** Spaces belong to the delimiter if the header and most rows have one beside every delimiter. */
function padding(records: readonly Sighting[]): Dialect["trim"] {
  const rows = records.filter(({ cells }) => cells.filter((cell) => !isEmpty(cell)).length > 1);
  const holds = (test: (cells: readonly string[]) => boolean) =>
    rows.length > 0 && test(rows[0].cells) && share(rows, ({ cells }) => test(cells)) >= 0.6;
  if (!holds((cells) => cells.slice(1).every((cell) => cell === "" || cell.startsWith(" ")))) return "none";
  return holds((cells) => cells.slice(0, -1).every((cell) => cell === "" || cell.endsWith(" "))) ? "both" : "start";
}

function faults(head: Head, dialect: Dialect): number {
  const records = survey({ ...head, isAll: true }, dialect, Infinity, 0).slice(0, head.isAll ? undefined : -1);
  const width = records[headerIndex(survey(head, dialect))]?.count;
  return records.filter(({ count, hasStrayQuote }) => hasStrayQuote || count !== width).length;
}

/** Whether the header, or else all the text below it, stands in single quotes. A few such cells are just text. */
function quotesItsText(records: readonly Sighting[]): boolean {
  const texts = (cells: readonly string[]) =>
    cells.filter((cell) => !isEmpty(cell) && (isQuoted(cell) || !isValue(cell)));
  const isQuoted = (cell: string) => cell.startsWith("'");
  const names = texts(records[0]?.cells ?? []);
  const cells = texts(records.slice(1).flatMap((record) => record.cells));
  return (names.length > 0 && names.every(isQuoted)) || (cells.length > 1 && cells.every(isQuoted));
}
