import { STANDARD_PARSERS } from "../text/candidate-parser.js";
import {
  chosenParser,
  type InferenceState,
  mergeInference,
  parsersKey,
  remainingParsers,
  type TextFormat,
  VALUES,
} from "../text/inference-state.js";
import type { CandidateParser } from "../text/parser-spec.js";
import { parsedType } from "../text/parser-spec.js";
import { TextColumn } from "../text/text-column.js";
import { STYLES, UNAMBIGUOUS_STYLES } from "../types/calendar/date-parsers.js";
import type { Column } from "../vectors/column.js";

/**
 * One format that reads the cells of two files as one column, and keeps the first's file and name. Its `head` is what
 * both heads showed. `undefined` if each file must be decoded by its own format, and the values united afterwards:
 * their number marks differ, or one has day-first dates and the other month-first.
 */
export function uniteFormats(a: TextFormat, b: TextFormat): TextFormat | undefined {
  const united = unite([a, b].map((format) => ({ format, inference: format.head })));
  return united && { ...a, parsers: united.parsers, head: united.inference, final: a.final && b.final };
}

/** Gives text columns a common inference state, by the rule of `uniteFormats`. Other columns are unchanged. */
export function uniteText(parts: readonly Column[]): Column[] {
  const texts = parts.filter((part) => part instanceof TextColumn);
  const spellings = groupBy(texts, ({ format }) => parsersKey(format));
  const hasMixed = texts.some(({ format }) => isMixed(format));
  const united = new Map<Column, Column>();
  // Mixed dates have parsers of their own, and unite with those of any other file.
  for (const alike of hasMixed ? [spellings] : spellings.map((columns) => [columns])) {
    // The rows of one file are one column whatever their batches, so only whole files can unite by value.
    const files = alike
      .flatMap((columns) => byFile(columns))
      .map((columns) => ({
        columns,
        format: columns[0].format,
        inference: columns.map(({ inference }) => inference).reduce(mergeInference),
      }));
    const common = unite(files);
    for (const { columns, format, inference } of files) {
      const isChanged = common?.parsers === MIXED_DATE_PARSERS && !isMixed(format);
      for (const column of columns) {
        const state = common?.inference ?? inference;
        united.set(column, isChanged ? withMixedDates(column, state) : column.settled(state));
      }
    }
  }
  return parts.map((part) => united.get(part) ?? part);
}

/** The format and inference state of one file. */
interface Inferred {
  readonly format: TextFormat;
  readonly inference: InferenceState;
}

/** The parsers and the state that serve all the files, or `undefined` if each is decoded by its own. */
function unite(files: readonly Inferred[]): { parsers: TextFormat["parsers"]; inference: InferenceState } | undefined {
  const [{ format }] = files;
  const { parsers } = format;
  const isAlike = files.every((file) => parsersKey(file.format) === parsersKey(format));
  const merged = files.map(({ inference }) => inference).reduce(mergeInference);
  if (isAlike && (files.length === 1 || remainingParsers(parsers, merged).length > 0))
    return { parsers, inference: merged };
  const hasSameMissing = files.every((file) => JSON.stringify(file.format.missing) === JSON.stringify(format.missing));
  if (!isAlike && !(hasSameMissing && files.some((file) => isMixed(file.format)))) return undefined;

  const mixed = files.map(asMixedDates).reduce(mergeInference);
  const areDates = remainingParsers(MIXED_DATE_PARSERS, mixed).length > 0;
  if (!areDates && !merged.hasAmbiguousOrder && haveOneTemporalType(files)) return undefined;
  return areDates || !isAlike ? { parsers: MIXED_DATE_PARSERS, inference: mixed } : { parsers, inference: merged };
}

function haveOneTemporalType(files: readonly Inferred[]): boolean {
  const chosen = files
    .filter(({ inference }) => inference.seen === VALUES)
    .map(({ format, inference }) => chosenParser(format.parsers, inference));
  const types = chosen.map((parser) => parser && parsedType(parser));
  return types.every((type) => type?.isTemporal && type.kind === types[0]?.kind);
}

/** The parsers of a column whose files spell dates in different styles. No file is read with them on its own. */
const MIXED_DATE_PARSERS: readonly CandidateParser[] = STANDARD_PARSERS.filter(
  ({ type }) => type === "date" || type === "timestamp",
).flatMap((standard) =>
  STYLES.filter(({ style }) => style !== "named").map((style) => ({ ...standard, ...style, isMixed: true })),
);

/** Whether a mixed parser reads every cell that `parser` does, and to the same value. */
function takesAllOf(mixed: CandidateParser, parser: CandidateParser): boolean {
  const { type, zoned, style = "year first", pattern, lenient, staysText } = parser;
  if (type !== mixed.type || zoned !== mixed.zoned || pattern || lenient || staysText) return false;
  return style === mixed.style || UNAMBIGUOUS_STYLES.includes(style);
}

function isMixed({ parsers }: TextFormat): boolean {
  return parsers[0]?.isMixed === true;
}

/** The state that the same cells would leave with `MIXED_DATE_PARSERS`, found without reading them again. */
function asMixedDates({ format, inference }: Inferred): InferenceState {
  if (isMixed(format)) return inference;
  const fitting = remainingParsers(format.parsers, inference);
  let ruledOut = 0;
  for (const [index, mixed] of MIXED_DATE_PARSERS.entries()) {
    if (inference.seen === VALUES && !fitting.some((parser) => takesAllOf(mixed, parser))) ruledOut |= 1 << index;
  }
  return { ...inference, ruledOut };
}

function withMixedDates({ source, format }: TextColumn, inference: InferenceState): TextColumn {
  const head = asMixedDates({ format, inference: format.head });
  return new TextColumn(source, { ...format, parsers: MIXED_DATE_PARSERS, head }, inference, null, true);
}

/** Inputs that have no name are told apart by their heads. */
function byFile(columns: readonly TextColumn[]): TextColumn[][] {
  const isOneColumn = columns.every(({ format }) => format.name === columns[0].format.name);
  return groupBy(columns, ({ format }) => format.file ?? (isOneColumn && format.head.ruledOut));
}

function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}
