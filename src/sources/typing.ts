import type { StringVector } from "../columns/string-vector.js";
import { unknownColumn } from "../columns/suggest.js";
import { declaredReadings, inferredReadings, type Spelling } from "../columns/text/candidates.js";
import {
  examine,
  firstValue,
  NO_EVIDENCE,
  type TextFormat,
  typeFor,
  VALUES,
  verdict,
} from "../columns/text/evidence.js";
import { DECIMAL_POINT, explicitMarks, type NumberMarks } from "../columns/text/number-marks.js";
import { misfitRows, type Reading } from "../columns/text/reading.js";
import { withMissing } from "../columns/text/text-column.js";
import { isScalarName, type ScalarName } from "../columns/types/index.js";
import { quoted, WeirError } from "../errors.js";
import type { Context } from "../stream/context.js";
import type { InputOptions } from "./inputs.js";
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
  /** What is made of the column once it has been read. */
  readonly convert?: "categorical" | CellParser;
}

/** A column's cells in the head of the input. */
export interface Sample {
  readonly cells: StringVector;
  lineOf?(row: number): number | undefined;
}

/** Settles how each column of one input is read, from the options and the head of the input. */
export class Typing {
  readonly missing: readonly string[] | null;
  private readonly types: Map<string, unknown> | undefined;
  private readonly dateFormats: Map<string, unknown> | undefined;
  private readonly typeMap: Map<string, unknown>;
  private readonly words: Reading["words"];
  /** Columns that are spelled alike share one list, which keeps a wide layout small. */
  private readonly lists = new Map<string, readonly Reading[]>();

  constructor(
    private readonly options: TypingOptions & InputOptions,
    private readonly input: Pick<TextFormat, "file" | "final">,
  ) {
    this.missing = wordsOf("missing", options.missing) ?? null;
    this.types = byName(options.types);
    this.dateFormats = byName(options.dateFormat);
    this.typeMap = byName(options.typeMap) ?? new Map();
    const [falses, truths] = [wordsOf("false", options.false), wordsOf("true", options.true)];
    this.words = (falses ?? truths) && [falses ?? ["false", "False", "FALSE"], truths ?? ["true", "True", "TRUE"]];
  }

  /** Refuses options that are about columns which the input lacks. It gives the `pool` option for those it has. */
  checkNames(names: readonly string[], context?: Context): InputOptions["pool"] {
    const { types, pool, concat, sharedOptions } = this.options;
    if (names.length === 0) return undefined;
    if (Array.isArray(types) && types.length !== names.length) {
      throw new WeirError(
        "BAD_OPTION",
        `types lists ${types.length} types for ${names.length} columns. Give one for each.`,
      );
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
    const { options, missing } = this;
    const cells = withMissing(sample.cells, missing);
    const dateFormat = this.dateFormats ? this.dateFormats.get(name) : options.dateFormat;
    const spelling: Spelling = {
      marks: explicitMarks(options.decimal, groupMarkOf(options), detected),
      dateFormat: typeof dateFormat === "string" ? dateFormat : undefined,
      words: this.words,
    };
    const base = { ...this.input, name, missing };
    const infer = (): TextFormat => {
      const readings = this.shared(["inferred", spelling], () => this.mapped(inferredReadings(spelling), spelling));
      let head = examine(() => cells, { ...base, readings }, NO_EVIDENCE, sample.lineOf).evidence;
      // No later cell may hand dates that were read by the user's pattern over to a reading that sees others in them.
      if (verdict(readings, head) === readings[0] && readings[0]?.pattern) head = { ...head, ruledOut: ~1 };
      return { ...base, readings, head };
    };
    const declare = (type: ColumnType): ColumnPlan => {
      if (type === "categorical")
        return { format: options.infer === false ? declare("string").format : infer(), convert: type };
      const head = { ruledOut: 0, seen: VALUES };
      if (typeof type === "function") return { format: { ...base, readings: AS_TEXT, head }, convert: type };
      if (type === "string") return { format: { ...base, readings: AS_TEXT, head } };
      return { format: { ...base, readings: this.declared(name, type, spelling, cells), head, isDeclared: true } };
    };
    const declared = this.declaredType(name, index) ?? (options.infer === false ? "string" : undefined);
    if (declared !== undefined) return declare(declared);
    const format = infer();
    const inferred = typeFor(format.readings, format.head);
    const mapped = columnType(this.typeMap.get(inferred));
    const isLeftToHead =
      mapped === "categorical" || inferred === "null" || (inferred === "string" && !staysText(format));
    return mapped !== undefined && isLeftToHead ? declare(mapped) : { format };
  }

  private declaredType(name: string, index: number): ColumnType | undefined {
    const { types } = this.options;
    if (typeof types === "function") return columnType(types(index, name));
    return columnType(this.types ? this.types.get(name) : Array.isArray(types) ? types[index] : types);
  }

  /** Applies `typeMap` to the candidates, so that it also holds for a type that only a late value brings. */
  private mapped(readings: readonly Reading[], spelling: Spelling): Reading[] {
    const replaced = new Set<ScalarName>();
    const all = readings.flatMap((reading): Reading[] => {
      const type = columnType(this.typeMap.get(reading.type));
      if (typeof type !== "string" || type === reading.type || type === "categorical" || reading.staysText)
        return [reading];
      if (!isScalarName(type)) return [{ ...reading, staysText: true, doubt: undefined }];
      if (reading.type === "int" && type === "float") return [];
      if (reading.type === "date" && type === "timestamp")
        return [
          {
            ...reading,
            style: reading.pattern ? undefined : (reading.style ?? "year first"),
            type,
            lenient: true,
            respell: true,
          },
        ];
      if (replaced.has(reading.type)) return [];
      replaced.add(reading.type);
      return declaredReadings(type, spelling).slice(0, 3);
    });
    return all.slice(0, 31);
  }

  /** The one reading of a declared type that fits the most cells of the head. */
  private declared(name: string, type: ScalarName, spelling: Spelling, cells: StringVector): readonly Reading[] {
    const candidates = this.shared([type, spelling], () => declaredReadings(type, spelling));
    const markers = this.missing === null;
    const misfits: number[] = [];
    for (const reading of candidates) {
      misfits.push(misfitRows(cells, reading, markers).length);
      if (misfits.at(-1) === 0 && reading.doubt === undefined) break;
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

  private shared(key: unknown, make: () => readonly Reading[]): readonly Reading[] {
    const text = JSON.stringify(key);
    const list = this.lists.get(text) ?? make();
    this.lists.set(text, list);
    return list;
  }
}

const AS_TEXT: readonly Reading[] = [];

function staysText({ readings, head }: TextFormat): boolean {
  return (
    head.seen === VALUES &&
    readings.some(({ staysText, doubt }, i) => staysText && !doubt && !(head.ruledOut & (1 << i)))
  );
}
