import type { TypeName } from "../column.js";
import type { NumberVector } from "../number-vector.js";
import type { StringVector } from "../string-vector.js";
import { isNumeric } from "../types/index.js";
import { isBlank, type Reading, readCells } from "./reading.js";

/** How one column of one input is read. Plain data, fixed once the head of the input has been seen. */
export interface TextFormat {
  readonly file: string | undefined;
  /** The column's name in the input, which is the one that `--type` takes. */
  readonly name: string;
  /** The candidates, most preferred first, and 31 at most. The type is that of the first which fits every cell. */
  readonly readings: readonly Reading[];
  /** Texts that are missing whatever the type. `null` for the default, where `NA` and its like depend on the type. */
  readonly missing: readonly string[] | null;
  /** Whether a CSV sink writes the standard spelling instead of the text as typed. */
  readonly respell: boolean;
  /** What the head of the input showed. */
  readonly head: Evidence;
  /** Whether the head was the whole input, so that no later value can change the type. */
  readonly final: boolean;
}

const spellings = new WeakMap<TextFormat, string>();

/** Equal for two formats exactly when they read any cell alike, so that their cells and evidence can be pooled. */
export function spellingOf(format: TextFormat): string {
  const spelling = spellings.get(format) ?? JSON.stringify([format.readings, format.missing, format.respell]);
  spellings.set(format, spelling);
  return spelling;
}

/** What some cells say about their column's type. It only ever grows, and merges in any order. */
export interface Evidence {
  /** Bit i is set once a cell does not fit reading i. */
  readonly ruledOut: number;
  /** The most telling cell so far: 0 for empty ones only, then `BLANKS`, then `VALUES`. */
  readonly seen: number;
  /** The cell that ruled out the last reading, for messages. */
  readonly misfit?: { readonly text: string; readonly file?: string; readonly line?: number };
}

/** Only cells such as `NA` and `""`, which are text in a string column and missing in any other. */
export const BLANKS = 1;
export const VALUES = 2;

export const NO_EVIDENCE: Evidence = { ruledOut: 0, seen: 0 };

export function mergeEvidence(a: Evidence, b: Evidence): Evidence {
  const isEarlier = a.misfit?.file === b.misfit?.file && (b.misfit?.line ?? Infinity) < (a.misfit?.line ?? Infinity);
  const earlier = isEarlier ? b.misfit : (a.misfit ?? b.misfit);
  return { ruledOut: a.ruledOut | b.ruledOut, seen: Math.max(a.seen, b.seen), misfit: earlier };
}

/** The readings that every cell so far fits. */
export function survivors(readings: readonly Reading[], { ruledOut }: Evidence): Reading[] {
  return readings.filter((_, index) => (ruledOut & (1 << index)) === 0);
}

/** The reading that the evidence chooses, or `undefined` for a column that is text or has no values. */
export function verdict(readings: readonly Reading[], evidence: Evidence): Reading | undefined {
  if (evidence.seen !== VALUES) return undefined;
  const [first, ...others] = survivors(readings, evidence);
  return first?.doubt !== undefined && others.some((other) => other.doubt !== undefined) ? undefined : first;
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
  let { ruledOut, misfit } = before;
  let decoded: Examined["decoded"];
  let lastMisfit = -1;
  for (const [index, reading] of readings.entries()) {
    if (ruledOut & (1 << index)) continue;
    // Plain integers that a float holds exactly are numbers in every spelling.
    if (index > 0 && decoded?.reading === readings[0] && isPlainInts(decoded) && isNumeric(reading.type)) continue;
    const result = readCells(text, reading, missing === null);
    if (typeof result === "number") {
      ruledOut |= 1 << index;
      lastMisfit = Math.max(lastMisfit, result);
    } else decoded ??= { reading, vector: result };
  }
  if (decoded === undefined && lastMisfit >= 0)
    misfit ??= { text: text.format(lastMisfit), file, line: lineOf(lastMisfit) };
  const seen = before.seen === VALUES ? VALUES : Math.max(before.seen, mostTelling(text, missing === null));
  return { evidence: { ruledOut, seen, misfit }, decoded };
}

function isPlainInts({ reading, vector }: NonNullable<Examined["decoded"]>): boolean {
  return reading.type === "int" && Object.keys(reading).length === 1 && vector.rest === null;
}

function mostTelling(cells: StringVector, markers: boolean): number {
  let seen = 0;
  for (let row = 0; row < cells.length; row++) {
    if (!cells.has(row)) continue;
    if (!isBlank(cells.bytes, cells.starts[row], cells.ends[row], markers)) return VALUES;
    seen = BLANKS;
  }
  return seen;
}
