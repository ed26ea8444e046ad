import { rowRange } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { isSchemaless } from "../../columns/batch/batch.js";
import { fits, misfitRows } from "../../columns/text/candidate-parser.js";
import { TextColumn } from "../../columns/text/text-column.js";
import { hasNanoseconds } from "../../columns/types/calendar/nanoseconds.js";
import type { Column } from "../../columns/vectors/column.js";
import { vectorFrom } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import { warnAt } from "../../errors/warning.js";
import { asError, quoted } from "../../errors/weir-error.js";
import type { ColumnPlan } from "../../inference/typing.js";
import type { CellParser } from "../../inference/typing-options.js";
import type { Block } from "../../stream/blocks/source-plan.js";
import { batchOf } from "../../stream/blocks/source-plan.js";
import type { Context } from "../../stream/context/context.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { withStoredLevels } from "../../stream/spill/stored-levels.js";

/** A cell that breaks its column's declared type, or that its parser refused. */
export interface Misfit {
  readonly row: number;
  readonly column: string;
  readonly reason: string;
}

export interface Checked {
  /** The column, with its misfits made missing. */
  readonly column: Column;
  readonly misfits: readonly Misfit[];
  /** Whether the declared type truncated nanoseconds, which `reportCut` warns of. */
  readonly isCut?: boolean;
}

/** Checks a column against its declared type, or runs its parser. Any other column stays undecoded. */
export function checkedColumn(column: TextColumn, convert?: ColumnPlan["convert"]): Checked {
  if (typeof convert === "function") return parsed(column, convert);
  const { format } = column;
  if (!format.isDeclared) return { column, misfits: [] };
  const [parser] = format.parsers;
  const isCut = parser.cuts === true && hasNanoseconds(column.cells);
  if (column.inference.ruledOut === 0) return { column, misfits: [], isCut };
  const { cells } = column;
  const rows = misfitRows(cells, parser, format.missing === null);
  const kept = rowRange(0, cells.length);
  for (const row of rows) kept[row] = -1;
  const wanted = `${parser.type === "int" ? "an" : "a"} ${parser.type}${parser.pattern ? ` like ${parser.pattern}` : ""}`;
  const otherZoning = parser.type === "timestamp" && { ...parser, zoned: !parser.zoned };
  const faultOf = (row: number) =>
    otherZoning && fits(cells, row, otherZoning)
      ? `has ${parser.zoned ? "no" : "a"} zone, unlike the other timestamps`
      : `is not ${wanted}`;
  return {
    column: new TextColumn(cells.take(kept), format),
    misfits: rows.map((row) => misfit(column, row, faultOf(row))),
    isCut,
  };
}

export function reportCut(context: Context, file: string | undefined, column: string): void {
  const message = `nanoseconds in column ${quoted(column)} were cut to microseconds. Without ${advise("types")} it is read whole, as text.`;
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
  const store = new BatchStore(context);
  for await (const piece of pieces) store.add(batchOf(piece));
  yield* withStoredLevels(store, isSchemaless(store.empty) ? [] : names, {}, context);
}
