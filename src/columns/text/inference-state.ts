import type { TypeName } from "../types/names.js";
import type { NumberVector } from "../vectors/number-vector.js";
import type { StringVector } from "../vectors/string-vector.js";
import { fits, implies, isBlank, readCells } from "./candidate-parser.js";
import type { CandidateParser } from "./parser-spec.js";

/** How one column of one input is read. Plain data, fixed once the head of the input has been seen. */
export interface TextFormat {
  readonly file: string | undefined;
  /** The column's name in the input, which is the one that `--type` takes. */
  readonly name: string;
  /** The candidate parsers, most preferred first, and 31 at most. The type is that of the first which fits every cell. */
  readonly parsers: readonly CandidateParser[];
  /** Texts that are missing whatever the type. `null` for the default, where `NA` and its like depend on the type. */
  readonly missing: readonly string[] | null;
  /** Whether the user named the type, so that a cell that does not fit it is an error. */
  readonly isDeclared?: boolean;
  /** The inference state after the head of the input. */
  readonly head: InferenceState;
  /** Whether the head was the whole input, so that no later value can change the type. */
  readonly final: boolean;
  /** Whether the head was cut short because a pipe stalled, so that the input may never end. */
  readonly isLive?: boolean;
  /** Whether the job can restart when the column widens, provided that it has not output anything. */
  readonly mayRestart?: boolean;
}

const spellings = new WeakMap<TextFormat["parsers"], { missing: TextFormat["missing"]; text: string }>();

/**
 * Equal for two formats only if equal cells have equal values under them, so that keys can be compared by their bytes.
 * `01/02/2024` in a day-first file is not that of a month-first file, although the two have the same parsers.
 */
export function spellingOf(format: TextFormat): string {
  const parser = chosenParser(format.parsers, format.head);
  const order = parser?.pattern ?? (parser?.doubt && parser.style) ?? "";
  return order + parsersKey(format);
}

/** Equal for two formats exactly when they have the same parsers, so that their inference states can be merged. */
export function parsersKey({ parsers, missing }: TextFormat): string {
  let known = spellings.get(parsers);
  if (known?.missing !== missing) {
    known = { missing, text: JSON.stringify([parsers, missing]) };
    spellings.set(parsers, known);
  }
  return known.text;
}

/** What some cells say about their column's type. States only ever grow, and merge in any order. */
export interface InferenceState {
  /** Bit i is set once a cell does not fit parser i. */
  readonly ruledOut: number;
  /** 0 while every cell was empty, `BLANKS` once one was a marker such as `NA`, and `VALUES` once one was anything else. */
  readonly seen: number;
  /** The cell that ruled out the last parser, for messages. */
  readonly misfit?: Misfit;
  /** The kinds of JSON value that the cells were, as bits; absent for other text. */
  readonly kinds?: number;
  /** Whether some cell was an integer that a float would round. */
  readonly isWide?: boolean;
  /**
   * Whether the head of some file left the order of day and month ambiguous, so that other rows may have decided it.
   */
  readonly hasAmbiguousOrder?: boolean;
  /** The tracker's number for the column of a source that all the cells came from. Absent once others are mixed in. */
  readonly origin?: number;
}

interface Misfit {
  readonly text: string;
  readonly file?: string;
  readonly line?: number;
  /** The type of the column's other cells, if this is a stray one among them. Absent for a column of plain text. */
  readonly among?: TypeName;
}

/** Only cells such as `NA` and `""`, which are text in a string column and missing in any other. */
export const BLANKS = 1;
export const VALUES = 2;

export const NOTHING_INFERRED: InferenceState = { ruledOut: 0, seen: 0 };

export function mergeInference(a: InferenceState, b: InferenceState): InferenceState {
  const isEarlier = a.misfit?.file === b.misfit?.file && (b.misfit?.line ?? Infinity) < (a.misfit?.line ?? Infinity);
  const earlier = isEarlier ? b.misfit : (a.misfit ?? b.misfit);
  const kinds = a.kinds === undefined ? b.kinds : a.kinds | (b.kinds ?? 0);
  return {
    ruledOut: a.ruledOut | b.ruledOut,
    seen: Math.max(a.seen, b.seen),
    misfit: earlier,
    kinds,
    isWide: a.isWide || b.isWide,
    hasAmbiguousOrder: a.hasAmbiguousOrder || b.hasAmbiguousOrder,
    origin: a.origin === b.origin ? a.origin : undefined,
  };
}

