import type { PoolOption } from "../columns/dictionary/pool-policy.js";
import { misfitRows } from "../columns/text/candidate-parser.js";
import {
  chosenParser,
  examine,
  firstValue,
  NOTHING_INFERRED,
  remainingParsers,
  type TextFormat,
  typeFor,
  VALUES,
} from "../columns/text/inference-state.js";
import type { CandidateParser } from "../columns/text/parser-spec.js";
import { withMissing } from "../columns/text/text-column.js";
import type { ScalarName } from "../columns/types/index.js";
import type { NumberMarks, Spelling } from "../columns/types/parser-options.js";
import type { StringVector } from "../columns/vectors/string-vector.js";
import { unknownColumn } from "../errors/suggest.js";
import type { Warning } from "../errors/warning.js";
import { badOption, quoted, WeirError } from "../errors/weir-error.js";
import { declaredParsers, inferredParsers } from "./candidates.js";
import { DECIMAL_POINT, explicitMarks } from "./number-marks.js";
import {
  byName,
  type CellParser,
  type ColumnType,
  columnType,
  groupMarkOf,
  type TypingOptions,
  wordsOf,
} from "./typing-options.js";

export interface ColumnPlan {
  readonly format: TextFormat;
  /** The conversion to apply once the column has been read. */
  readonly convert?: "categorical" | CellParser;
}

/** A column's cells in the head of the input. */
interface Sample {
  readonly cells: StringVector;
  lineOf?(row: number): number | undefined;
}

interface HeadColumn extends Sample {
  readonly name: string;
  readonly spelling: Spelling;
}

/** Settles how each column of one input is read, from the options and the head of the input. */
export class Typing {
  readonly missing: readonly string[] | null;
  private readonly types: Map<string, unknown> | undefined;
  private readonly dateFormats: Map<string, unknown> | undefined;
  private readonly typeMap: Map<string, unknown>;
  private readonly words: CandidateParser["words"];
  /** Columns that are spelled alike share one list, which keeps a wide layout small. */
  private readonly lists = new Map<string, readonly CandidateParser[]>();

  constructor(
    private readonly options: TypingOptions & { readonly pool?: PoolOption; readonly concat?: string },
    private readonly input: Pick<TextFormat, "file" | "final" | "isLive">,
  ) {
    this.missing = wordsOf("missing", options.missing) ?? null;
    this.types = byName(options.types);
    this.dateFormats = byName(options.dateFormat);
    this.typeMap = byName(options.typeMap) ?? new Map();
    const [falses, truths] = [wordsOf("false", options.false), wordsOf("true", options.true)];
    this.words = (falses ?? truths) && [falses ?? ["false", "False", "FALSE"], truths ?? ["true", "True", "TRUE"]];
  }

  /** Refuses options that name columns which the input lacks. Returns the `pool` option for the columns it has. */
  checkNames(names: readonly string[], context?: { warn(warning: Warning): void }): PoolOption | undefined {
    const { types, pool, concat, sharedOptions } = this.options;
    if (names.length === 0) return undefined;
    if (Array.isArray(types) && types.length !== names.length) {
      throw badOption(`types lists ${types.length} types for ${names.length} columns. Give one for each.`);
    }
    const known = new Set(names);
    const pools = byName(pool);
    for (const name of [this.types, this.dateFormats, pools].flatMap((map) => [...(map?.keys() ?? [])])) {
      if (known.has(name) || concat === "union" || concat === "intersect") continue;
      const error = unknownColumn(name, names);
      if (!sharedOptions) throw error;
      context?.warn({ code: error.code, message: error.message, file: this.input.file, column: name });
    }
    if (pools === undefined || typeof pool !== "object" || Array.isArray(pool)) return pool;
    const settings = pool instanceof Map ? [...pool] : Object.entries(pool);
    return new Map(settings.filter(([name]) => known.has(name)));
  }

