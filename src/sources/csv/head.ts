import { rowsWhere } from "../../columns/arrays/rows.js";
import { COMMA, LF } from "../../columns/bytes/ascii.js";
import { withPoolRules } from "../../columns/dictionary/pool-policy.js";
import { type Grid, GridRows } from "../../columns/text/grid.js";
import { copyRecords } from "../../columns/text/grid-copy.js";
import { TextColumn } from "../../columns/text/text-column.js";
import { detectMarks } from "../../inference/number-marks.js";
import { type ColumnPlan, Typing } from "../../inference/typing.js";
import { wordsOf } from "../../inference/typing-options.js";
import { Arena } from "../../kernels/arena.js";
import type { RecordBlock } from "../../stream/blocks/framing.js";
import { isLineEnd } from "../bytes/lines.js";
import { repairUtf8 } from "../bytes/text-encoding.js";
import { checkedColumn } from "../rows/conversions.js";
import { cutRecords, Footer } from "./cut-records.js";
import type { Head } from "./detect/survey.js";
import { csvFramer } from "./framer.js";
import { reportBlankLines, reportGuess, reportLedgerNumbers } from "./head-warnings.js";
import { type CsvInput, readHeader } from "./header.js";
import type { CsvLayout } from "./layout.js";
import { type ScanRules, scanBlock } from "./scan-block.js";

/** Settles the layout from the head of the input, and leaves the cursor at the first row of data. */
export async function readHead(input: CsvInput, isAlone: boolean): Promise<{ layout: CsvLayout; plans: ColumnPlan[] }> {
  const header = await readHeader(input);
  const head = await input.cursor.peekLines(1, input.context.settings.headSize);
  const arena = new Arena("block");
  try {
    return settle(input, header, head, arena, isAlone);
  } finally {
    arena.release();
  }
}

function settle(
  input: CsvInput,
  { dialect, names }: Awaited<ReturnType<typeof readHeader>>,
  head: Head,
  arena: Arena,
  isAlone: boolean,
): { layout: CsvLayout; plans: ColumnPlan[] } {
  const { cursor, options, settings, context } = input;
  const { file } = cursor.reader;
  const rules: ScanRules = {
    dialect,
    width: names.length,
    keepEmptyRows: options.keepEmptyRows ?? false,
    keepBadRows: settings.onError === "missing",
    missing: wordsOf("missing", options.missing),
  };
  const { records, isAll, isRegular } = headRecords(head, input, rules, arena);
  if (isRegular) reportBlankLines(records, input);
  const typing = new Typing(options, { file, final: isAll && isAlone, isLive: cursor.reader.hasStalled });
  const pool = typing.checkNames(names, context);
  let plans = planColumns(records, names, typing, input, dialect.delim);
  if (settings.onError === "skip") {
    // Rows that will be skipped must not affect the types of the other columns.
    const columns = plans.flatMap(({ format }, index) =>
      format.isDeclared ? [new TextColumn({ records, index }, format)] : [],
    );
    const bad = new Set(columns.flatMap((column) => checkedColumn(column).misfits.map(({ row }) => row)));
    const good = records.take(rowsWhere(records.length, (row) => !bad.has(row)));
    if (bad.size > 0) plans = planColumns(good, names, typing, input, dialect.delim);
  }
  plans = plans.map((plan) => ({ ...plan, format: context.tracked(plan.format) }));
  const fields = withPoolRules(
    names.map((name) => ({ name })),
    pool,
  );
  const { onError, engine } = settings;
  return { layout: { ...rules, file, fields, formats: plans.map(({ format }) => format), onError, engine }, plans };
}

/** Short rows under a very wide header would fill far more cells than the head has bytes. */
const MOST_CELLS = 1 << 22;

interface HeadRecords {
  readonly records: GridRows;
  /** Whether they are all that will be read. */
  readonly isAll: boolean;
  /** Whether no row was bad or short. */
  readonly isRegular: boolean;
}

/** The rows of data in the head. */
function headRecords(head: Head, { cursor, settings }: CsvInput, rules: ScanRules, arena: Arena): HeadRecords {
  const isOpen = head.isAll && head.bytes.length > 0 && !isLineEnd(head.bytes, head.bytes.length - 1);
  const bytes = arena.copy(isOpen ? Buffer.concat([head.bytes, Buffer.of(LF)]) : head.bytes);
  const frame = csvFramer(rules.dialect, rules.width);
  const footer = new Footer(settings.footerSkip, rules);
  const blocks: RecordBlock[] = [];
  let at = 0;
  for (let line = cursor.line; at < bytes.length && (line - cursor.line) * rules.width < MOST_CELLS; ) {
    const { end, lines, scanned } = frame(bytes.subarray(at), head.isAll);
    if (end === 0) break;
    const own = bytes.subarray(at, at + end);
    const repaired = repairUtf8(own)?.bytes;
    blocks.push(...footer.push(repaired ? { bytes: repaired, line, lines } : { bytes: own, line, lines, scanned }));
    at += end;
    line += lines;
  }
  blocks.push(...footer.finish());
  const parts: Grid[] = [];
  let isRegular = true;
  let left = settings.limit;
  for (const block of blocks) {
    const { grid, odd } = scanBlock(left < block.lines ? cutRecords(block, left, rules)[0] : block, rules);
    parts.push(grid);
    left -= grid.length;
    isRegular &&= odd.length === 0;
  }
  const isWhole = head.isAll && at === bytes.length && (settings.limit === Infinity || settings.onError === "error");
  return { records: joined(parts, rules, arena), isAll: isWhole, isRegular };
}

function joined(parts: readonly Grid[], rules: ScanRules, arena: Arena): GridRows {
  if (parts.length === 1) return new GridRows(parts[0]);
  const copy =
    parts.length === 0
      ? undefined
      : copyRecords(
          parts.map((grid) => new GridRows(grid)),
          arena,
        );
  return new GridRows(copy ?? scanBlock({ bytes: Buffer.alloc(0), line: 1, lines: 0 }, rules).grid);
}

function planColumns(
  records: GridRows,
  names: readonly string[],
  typing: Typing,
  input: CsvInput,
  delim: string,
): ColumnPlan[] {
  const { bytes, delimiter, quotedFields } = records.grid;
  const cells = names.map((_, index) => records.field(index));
  const lineOf = (row: number) => records.lineOf(row);
  const hasNoComma = delim !== ";" && ((delimiter === COMMA && !quotedFields.includes(1)) || !bytes.includes(COMMA));
  const detected = hasNoComma ? [] : detectMarks(cells, delim);
  const plans = names.map((name, index) =>
    typing.column(name, index, { cells: cells[index], lineOf }, detected[index]?.marks),
  );
  const { decimal, groupMark } = input.options;
  if (decimal === undefined && groupMark === undefined) reportGuess(records, plans, detected, input);
  reportLedgerNumbers(plans, input);
  return plans;
}
