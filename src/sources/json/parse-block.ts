import { rowsWhere } from "../../columns/arrays/rows.js";
import { Batch } from "../../columns/batch/batch.js";
import { isNeeded } from "../../columns/batch/needed-columns.js";
import { TextColumn } from "../../columns/text/text-column.js";
import type { Column } from "../../columns/vectors/column.js";
import { UnreadColumn } from "../../columns/vectors/unread-column.js";
import { advise } from "../../errors/advice.js";
import { WeirError } from "../../errors/weir-error.js";
import type { RecordBlock } from "../../stream/blocks/framing.js";
import type { Parsed } from "../../stream/blocks/source-plan.js";
import { lineEnd } from "../bytes/lines.js";
import { repairUtf8 } from "../bytes/text-encoding.js";
import type { BadRow } from "../rows/bad-rows.js";
import { checkedColumn } from "../rows/conversions.js";
import { columnOf } from "./columns.js";
import { faultError, faultReason } from "./faults.js";
import { columnsOf, type JsonLayout, tooManyKeys } from "./layout.js";
import type { Path } from "./scan-known.js";
import { ScannedRecords } from "./scan-records.js";

/** A block of records, one on each line, and all that is needed to parse it. */
export interface JsonTask extends RecordBlock {
  readonly format: "json";
  readonly layout: JsonLayout;
}

export interface JsonNotes {
  readonly bad: readonly BadRow[];
  /** The columns that the head did not have. */
  readonly lateNames: readonly string[];
  /** The columns whose declared type cut nanoseconds. */
  readonly cutNames: readonly string[];
  /** The first key that occurred twice in one object. */
  readonly repeated: { readonly name: string; readonly line: number } | undefined;
  /** The first line that was not UTF-8. */
  readonly repairedLine: number | undefined;
}

/** Keys that come after the head can make a block this much wider than it was cut for. */
const MAX_CELLS = 1 << 25;

/** Scans a block into a batch whose columns, lists aside, are not decoded yet. */
export function parseJsonBlock(task: JsonTask): Parsed<JsonNotes> {
  const { layout } = task;
  const repaired = repairUtf8(task.bytes);
  const records = new ScannedRecords(
    { ...task, bytes: repaired?.bytes ?? task.bytes },
    layout,
    Infinity,
    pathsOf(layout),
  );
  const { length, lines, repeated } = records;
  const { batch, misfits, cutNames } = checkedColumns(records, layout);
  const isSkipping = layout.mode === "skip" && misfits.size > 0;
  return {
    batch: isSkipping ? batch.take(rowsWhere(length, (row) => !misfits.has(row))) : batch,
    notes: {
      bad: badRows(records, misfits, layout),
      lateNames: batch.names.slice(layout.columns.length),
      cutNames,
      repeated: repeated && { name: repeated.key.path.join("."), line: lines[repeated.row] },
      repairedLine: repaired && task.line + repaired.lines,
    },
  };
}

const paths = new WeakMap<JsonLayout, readonly Path[]>();

/** The values of a column that has a declared type or a parser are read even if no stage needs them, as they may be bad. */
function pathsOf(layout: JsonLayout): readonly Path[] {
  const needed = layout.needed ? new Set(layout.needed) : "all";
  const known =
    paths.get(layout) ??
    layout.columns.map(({ path, field, shape, convert }) => ({
      path,
      isUnread: !isNeeded(field.name, needed) && !shape.format.isDeclared && typeof convert !== "function",
    }));
  paths.set(layout, known);
  return known;
}

/** The rows, with the values that break a declared type. Rows that are to be skipped for that are emptied in `records`. */
export function checkedColumns(
  records: ScannedRecords,
  layout: JsonLayout,
): { batch: Batch; misfits: Misfits; cutNames: string[] } {
  const { length, lines } = records;
  const planned = columnsOf(records, layout, "block");
  if (planned.length * length > MAX_CELLS) throw tooManyKeys(layout, lines[0]);

  const misfits: Misfits = new Map();
  const cutNames: string[] = [];
  const checked = planned.map(({ plan: { field, shape, convert }, found }): Column | undefined => {
    if (!shape.format.isDeclared && typeof convert !== "function") return undefined;
    const column = columnOf(found, length, shape);
    if (!(column instanceof TextColumn)) return column;
    const checked = checkedColumn(column, convert);
    for (const { row, reason } of checked.misfits)
      if (!misfits.has(row)) misfits.set(row, { reason, column: field.name });
    if (checked.isCut) cutNames.push(field.name);
    return checked.column;
  });
  // Rows that will be skipped must not affect the types of the other columns.
  if (layout.mode === "skip" && misfits.size > 0) {
    for (const [index, { found }] of planned.entries())
      if (!checked[index]) found.cells.empty((cell) => misfits.has(found.cells.rows[cell]));
  }
  const needed = layout.needed ? new Set(layout.needed) : "all";
  const columns = planned.map(({ plan, found }, index) => {
    const isRead = isNeeded(plan.field.name, needed);
    return checked[index] ?? (isRead ? columnOf(found, length, plan.shape) : new UnreadColumn(length));
  });
  return {
    batch: new Batch(
      planned.map(({ plan }) => plan.field),
      columns,
      length,
    ),
    misfits,
    cutNames,
  };
}

/** For each row with a value that breaks its column's declared type, the first such. */
type Misfits = Map<number, { readonly reason: string; readonly column: string }>;

/** The bad rows in order. Where they are errors, the first is thrown. */
function badRows(
  { bytes, faults, lines, starts }: ScannedRecords,
  misfits: Misfits,
  { file, mode }: JsonLayout,
): BadRow[] {
  const bad = [
    ...faults.map((fault) => ({ ...fault, fault, reason: undefined, column: undefined })),
    ...[...misfits].map(([row, misfit]) => ({ ...misfit, fault: undefined, line: lines[row], start: starts[row] })),
  ].sort((a, b) => a.start - b.start);
  return bad.map(({ fault, reason, column, line, start }) => {
    if (mode !== "error") {
      return {
        line,
        reason: fault ? faultReason(bytes, fault) : reason,
        text: bytes.toString("utf8", start, lineEnd(bytes, start)),
      };
    }
    if (fault) throw faultError(bytes, fault, file);
    throw new WeirError(
      "BAD_VALUE",
      `${reason}. Use ${advise("onError", "missing")} or ${advise("onError", "skip")}.`,
      { file, line, column },
    );
  });
}
