import { rowRange, rowsWhere } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import type { PoolOption } from "../../columns/dictionary/pool-policy.js";
import { TextColumn, withMissing } from "../../columns/text/text-column.js";
import { asText } from "../../columns/unify/unify.js";
import type { Column } from "../../columns/vectors/column.js";
import { DeferredColumn } from "../../columns/vectors/deferred-column.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { textOf } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import { WeirError } from "../../errors/weir-error.js";
import { type ColumnPlan, Typing } from "../../inference/typing.js";
import { byName, type ColumnType, columnType } from "../../inference/typing-options.js";
import type { Context } from "../../stream/context/context.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { withStoredLevels } from "../../stream/spill/stored-levels.js";
import { type BadRow, badRowsOf, errorMode } from "../rows/bad-rows.js";
import { type Checked, categorized, checkedColumn, reportCut } from "../rows/conversions.js";
import type { TypedOptions } from "./options.js";
import { RefusedColumn } from "./refused-column.js";

/** Applies the options that change types to one Arrow or Parquet input. Without them, batches pass untouched. */
export class Retyping {
  private readonly typing: Typing;
  private readonly typeMap: ReadonlyMap<string, unknown> | undefined;
  private declared: readonly (ColumnType | undefined)[] = [];
  /** How each converted column is read, which its first batch settles. */
  private readonly plans = new Map<number, ColumnPlan>();
  private rows = 0;

  constructor(
    private readonly options: TypedOptions,
    private readonly file: string | undefined,
    private readonly context: Context,
  ) {
    this.typing = new Typing({ ...options, typeMap: undefined }, { file, final: false });
    this.typeMap = byName(options.typeMap);
  }

  /** Checks the options against the input's names, and says what they ask of its columns. */
  start(names: readonly string[]): { declared: readonly (ColumnType | undefined)[]; pool?: PoolOption } {
    const pool = this.typing.checkNames(names, this.context);
    if (this.options.types !== undefined || this.options.infer === false) {
      this.declared = names.map((name, index) => declaredBy(this.typing.column(name, index, NO_CELLS)));
    }
    return { declared: this.declared, pool };
  }

  reportCut(column: string): void {
    reportCut(this.context, this.file, column);
  }

  /** `batches` must call `start` before it yields its first batch. */
  async *over(batches: AsyncGenerator<Batch>): ReturnType<typeof categorized> {
    const register = badRowsOf(this.options, this.context);
    const { value: first } = await batches.next();
    const convert = (batch: Batch) => this.convert(batch, (rows) => register.add(this.file, rows));
    async function* converted(): AsyncGenerator<Batch> {
      yield convert(first);
      for await (const batch of batches) yield convert(batch);
    }
    yield* categorized(converted(), this.newCategoricals(first), this.context);
  }

  /** `over` for batches in memory, at once. A value that does not fit is an error. */
  all(batches: readonly Batch[]): Batch[] {
    const converted = batches.map((batch) => this.convert(batch, () => {}));
    const names = this.newCategoricals(batches[0]);
    if (names.length === 0) return converted;
    const store = new BatchStore(this.context);
    for (const batch of converted) store.add(batch);
    return [...withStoredLevels(store, names, {}, this.context)];
  }

  private newCategoricals({ names, columns }: Batch): string[] {
    return names.filter((_, i) => this.wanted(columns[i], i) === "categorical" && columns[i].type !== "categorical");
  }

  private wanted(column: Column, index: number): ColumnType | undefined {
    if (column instanceof RefusedColumn) return undefined;
    return this.declared[index] ?? (this.typeMap && columnType(this.typeMap.get(column.type)));
  }

  private convert(batch: Batch, reject: (rows: BadRow[]) => void): Batch {
    const before = this.rows;
    this.rows += batch.length;
    if (this.declared.length === 0 && this.typeMap === undefined && this.typing.missing === null) return batch;
    const checked = batch.columns.map((column, index) => this.checked(column, index, batch.names[index]));
    const converted = batch.withColumns(checked.map(({ column }) => column));
    // The first reason for each row at fault, in row order.
    const faults = checked
      .flatMap(({ misfits }, index) => misfits.map((misfit) => ({ ...misfit, column: batch.names[index] })))
      .sort((a, b) => a.row - b.row)
      .filter(({ row }, index, all) => row !== all[index - 1]?.row);
    if (faults.length === 0) return converted;
    const mode = errorMode(this.options);
    if (mode === "error") {
      const [{ row, reason, column }] = faults;
      const advice = `Change ${advise("types")}, add the value to ${advise("missing")}, or use ${advise("onError", "skip", "missing")}.`;
      throw new WeirError("BAD_VALUE", `in row ${before + row + 1}, ${reason}. ${advice}`, { file: this.file, column });
    }
    const textAt = (row: number) => (this.options.rejects === undefined ? "" : textOf(batch.row(row)));
    reject(faults.map(({ row, reason }) => ({ line: before + row + 1, reason, text: textAt(row) })));
    const bad = new Set(faults.map(({ row }) => row));
    return mode === "skip" ? converted.take(rowsWhere(batch.length, (row) => !bad.has(row))) : converted;
  }

  private checked(stored: Column, index: number, name: string): Checked {
    const column = blanked(stored, this.typing.missing);
    const wanted = this.wanted(stored, index);
    if (wanted === undefined || wanted === "categorical" || wanted === column.type) return { column, misfits: [] };
    const cells = asText(column);
    const plan = this.plans.get(index) ?? this.planFor(name, wanted, cells);
    this.plans.set(index, plan);
    const checked = checkedColumn(new TextColumn(cells, plan.format), plan.convert);
    if (checked.isCut) this.reportCut(name);
    return checked;
  }

  private planFor(name: string, type: ColumnType, cells: StringVector): ColumnPlan {
    return new Typing({ ...this.options, types: [type] }, { file: this.file, final: false }).column(name, 0, { cells });
  }
}

const NO_CELLS = { cells: StringVector.from([]) };

function declaredBy({ format, convert }: ColumnPlan): ColumnType | undefined {
  if (convert !== undefined) return convert;
  return format.isDeclared ? format.parsers[0].type : format.parsers.length === 0 ? "string" : undefined;
}

/** The column without the values whose text is one of `words`. */
function blanked(column: Column, words: readonly string[] | null): Column {
  if (words === null) return column;
  const load = () => {
    const kept = withMissing(asText(column), words);
    return column.take(rowRange(0, column.length).map((row) => (kept.has(row) ? row : -1)));
  };
  return column instanceof DeferredColumn ? new DeferredColumn(column.length, undefined, load) : load();
}