/** The parsers that every cell so far fits. */
export function remainingParsers(parsers: readonly CandidateParser[], { ruledOut }: InferenceState): CandidateParser[] {
  return parsers.filter((_, index) => (ruledOut & (1 << index)) === 0);
}

/** The parser that the inference state chooses, or `undefined` for a column that is text or has no values. */
export function chosenParser(
  parsers: readonly CandidateParser[],
  inference: InferenceState,
): CandidateParser | undefined {
  if (inference.seen !== VALUES) return undefined;
  const { ruledOut } = inference;
  const lowestClearBit = ~ruledOut & (ruledOut + 1);
  const first: CandidateParser | undefined = parsers[31 - Math.clz32(lowestClearBit)];
  if (first?.doubt === undefined) return first?.staysText ? undefined : first;
  const hasRival = remainingParsers(parsers, inference).some((other) => other !== first && other.doubt === first.doubt);
  return hasRival || first.staysText ? undefined : first;
}

export function typeFor(parsers: readonly CandidateParser[], inference: InferenceState): TypeName {
  return inference.seen === 0 ? "null" : (chosenParser(parsers, inference)?.type ?? "string");
}

export interface Examined {
  readonly inference: InferenceState;
  /** The cells under the first parser that fits: finding the type and decoding are one pass. */
  readonly decoded?: { readonly parser: CandidateParser; readonly vector: NumberVector };
  /** Set where every cell is known to be empty, or to have the plainest spelling of its type. */
  readonly isPlain?: boolean;
}

/** Adds what `cells` show to the inference state so far. Once a column is known to be text, no cell is read. */
export function examine(
  cells: () => StringVector,
  { parsers, missing, file }: Pick<TextFormat, "parsers" | "missing" | "file">,
  before: InferenceState,
  lineOf: (row: number) => number | undefined = () => undefined,
): Examined {
  if (before.seen === VALUES && before.ruledOut === 2 ** parsers.length - 1) return { inference: before };
  const text = cells();
  const markers = missing === null;
  const first = firstValue(text, markers);
  if (first === text.length) {
    const seen = text.length > 0 && (text.valid?.includes(1) ?? true) ? BLANKS : 0;
    return { inference: { ...before, seen: Math.max(before.seen, seen) } };
  }
  let { ruledOut, misfit } = before;
  let decoded: Examined["decoded"];
  let lastMisfit = -1;
  for (const [index, parser] of parsers.entries()) {
    if (ruledOut & (1 << index) || (decoded && implies(decoded.parser, decoded.vector, parser))) continue;
    // One cell rules most parsers out, and nothing is allocated for those.
    const result = fits(text, first, parser) ? readCells(text, parser, markers) : first;
    if (typeof result === "number") {
      ruledOut |= 1 << index;
      lastMisfit = Math.max(lastMisfit, result);
    } else decoded ??= { parser, vector: result };
  }
  if (decoded === undefined && lastMisfit >= 0) {
    misfit ??= {
      text: text.format(lastMisfit),
      file,
      line: lineOf(lastMisfit),
      among: chosenParser(parsers, before)?.type ?? typeOfSome(text, first, parsers),
    };
  }
  const isWide = before.isWide || (decoded?.parser.type === "int" && decoded.vector.residual !== null) || undefined;
  return { inference: { ...before, ruledOut, seen: VALUES, misfit, isWide }, decoded };
}

const MOST_PROBES = 16;

/** The first type that fits any of a few cells spread over the column. Probing only a few keeps wide files cheap. */
function typeOfSome(cells: StringVector, first: number, parsers: readonly CandidateParser[]): TypeName | undefined {
  const step = Math.ceil((cells.length - first) / MOST_PROBES);
  for (let row = first; row < cells.length; row += step) {
    const parser = cells.has(row) && parsers.find((one) => (row === first || !one.style) && fits(cells, row, one));
    // Cells that were not looked at may have fractions.
    if (parser) return parser.type === "int" ? "float" : parser.type;
  }
  return undefined;
}

/** The first row that is not blank, or the length. */
export function firstValue({ bytes, starts, ends, length }: StringVector, markers: boolean): number {
  let row = 0;
  while (row < length && isBlank(bytes, starts[row], ends[row], markers)) row++;
  return row;
}