  column(name: string, index: number, sample: Sample, detected: NumberMarks = DECIMAL_POINT): ColumnPlan {
    const { options } = this;
    const dateFormat = this.dateFormats ? this.dateFormats.get(name) : options.dateFormat;
    const spelling: Spelling = {
      marks: explicitMarks(options.decimal, groupMarkOf(options), detected),
      dateFormat: typeof dateFormat === "string" ? dateFormat : undefined,
      words: this.words,
    };
    const column = { name, spelling, cells: withMissing(sample.cells, this.missing), lineOf: sample.lineOf };
    const declared = this.declaredType(name, index);
    if (declared !== undefined || options.infer === false) return this.declare(column, declared ?? "string");
    const format = this.infer(column);
    const [fitting] = remainingParsers(format.parsers, format.head);
    const inferred = typeFor(format.parsers, format.head);
    const isMapped = inferred === "string" && fitting !== undefined && this.typeMap.get(fitting.type) === "string";
    const mapped = isMapped ? undefined : columnType(this.typeMap.get(inferred));
    return mapped === undefined ? { format } : this.declare(column, mapped);
  }

  private infer({ name, spelling, cells, lineOf }: HeadColumn): TextFormat {
    const parsers = this.shared(["inferred", spelling], () => this.mapped(inferredParsers(spelling)));
    const format = { ...this.input, name, missing: this.missing, parsers };
    const { inference } = examine(() => cells, format, NOTHING_INFERRED, lineOf);
    // If the user's date pattern fits, pin it: a later cell must not switch to a parser that reads other dates.
    const isPinned = parsers[0].pattern !== undefined && chosenParser(parsers, inference) === parsers[0];
    if (isPinned) return { ...format, head: { ...inference, ruledOut: ~1 } };
    const rivals = remainingParsers(parsers, inference).filter(({ doubt, staysText }) => doubt && !staysText);
    const isOpen = rivals.length > 1 && (inference.seen === VALUES || !format.final);
    return { ...format, head: isOpen ? { ...inference, hasAmbiguousOrder: true } : inference };
  }

  private declare(column: HeadColumn, type: ColumnType): ColumnPlan {
    const head = { ruledOut: 0, seen: VALUES };
    const text = { ...this.input, name: column.name, missing: this.missing, parsers: AS_TEXT, head };
    if (typeof type === "function") return { format: text, convert: type };
    if (type === "categorical")
      return { format: this.options.infer === false ? text : this.infer(column), convert: type };
    return {
      format: type === "string" ? text : { ...text, parsers: this.bestParser(column, type), isDeclared: true },
    };
  }

  private declaredType(name: string, index: number): ColumnType | undefined {
    const { types } = this.options;
    if (typeof types === "function") return columnType(types(index, name));
    return columnType(this.types ? this.types.get(name) : Array.isArray(types) ? types[index] : types);
  }

  /**
   * Applies to the candidate parsers the entries of `typeMap` that no cell can fail, so that they also hold for a type
   * that only a late value brings. The other entries declare a column's type from what the head shows.
   */
  private mapped(parsers: readonly CandidateParser[]): CandidateParser[] {
    return parsers
      .filter(({ type }) => type !== "int" || this.typeMap.get(type) !== "float")
      .map((parser) => (this.typeMap.get(parser.type) === "string" ? { ...parser, staysText: true } : parser));
  }

  /** The one parser of a declared type that fits the most cells of the head. */
  private bestParser({ name, spelling, cells }: HeadColumn, type: ScalarName): readonly CandidateParser[] {
    const candidates = this.shared([type, spelling], () => declaredParsers(type, spelling));
    const markers = this.missing === null;
    const misfits: number[] = [];
    for (const parser of candidates) {
      misfits.push(misfitRows(cells, parser, markers).length);
      if (misfits.at(-1) === 0 && parser.doubt === undefined) break;
    }
    const best = misfits.indexOf(Math.min(...misfits));
    const { doubt } = candidates[best];
    if (
      doubt !== undefined &&
      candidates.some((other, i) => i !== best && other.doubt && misfits[i] === misfits[best])
    ) {
      const example = cells.format(firstValue(cells, markers));
      throw new WeirError("BAD_VALUE", `cannot read ${quoted(example)} in column ${quoted(name)}: ${doubt}`, {
        file: this.input.file,
        column: name,
      });
    }
    return this.shared([type, spelling, best], () => [candidates[best]]);
  }

  private shared(key: unknown, make: () => readonly CandidateParser[]): readonly CandidateParser[] {
    const text = JSON.stringify(key);
    const list = this.lists.get(text) ?? make();
    this.lists.set(text, list);
    return list;
  }
}

const AS_TEXT: readonly CandidateParser[] = [];
