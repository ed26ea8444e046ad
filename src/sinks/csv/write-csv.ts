import type { Batch } from "../../columns/batch.js";
import type { Column } from "../../columns/column.js";
import { StringVector } from "../../columns/string-vector.js";
import { TextColumn } from "../../columns/text/text-column.js";
import { asText } from "../../columns/unify.js";
import type { Operator, Plan } from "../../stream/operator.js";
import { Sink } from "../../stream/sink.js";
import { Stage } from "../../stream/stage.js";
import { openOutput, type Target } from "../output.js";
import { joinSpans, type Spans } from "../spans.js";
import type { CsvWriteOptions } from "./options.js";
import { type QuoteRules, quoteCells, specialBytes } from "./quote-cells.js";
import { recordRun } from "./record-runs.js";

/**
 * Writes batches as CSV. A cell that no stage computed is written as it was typed.
 *
 * @example
 * await pipeline(readArrow("in.arrow"), writeCsv("out.csv"));
 */
export function writeCsv(target: Target, options: CsvWriteOptions = {}): Sink {
  return new Sink({ format: csvPlan(options), open: (context) => openOutput(target, context) });
}

/**
 * Turns batches into bytes of CSV.
 *
 * @example
 * await pipeline(fromRows(rows), formatCsv(), response);
 */
export function formatCsv(options: CsvWriteOptions = {}): Stage<Uint8Array> {
  return new Stage(csvPlan(options), "bytes");
}

function csvPlan(options: CsvWriteOptions): Plan<Uint8Array> {
  return { verb: "formatCsv", args: [options], create: () => new CsvFormatter(options) };
}

class CsvFormatter implements Operator<Uint8Array> {
  readonly rowWise = true;
  private readonly delim: Buffer;
  private readonly lineEnd = Buffer.from("\n");
  private readonly rules: QuoteRules;
  private hasHeader = false;

  constructor(options: CsvWriteOptions) {
    this.delim = Buffer.from(options.outDelim ?? options.delim ?? ",");
    this.rules = { special: specialBytes(this.delim), quoteAll: false, missing: Buffer.alloc(0) };
  }

  *push(batch: Batch): Iterable<Uint8Array> {
    if (batch.names.length === 0) return;
    if (!this.hasHeader)
      yield this.lines(
        batch.names.map((name) => StringVector.from([name])),
        1,
      );
    this.hasHeader = true;
    if (batch.length > 0) yield this.lines(batch.columns, batch.length);
  }

  private lines(columns: readonly Column[], length: number): Buffer {
    const parts: Spans[] = [];
    for (let index = 0; index < columns.length; ) {
      const column = columns[index];
      const run = this.delim.length === 1 ? recordRun(columns, index, this.delim[0]) : undefined;
      const cells = () => asText(column instanceof TextColumn && column.format.respell ? column.decode() : column);
      parts.push(run?.spans ?? quoteCells(cells(), this.rules));
      index += run?.count ?? 1;
    }
    return joinSpans(parts, length, this.delim, this.lineEnd);
  }
}
