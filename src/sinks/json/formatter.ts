import type { Batch } from "../../columns/batch/batch.js";
import { ByteBuffer } from "../../columns/bytes/byte-buffer.js";
import type { Context } from "../../stream/context/context.js";
import { type Operator, perLayout } from "../../stream/operator.js";
import { nest, objectPrinter } from "./nesting.js";
import type { JsonWriteOptions } from "./options.js";
import { WrittenColumn } from "./written-column.js";

/** Gives the bytes of each row as an object: on a line of its own, and for an array between brackets and commas. */
export class JsonFormatter implements Operator<Uint8Array> {
  private readonly lineEnd: string;
  private readonly written = new Map<string, WrittenColumn>();
  /** Every row has these keys. One that a later batch brings stands only in the rows where it has a value. */
  private firstNames: ReadonlySet<string> | undefined;
  private readonly membersOf = perLayout(({ fields }) => nest(fields, (name) => !this.firstNames?.has(name)));
  private hasRows = false;
  private bytesPerRow = 0;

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
    const print = objectPrinter(this.membersOf(batch), columns);
    const [before, after] = this.shape === "array" ? [`,${this.lineEnd}`, ""] : ["", this.lineEnd];
    for (let row = 0; row < batch.length; ) {
      const first = row;
      const out = new ByteBuffer(Math.ceil(Math.min((batch.length - row) * this.bytesPerRow, PIECE_SIZE) * 1.1) + 64);
      for (; row < batch.length && out.length < PIECE_SIZE; row++) {
        out.text(before);
        print(out, row);
        out.text(after);
      }
      if (this.shape === "array" && !this.hasRows) out.bytes.write("[");
      this.hasRows = true;
      this.bytesPerRow = out.length / (row - first);
      yield out.written();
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

/** Keys repeat on every row, so a batch can give far more bytes than it holds. They go in pieces of about this size. */
const PIECE_SIZE = 1 << 20;
