import { CR, LF } from "../../columns/bytes/ascii.js";
import { OPEN_LIST, OPEN_OBJECT, spaceEnd, valueEnd } from "../../columns/bytes/json/syntax.js";
import type { RecordBlock } from "../../stream/blocks/framing.js";
import { MAX_ROW_BYTES } from "../../stream/blocks/framing.js";
import type { Context } from "../../stream/context/context.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import { isLineEnd } from "../bytes/lines.js";
import { repairUtf8 } from "../bytes/text-encoding.js";
import { errorMode } from "../rows/bad-rows.js";
import { columnsOf, type JsonLayout, typingOf } from "./layout.js";
import { lineFramer } from "./line-framer.js";
import type { JsonOptions } from "./options.js";
import { checkedColumns } from "./parse-block.js";
import { ScannedRecords } from "./scan-records.js";

/** Detection looks at this many bytes, however they arrive, or at the first record if that is longer. */
const HEAD_SIZE = 1 << 20;

/** Settles the layout from the head of the input, all of which stays to be read. */
export async function readHead(
  reader: ByteReader,
  isNumbered: boolean,
  options: JsonOptions,
  context: Context,
  isAlone: boolean,
): Promise<JsonLayout> {
  const { head, isAll } = await peekLines(reader, context.settings.headSize);
  const { types, typeMap, infer, dateFormat, pool, concat, sharedOptions, normalizeNames } = options;
  const mode = errorMode(options);
  const bare: JsonLayout = {
    file: reader.file,
    final: isAll && isAlone,
    isLive: reader.hasStalled,
    isNumbered,
    mode,
    keepBadRows: mode === "missing",
    options: {
      types,
      typeMap,
      infer,
      dateFormat,
      pool,
      concat,
      sharedOptions,
      normalizeNames,
      missing: options.missing,
      true: options.true,
      false: options.false,
    },
    columns: [],
  };
  const scan = () =>
    new ScannedRecords(
      { ...head, bytes: repairUtf8(head.bytes)?.bytes ?? head.bytes },
      bare,
      options.limit || Infinity,
    );
  const plansOf = (records: ScannedRecords) => columnsOf(records, bare, "head").map(({ plan }) => plan);
  let plans = plansOf(scan());
  if (mode === "skip" && plans.some(({ shape }) => shape.format.isDeclared)) {
    // Checking empties the rows that will be skipped. A user's parser must not be called for them twice.
    const records = scan();
    const columns = plans.map((plan) => ({ ...plan, convert: undefined }));
    if (checkedColumns(records, { ...bare, columns }).misfits.size > 0) plans = plansOf(records);
  }
  const columns = plans.map((plan) => ({
    ...plan,
    shape: { ...plan.shape, format: context.tracked(plan.shape.format) },
  }));
  const layout = { ...bare, columns, needed: context.settings.needed };
  if (isAll && options.limit === undefined) typingOf(layout).checkNames(layout.columns.map(({ field }) => field.name));
  return layout;
}

async function peekLines(reader: ByteReader, headSize = HEAD_SIZE): Promise<{ head: RecordBlock; isAll: boolean }> {
  for (let size = headSize; ; size *= 2) {
    const peeked = await reader.peek(size, hasWholeLine);
    const isAll = reader.endsWithin(size);
    const bytes =
      isAll && !isLineEnd(peeked, Math.max(peeked.length - 1, 0)) ? Buffer.concat([peeked, Buffer.of(LF)]) : peeked;
    const { end, lines } = lineFramer()(bytes, true);
    if (end > 0 || isAll || size >= MAX_ROW_BYTES)
      return { head: { bytes: bytes.subarray(0, end), line: 1, lines }, isAll };
  }
}

function hasWholeLine(bytes: Buffer): boolean {
  return (
    Math.max(bytes.lastIndexOf(LF), bytes.lastIndexOf(CR)) > bytes.indexOf(OPEN_OBJECT) && bytes.includes(OPEN_OBJECT)
  );
}

/**
 * Whether input is JSON Lines. The two formats are often given each other's name, so the first lines count for more.
 * In a document, the first line is a whole object only if another document follows; any line of JSON Lines may be bad.
 */
export async function holdsLines(reader: ByteReader, named: "json" | "jsonl"): Promise<boolean> {
  const bytes = await reader.peek(HEAD_SIZE, (seen) => seen.includes(LF) || seen[0] === OPEN_LIST);
  const text = bytes.toString("latin1").trimStart();
  if (named === "jsonl") return !/^(\[\s*\{|\[\s*\]\s*$|\{[\r\n]+[ \t]+")/.test(text);
  const [first, second] = text.split(/[\r\n]\s*/, 2);
  if (first.startsWith("[")) return false;
  const isWhole = (line: string) => {
    const record = Buffer.from(line.replace(/^\p{Cc}/u, ""), "latin1");
    const end = record[0] === OPEN_OBJECT ? valueEnd(record, 0, 0) : -1;
    return end > 0 && isLineEnd(record, spaceEnd(record, end));
  };
  if (!second) return isWhole(first) && !reader.hasEnded;
  return isWhole(first) ? second.trimEnd() !== "{" : isWhole(second) && !/[[:,]\s*$/.test(first);
}
