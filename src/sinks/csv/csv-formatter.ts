import { type Batch, sameNames } from "../../columns/batch/batch.js";
import { columnOrMissing } from "../../columns/batch/concat-batches.js";
import { chosenParser } from "../../columns/text/inference-state.js";
import { textBehind } from "../../columns/text/text-column.js";
import { isNumeric } from "../../columns/types/index.js";
import type { Column } from "../../columns/vectors/column.js";
import type { Part } from "../../columns/vectors/join-spans.js";
import { joinedRows } from "../../columns/vectors/join-spans.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { advise } from "../../errors/advice.js";
import { warnAt } from "../../errors/warning.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { formatRecord } from "../../formats/csv/record.js";
import type { Context } from "../../stream/context/context.js";
import type { Operator } from "../../stream/operator.js";
import { checkAppended, type ExistingFile } from "./append.js";
import { quoteCells, quoteRules } from "./quote-cells.js";
import { recordRun } from "./record-runs.js";
import { keepsAsTyped, spellCells } from "./spell-cells.js";
import type { CsvStyle } from "./style.js";

const BYTE_ORDER_MARK = "\ufeff";

/** Batches to lines of CSV. The first batch that has columns fixes the header. */
export class CsvFormatter implements Operator<Uint8Array> {
  /** A copy on another thread would not know the file that is being added to. */
  readonly rowWise: boolean;
  private readonly delim: Buffer;
  private readonly lineEnd: Buffer;
  private names: readonly string[] | undefined;

  constructor(
    private readonly style: CsvStyle,
    private readonly context: Context,
    private readonly existing?: ExistingFile,
  ) {
    this.rowWise = existing === undefined;
    this.delim = Buffer.from(style.delim);
    this.lineEnd = Buffer.from(existing?.lineEnd ?? style.lineEnd);
  }

  *push(batch: Batch): Iterable<Uint8Array> {
    if (this.names === undefined && batch.names.length === 0) return;
    const opening = this.names === undefined ? this.opening(batch.names) : [];
    this.names ??= batch.names;
    const columns = sameNames(batch.names, this.names) ? batch.columns : this.aligned(batch, this.names);
    const lines = batch.length === 0 ? [] : [this.lines(columns, batch.length)];
    // Commit before yielding the header: once any output has left, the job can no longer restart.
    for (const [index, column] of columns.entries()) this.commitRespelled(this.names[index], column);
    yield* [...opening, ...lines];
  }

  private opening(names: readonly string[]): Uint8Array[] {
    const { style, existing } = this;
    if (existing !== undefined) {
      checkAppended(names, existing, style.header);
      return existing.isOpen ? [Buffer.from(this.lineEnd)] : [];
    }
    const mark = style.excel ? [Buffer.from(BYTE_ORDER_MARK)] : [];
    if (!style.header) return mark;
    const cells = spellCells(StringVector.from(names), style);
    const header = formatRecord(
      names.map((_, index) => cells.format(index)),
      style.delim,
      style.lineEnd,
      style.quoteAll,
    );
    return [Buffer.concat([...mark, Buffer.from(header)])];
  }

  /** The columns of the header, by name. Input such as JSON may gain and lose columns from batch to batch. */
  private aligned(batch: Batch, names: readonly string[]): Column[] {
    const known = new Set(names);
    for (const name of batch.names.filter((one) => !known.has(one))) {
      const reason = `column ${quoted(name)} first appears after the CSV header was written. Use ${advise("concat", "union")} to read all keys first, or write JSON Lines.`;
      if (
        batch
          .column(name)
          .toArray()
          .some((value) => value !== null)
      )
        throw new WeirError("SCHEMA_MISMATCH", reason, { column: name });
      warnAt(this.context, "LATE_COLUMN", reason, { column: name });
    }
    return names.map((name) => columnOrMissing(batch, name));
  }

  private lines(columns: readonly Column[], length: number): Buffer {
    const { style, delim } = this;
    const rules = quoteRules(style, columns.length);
    const rulesFor = (column: Column) =>
      style.excel && isNumeric(column.type) ? quoteRules({ ...style, excel: false }, columns.length) : rules;
    const canCopy = delim.length === 1 && keepsAsTyped(style) && !style.quoteAll && rules.missing.length === 0;
    const parts: Part[] = [];
    for (let index = 0; index < columns.length; ) {
      const run = canCopy ? recordRun(columns, index, delim[0]) : undefined;
      const column = columns[index];
      const cells = run?.spans ?? spellCells(column, style);
      // No standard spelling of a fixed-width type is empty, or holds a quote or a usual delimiter.
      const isBare = run !== undefined || (canCopy && column instanceof NumberVector && ",;\t|".includes(style.delim));
      const spans = isBare ? cells : quoteCells(cells, rulesFor(column));
      index += run?.count ?? 1;
      parts.push({ spans, mark: index < columns.length ? delim : this.lineEnd });
    }
    return joinedRows(parts, length);
  }

  /** A column that was copied as it was typed is the same in any type. Only one that was decoded can have been respelled. */
  private commitRespelled(name: string, column: Column): void {
    const text = textBehind(column);
    if (text === undefined || text.format.final || !text.wasExamined) return;
    const { normalize, decimal, dates } = this.style;
    const parser = chosenParser(text.format.parsers, text.inference);
    const isStyled = normalize || (parser?.type === "float" ? decimal : parser?.type !== "int" && dates);
    if (parser && (parser.respell || isStyled) && column.length > 0) this.context.commit(name, column, "respelled");
    else if (normalize || decimal || dates || text.format.parsers.some(({ respell }) => respell))
      this.context.commit(name, column);
  }
}
