import { rowRange } from "../../columns/arrays/rows.js";
import { ALL_KINDS } from "../../columns/bytes/json/syntax.js";
import { fits, isBlank } from "../../columns/text/candidate-parser.js";
import { chosenParser, remainingParsers, spellingOf, VALUES } from "../../columns/text/inference-state.js";
import { jsonPrinter, type OnLoss, type Printer } from "../../columns/text/json-printers.js";
import type { CandidateParser } from "../../columns/text/parser-spec.js";
import { TextColumn, textBehind } from "../../columns/text/text-column.js";
import { doubtAbout } from "../../columns/text/type-errors.js";
import { dataType, isNumeric, isTemporal } from "../../columns/types/index.js";
import type { TypeName } from "../../columns/types/names.js";
import { asText, unpooled } from "../../columns/unify/unify.js";
import type { Column } from "../../columns/vectors/column.js";
import { warnAt } from "../../errors/warning.js";
import { quoted } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";

/**
 * One column of JSON output. What has been written cannot be taken back, so its first values fix its type. If it turns
 * into text later, only the cells that do not fit become strings, which is the same wherever batches are cut.
 */
export class WrittenColumn {
  /** Whether later batches can no longer change how it is written. */
  isSettled = false;
  private type: TypeName = "null";
  /** For a column that was read from text, the parsers that gave that type. */
  private typed: { spelling: string; parsers: readonly CandidateParser[] } | undefined;
  private hasBlanks = false;
  /** Whether its first values were dates in CSV that could be day-first or month-first. */
  private wasInDoubt = false;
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
    if (this.type === "string" && isTyped && type !== "list") {
      if (this.wasInDoubt && isTemporal(type)) this.warn("LATE_WIDENING", LATE_DATES);
      return jsonPrinter(asText(column), this.onLoss);
    }
    if (type === "string" && this.type !== "string" && this.type !== "null") return this.widenedPrinter(column);
    if (isTyped && this.type !== "string" && this.type !== "categorical" && jsonKind(type) !== jsonKind(this.type)) {
      this.warnOfWidening(text);
    }
    return jsonPrinter(this.normalize && isTyped ? column.decode() : column, this.onLoss);
  }

  private settle(column: Column, text: TextColumn | undefined): void {
    this.hasBlanks ||= text?.isBlank === true && text.inference.kinds === undefined && column.length > 0;
    if (column.type === "null" || text?.isBlank) {
      this.isSettled = text?.format.final ?? false;
      return;
    }
    this.isSettled = true;
    this.type = column.type;
    if (this.hasBlanks && this.type !== "string") {
      this.warn(
        "LATE_WIDENING",
        `turned out to be ${this.type} after cells such as "NA" were written as strings. Use --missing NA to make them null.`,
      );
    }
    if (text === undefined) return;
    this.wasInDoubt = text.inference.kinds === undefined && doubtAbout(text) !== undefined;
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
    if (!(text instanceof TextColumn)) {
      if (this.type !== "categorical") this.warnOfWidening(undefined);
      return jsonPrinter(text, this.onLoss);
    }
    const { kinds } = text.inference;
    if (!text.isBlank && !(kinds !== undefined && isTemporal(this.type))) this.warnOfWidening(text);
    if (kinds !== undefined) return jsonPrinter(text, this.onLoss, ALL_KINDS);
    const parsers = this.typed?.spelling === spellingOf(text.format) ? this.typed.parsers : [];
    const parts = splitByParser(text, parsers).map((part) =>
      jsonPrinter(this.normalize ? part.decode() : part, this.onLoss),
    );
    return (out, row) => parts.some((print) => print(out, row));
  }

  private warnOfWidening(text: TextColumn | undefined): void {
    const misfit = text?.inference.misfit;
    const cause = misfit ? `holds ${quoted(misfit.text)}` : "holds values of another type";
    const advice = `Use --type ${text?.format.name ?? this.name}=string to write them all as strings.`;
    this.warn(
      "LATE_WIDENING",
      `${cause} after values of type ${this.type} were written, so its type in the JSON varies. ${advice}`,
      misfit,
    );
  }

  private readonly onLoss: OnLoss = (loss) => this.warn(loss, LOSSES[loss]);

  private warn(code: string, reason: string, { file, line }: { file?: string; line?: number } = {}): void {
    if (this.warned.has(code)) return;
    this.warned.add(code);
    warnAt(this.context, code, `column ${quoted(this.name)} ${reason}`, { file, line, column: this.name });
  }
}

const LATE_DATES =
  "turned out to be dates after some were written as they were typed, so all are. Use --date-format to get ISO dates.";

const LOSSES = {
  NON_FINITE: "holds NaN or an infinity, which JSON lacks, so null was written. Convert it with string() to keep them.",
  INVALID_UTF8:
    "holds bytes that are not UTF-8, so U+FFFD was written for each. Name the input's encoding with --encoding.",
};

function jsonKind(type: TypeName): string {
  return type === "categorical" ? type : dataType(type).json;
}

/** A column for each parser, with the cells that it is the first to fit, and a last one of strings with the others. */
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
