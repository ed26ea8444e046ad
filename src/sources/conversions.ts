import type { Batch } from "../columns/batch.js";
import type { Column } from "../columns/column.js";
import { rowRange } from "../columns/rows.js";
import { hasNanoseconds } from "../columns/text/nanoseconds.js";
import { fits, misfitRows } from "../columns/text/reading.js";
import { TextColumn } from "../columns/text/text-column.js";
import { vectorFrom } from "../columns/vector.js";
import { asError, quoted } from "../errors.js";
import type { Context } from "../stream/context.js";
import { type Block, batchOf } from "../stream/source.js";
import { warnAt } from "../stream/warning.js";
import { categorize } from "../transforms/categorize.js";
import type { ColumnPlan } from "./typing.js";
import type { CellParser } from "./typing-options.js";

/** A cell that breaks its column's declared type, or that its parser refused. */
export interface Misfit {
  readonly row: number;
  readonly column: string;
  readonly reason: string;
}

export interface Checked {
  /** Its misfits are missing. */
  readonly column: Column;
  readonly misfits: readonly Misfit[];
  /** Whether its declared type cut nanoseconds, which is for `reportCut`. */
  readonly isCut?: boolean;
}

/** Holds a column to its declared type, or runs its parser. Any other column stays undecoded. */
export function checkedColumn(column: TextColumn, convert?: ColumnPlan["convert"]): Checked {
  if (typeof convert === "function") return parsed(column, convert);
  const { format } = column;
  if (!format.isDeclared) return { column, misfits: [] };
  const [reading] = format.readings;
  const isCut = reading.cuts === true && hasNanoseconds(column.cells);
  if (column.evidence.ruledOut === 0) return { column, misfits: [], isCut };
  const { cells } = column;
  const rows = misfitRows(cells, reading, format.missing === null);
  const kept = rowRange(0, cells.length);
  for (const row of rows) kept[row] = -1;
  const wanted = `${reading.type === "int" ? "an" : "a"} ${reading.type}${reading.pattern ? ` like ${reading.pattern}` : ""}`;
  const otherZoning = reading.type === "timestamp" && { ...reading, zoned: !reading.zoned };
  const faultOf = (row: number) =>
    otherZoning && fits(cells, row, otherZoning)
      ? `has ${reading.zoned ? "no" : "a"} zone, unlike the other timestamps`
      : `is not ${wanted}`;
  return {
    column: new TextColumn(cells.take(kept), format),
    misfits: rows.map((row) => misfit(column, row, faultOf(row))),
    isCut,
  };
}

export function reportCut(context: Context, file: string | undefined, column: string): void {
  const message = `nanoseconds in column ${quoted(column)} were cut to microseconds. Without --type it is read whole, as text.`;
  warnAt(context, "CUT_NANOSECONDS", message, { file, column });
}

function parsed(column: TextColumn, parse: CellParser): Checked {
  const misfits: Misfit[] = [];
  const values = column.cells.toArray().map((text, row) => {
    try {
      return text === null ? null : parse(String(text));
    } catch (error) {
      misfits.push(misfit(column, row, `was refused by its parser (${asError(error).message})`));
      return null;
    }
  });
  return { column: vectorFrom(values), misfits };
}

function misfit({ cells, format }: TextColumn, row: number, fault: string): Misfit {
  return { row, column: format.name, reason: `${quoted(cells.format(row))} in column ${quoted(format.name)} ${fault}` };
}

/** Makes the named columns categorical. Their levels come from the whole input, which therefore waits in a store. */
export async function* categorized(
  pieces: AsyncIterable<Batch | Block>,
  names: readonly string[],
  context: Context,
): AsyncGenerator<Batch | Block> {
  if (names.length === 0) return yield* pieces;
  const operator = await categorize(names).plan.create(context);
  for await (const piece of pieces) yield* operator.push(batchOf(piece));
  yield* operator.finish?.() ?? [];
}
