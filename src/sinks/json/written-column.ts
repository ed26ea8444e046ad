import { rowRange } from "../../columns/arrays/rows.js";
import { ALL_KINDS } from "../../columns/bytes/json/syntax.js";
import { fits, isBlank } from "../../columns/text/candidate-parser.js";
import { chosenParser, remainingParsers, spellingOf, VALUES } from "../../columns/text/inference-state.js";
import { jsonPrinter, type OnLoss, type Printer } from "../../columns/text/json-printers.js";
import type { CandidateParser } from "../../columns/text/parser-spec.js";
import { TextColumn, textBehind } from "../../columns/text/text-column.js";
import { isNumeric } from "../../columns/types/index.js";
import type { TypeName } from "../../columns/types/names.js";
import { asText, unpooled } from "../../columns/unify/unify.js";
import type { Column } from "../../columns/vectors/column.js";
import { advise } from "../../errors/advice.js";
import { warnAt } from "../../errors/warning.js";
import { quoted } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";

/**
 * One column of JSON output. What has been written cannot be taken back, so its first values fix its type. If it turns
 * into text later, only the cells that do not fit become strings, which is the same wherever batches are cut.
 */
export class WrittenColumn {
  /** Whether later batches can no longer change how the column is written. */
  isSettled = false;
  private type: TypeName = "null";
  /** For a column that was read from text, the parsers that gave that type. */
  private typed: { spelling: string; parsers: readonly CandidateParser[] } | undefined;
  private readonly warned = new Set<string>();

  constructor(
    private readonly name: string,
    private readonly normalize: boolean,
    private readonly context: Context,
  ) {}

  printer(column: Column): Printer {
    const text = textBehind(column);
    if (!this.isSettled) this.settle(column, text);
    const { type } = column;
    const isTyped = type !== "string" && type !== "null" && type !== "categorical";
    const staysText = this.type === "string" && isTyped && type !== "list";
    const isMissing = text?.isBlank && this.type !== "null";
    this.context.commit(this.name, column, staysText || isMissing || column.length === 0 ? "type" : "written");
    if (staysText) return jsonPrinter(asText(column), this.onLoss);
    if (type === "string" && this.type !== "string" && this.type !== "null") return this.widenedPrinter(column);
    return jsonPrinter(this.normalize && isTyped ? column.decode() : column, this.onLoss);
  }

  private settle(column: Column, text: TextColumn | undefined): void {
    if (column.type === "null" || text?.isBlank) {
      this.isSettled = text?.format.final ?? false;
      return;
    }
    this.isSettled = true;
    this.type = column.type;
    if (text === undefined) return;
    const { parsers } = text.format;
    const chosen = chosenParser(parsers, text.inference);
    const alike = (parser: CandidateParser) => parser === chosen || (isNumeric(this.type) && isNumeric(parser.type));
    this.typed = {
      spelling: spellingOf(text.format),
      parsers: remainingParsers(parsers, text.inference).filter(alike),
    };
  }

  private widenedPrinter(column: Column): Printer {
    const text = unpooled(column);
    if (!(text instanceof TextColumn)) return jsonPrinter(text, this.onLoss);
    if (text.inference.kinds !== undefined) return jsonPrinter(text, this.onLoss, ALL_KINDS);
    const parsers = this.typed?.spelling === spellingOf(text.format) ? this.typed.parsers : [];
    const parts = splitByParser(text, parsers).map((part) =>
      jsonPrinter(this.normalize ? part.decode() : part, this.onLoss),
    );
    return (out, row) => parts.some((print) => print(out, row));
  }

  private readonly onLoss: OnLoss = (loss) => {
    if (this.warned.has(loss)) return;
    this.warned.add(loss);
    warnAt(this.context, loss, `column ${quoted(this.name)} ${LOSSES[loss]}`, { column: this.name });
  };
}

const LOSSES = {
  NON_FINITE: "holds NaN or an infinity, which JSON lacks, so null was written. Convert it with string() to keep them.",
  INVALID_UTF8: `holds bytes that are not UTF-8, so U+FFFD was written for each. Name the input's encoding with ${advise("encoding")}.`,
};

/** Splits cells into a column for each parser, by the first that fits, and a last column of strings for the others. */
function splitByParser({ cells, format }: TextColumn, parsers: readonly CandidateParser[]): Column[] {
  const { bytes, starts, ends, length } = cells;
  const rows = rowRange(0, length);
  const choices = rows.map((row) => {
    if (isBlank(bytes, starts[row], ends[row], format.missing === null)) return -1;
    const index = parsers.findIndex((parser) => fits(cells, row, parser));
    return index < 0 ? parsers.length : index;
  });
  const chosen = (index: number) => cells.take(rows.map((row) => (choices[row] === index ? row : -1)));
  const head = { ruledOut: 0, seen: VALUES };
  const typed = parsers.map((parser, index) => new TextColumn(chosen(index), { ...format, parsers: [parser], head }));
  return [...typed, chosen(parsers.length)];
}
