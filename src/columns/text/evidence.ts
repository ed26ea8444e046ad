import type { TypeName } from "../column.js";
import type { NumberVector } from "../number-vector.js";
import type { StringVector } from "../string-vector.js";
import { fits, implies, isBlank, type Reading, readCells } from "./reading.js";

/** How one column of one input is read. Plain data, fixed once the head of the input has been seen. */
export interface TextFormat {
  readonly file: string | undefined;
  /** The column's name in the input, which is the one that `--type` takes. */
  readonly name: string;
  /** The candidates, most preferred first, and 31 at most. The type is that of the first which fits every cell. */
  readonly readings: readonly Reading[];
  /** Texts that are missing whatever the type. `null` for the default, where `NA` and its like depend on the type. */
  readonly missing: readonly string[] | null;
  /** Whether the user named the type, so that a cell that does not fit it is an error. */
  readonly isDeclared?: boolean;
  /** What the head of the input showed. */
  readonly head: Evidence;
  /** Whether the head was the whole input, so that no later value can change the type. */
  readonly final: boolean;
  /** Whether the head was cut short because a pipe fell silent, so that the input may never end. */
  readonly isLive?: boolean;
}

const spellings = new WeakMap<TextFormat["readings"], { missing: TextFormat["missing"]; text: string }>();

/** Equal for two formats exactly when they read any cell alike, so that their cells and evidence can be pooled. */
export function spellingOf({ readings, missing }: TextFormat): string {
  let known = spellings.get(readings);
  if (known?.missing !== missing) {
    known = { missing, text: JSON.stringify([readings, missing]) };
    spellings.set(readings, known);
  }
  return known.text;
}

/** What some cells say about their column's type. It only ever grows, and merges in any order. */
export interface Evidence {
  /** Bit i is set once a cell does not fit reading i. */
  readonly ruledOut: number;
  /** The most telling cell so far: 0 for empty ones only, then `BLANKS`, then `VALUES`. */
  readonly seen: number;
  /** The cell that ruled out the last reading, for messages. */
  readonly misfit?: Misfit;
  /** The kinds of JSON value that the cells were, as bits; absent for other text. */
  readonly kinds?: number;
  /** Whether some cell was an integer that a float would round. */
  readonly isWide?: boolean;
}

export interface Misfit {
  readonly text: string;
  readonly file?: string;
  readonly line?: number;
  /** The type of other cells of the column, if it is a stray one among them. Absent for a column of plain text. */
  readonly among?: TypeName;
}

/** Only cells such as `NA` and `""`, which are text in a string column and missing in any other. */
export const BLANKS = 1;
export const VALUES = 2;

export const NO_EVIDENCE: Evidence = { ruledOut: 0, seen: 0 };

export function mergeEvidence(a: Evidence, b: Evidence): Evidence {
  const isEarlier = a.misfit?.file === b.misfit?.file && (b.misfit?.line ?? Infinity) < (a.misfit?.line ?? Infinity);
  const earlier = isEarlier ? b.misfit : (a.misfit ?? b.misfit);
  const kinds = a.kinds === undefined ? b.kinds : a.kinds | (b.kinds ?? 0);
  return {
    ruledOut: a.ruledOut | b.ruledOut,
    seen: Math.max(a.seen, b.seen),
    misfit: earlier,
    kinds,
    isWide: a.isWide || b.isWide,
  };
}

/** The readings that every cell so far fits. */
export function survivors(readings: readonly Reading[], { ruledOut }: Evidence): Reading[] {
  return readings.filter((_, index) => (ruledOut & (1 << index)) === 0);
}

/** The reading that the evidence chooses, or `undefined` for a column that is text or has no values. */
export function verdict(readings: readonly Reading[], evidence: Evidence): Reading | undefined {
  if (evidence.seen !== VALUES) return undefined;
  const [first, ...others] = survivors(readings, evidence);
  const hasRival = first?.doubt !== undefined && others.some((other) => other.doubt === first.doubt);
  return hasRival || first?.staysText ? undefined : first;
}

export function typeFor(readings: readonly Reading[], evidence: Evidence): TypeName {
  return evidence.seen === 0 ? "null" : (verdict(readings, evidence)?.type ?? "string");
}

export interface Examined {
  readonly evidence: Evidence;
  /** The cells under the first reading that fits: finding the type and decoding are one pass. */
  readonly decoded?: { readonly reading: Reading; readonly vector: NumberVector };
}

/** Adds what `cells` show to the evidence so far. It costs nothing once a column is known to be text. */
export function examine(
  cells: () => StringVector,
  { readings, missing, file }: Pick<TextFormat, "readings" | "missing" | "file">,
  before: Evidence,
  lineOf: (row: number) => number | undefined = () => undefined,
): Examined {
  if (before.seen === VALUES && survivors(readings, before).length === 0) return { evidence: before };
  const text = cells();
  const markers = missing === null;
  const first = firstValue(text, markers);
  if (first === text.length) {
    const seen = text.length > 0 && (text.valid?.includes(1) ?? true) ? BLANKS : 0;
    return { evidence: { ...before, seen: Math.max(before.seen, seen) } };
  }
  let { ruledOut, misfit } = before;
  let decoded: Examined["decoded"];
  let lastMisfit = -1;
  for (const [index, reading] of readings.entries()) {
    if (ruledOut & (1 << index) || (decoded && implies(decoded.reading, decoded.vector, reading))) continue;
    // One cell rules most readings out, and nothing is allocated for those.
    const result = fits(text, first, reading) ? readCells(text, reading, markers) : first;
    if (typeof result === "number") {
      ruledOut |= 1 << index;
      lastMisfit = Math.max(lastMisfit, result);
    } else decoded ??= { reading, vector: result };
  }
  if (decoded === undefined && lastMisfit >= 0) {
    misfit ??= {
      text: text.format(lastMisfit),
      file,
      line: lineOf(lastMisfit),
      among: verdict(readings, before)?.type ?? typeOfSome(text, first, readings),
    };
  }
  const isWide = before.isWide || (decoded?.reading.type === "int" && decoded.vector.rest !== null) || undefined;
  return { evidence: { ...before, ruledOut, seen: VALUES, misfit, isWide }, decoded };
}

const MOST_PROBES = 16;

/** The first type that fits any of a few cells spread over the column. So few cost a wide file little. */
function typeOfSome(cells: StringVector, first: number, readings: readonly Reading[]): TypeName | undefined {
  const step = Math.ceil((cells.length - first) / MOST_PROBES);
  for (let row = first; row < cells.length; row += step) {
    const reading = cells.has(row) && readings.find((one) => (row === first || !one.style) && fits(cells, row, one));
    // Cells that were not looked at may have fractions.
    if (reading) return reading.type === "int" ? "float" : reading.type;
  }
  return undefined;
}

/** The first row that is not blank, or the length. */
export function firstValue({ bytes, starts, ends, length }: StringVector, markers: boolean): number {
  let row = 0;
  while (row < length && isBlank(bytes, starts[row], ends[row], markers)) row++;
  return row;
}
