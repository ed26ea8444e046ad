import type { Batch } from "../../columns/batch/batch.js";
import { jsonCells } from "../../columns/text/json-printers.js";
import { joinedRows } from "../../columns/vectors/join-spans.js";
import type { Context } from "../../stream/context/context.js";
import { type Operator, perLayout } from "../../stream/operator.js";
import { nest, objectPrinter, templateOf } from "./nesting.js";
import type { JsonWriteOptions } from "./options.js";
import { WrittenColumn } from "./written-column.js";

/** Writes each row as an object on a line of its own, with brackets and commas around them for an array. */
export class JsonFormatter implements Operator<Uint8Array> {
  private readonly lineEnd: string;
  private readonly written = new Map<string, WrittenColumn>();
  /** Every row has these keys. A key from a later batch is written only in the rows where it has a value. */
  private firstNames: ReadonlySet<string> | undefined;
  private readonly membersOf = perLayout(({ fields }) => nest(fields, (name) => !this.firstNames?.has(name)));
  private hasRows = false;

  constructor(
    private readonly shape: "array" | "lines",
    private readonly options: JsonWriteOptions,
    private readonly context: Context,
  ) {
    this.lineEnd = options.crlf ? "\r\n" : "\n";
  }

  /** The first row opens an array, and a column's first values fix how its later ones are written. */
  get rowWise(): boolean {
    const isSettled = [...(this.firstNames ?? [])].every((name) => this.written.get(name)?.isSettled);
    return isSettled && (this.shape === "lines" || this.hasRows);
  }

  *push(batch: Batch): Iterable<Uint8Array> {
    this.firstNames ??= new Set(batch.names);
    const columns = batch.columns.map((column, index) => this.writtenColumn(batch.names[index]).printer(column));
    const members = this.membersOf(batch);
    const template = templateOf(members);
    const texts = template?.texts ?? ["", ""];
    const printers = template?.columns.map((index) => columns[index]) ?? [objectPrinter(members, columns)];
    const [before, after] = this.shape === "array" ? [`,${this.lineEnd}`, ""] : ["", this.lineEnd];
    const marks = texts.map((text, i) =>
      Buffer.from((i === 0 ? before : "") + text + (i === printers.length ? after : "")),
    );
    const values = printers.map((print) => jsonCells(print, batch.length));
    const step = Math.ceil(PIECE_SIZE / marks.reduce((size, mark) => size + mark.length, 0));
    for (let row = 0; row < batch.length; row += step) {
      const end = Math.min(row + step, batch.length);
      const bytes = joinedRows(
        marks.map((mark, i) => ({ spans: values[i - 1]?.window(row, end), mark })),
        end - row,
      );
      if (this.shape === "array" && !this.hasRows) bytes.write("[");
      this.hasRows = true;
      yield bytes;
    }
  }

  *finish(): Iterable<Uint8Array> {
    if (this.shape === "array") yield Buffer.from(`${this.hasRows ? this.lineEnd : "["}]${this.lineEnd}`);
  }

  private writtenColumn(name: string): WrittenColumn {
    const column = this.written.get(name) ?? new WrittenColumn(name, this.options.normalize ?? false, this.context);
    this.written.set(name, column);
    return column;
  }
}

/** The bytes of keys in one piece of output. Keys repeat on every row, so output can far outgrow its batch. */
const PIECE_SIZE = 4 << 20;
