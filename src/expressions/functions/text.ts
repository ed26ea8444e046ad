import { isAscii } from "node:buffer";
import { bothValid } from "../../columns/arrays/rows.js";
import { extractEach, replaceEach, testEach } from "../../columns/regex/search.js";
import { textBehind } from "../../columns/text/text-column.js";
import { withoutMarkers } from "../../columns/unify/mix.js";
import { asText } from "../../columns/unify/unify.js";
import type { Column } from "../../columns/vectors/column.js";
import { joinedCells } from "../../columns/vectors/join-spans.js";
import { ListVector } from "../../columns/vectors/list-vector.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { splitAt } from "../../columns/vectors/split-text.js";
import { StringBuilder, StringVector } from "../../columns/vectors/string-vector.js";
import { stringsOf } from "../../columns/vectors/strings.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { beside } from "../../kernels/arena.js";
import type { Argument } from "../../kernels/call.js";
import { call, inOut, out } from "../../kernels/call.js";
import type { Arguments } from "../core/arguments.js";
import type { ScalarFunction } from "../core/function-kinds.js";
import { mapRows, mapText, perDistinct } from "./per-value.js";

export const textFunctions: readonly ScalarFunction[] = [
  {
    signature: "lower(text)",
    description: "In lower case.",
    apply: (args) => swappedCase(args.text(0), "A") ?? mapText(args.text(0), (text) => text.toLowerCase()),
  },
  {
    signature: "upper(text)",
    description: "In upper case.",
    apply: (args) => swappedCase(args.text(0), "a") ?? mapText(args.text(0), (text) => text.toUpperCase()),
  },
  {
    signature: "trim(text)",
    description: "Without white space at either end.",
    apply: (args) => trimmed(args.text(0)) ?? mapText(args.text(0), (text) => text.trim()),
  },
  {
    signature: "length(x)",
    description: "The characters (code points) in text, or the items in a list.",
    apply(args) {
      const x = sequence(args);
      const lengths = beside(Float64Array, x.length, x.starts);
      if (x instanceof StringVector) call("countCharacters", ...spansOf(x), x.length, out(lengths));
      else for (let row = 0; row < x.length; row++) lengths[row] = x.ends[row] - x.starts[row];
      return new NumberVector("int", lengths, x.valid);
    },
  },
  {
    signature: "slice(x, start, end?)",
    description:
      "Characters or items from start, counting from 0, up to but not including end. Negative counts from the end.",
    apply: (args) => sliced(sequence(args), args.ints(1), args.count > 2 ? args.ints(2) : undefined),
  },
  {
    signature: "list[i]",
    description: "An item, counting from 0, or from the end if negative. Missing past the end.",
    apply: itemAt,
  },
  { signature: "split(text, separator)", description: "The list of pieces between a text or a /regex/.", apply: split },
  {
    signature: "replace(text, old, new)",
    description: "Replaces every occurrence of a text, or of a /regex/, for which $1 in new is the first group.",
    apply: replace,
  },
  search("contains(text, part)", "Whether part occurs in text.", "start", "end"),
  search("startsWith(text, part)", "Whether text starts with part.", "start", "start"),
  search("endsWith(text, part)", "Whether text ends with part.", "end", "end"),
  {
    signature: "matches(text, regex)",
    description: "Whether a regular expression matches anywhere in text.",
    apply(args) {
      const pattern = args.pattern(1);
      const test = (text: StringVector) =>
        new NumberVector(
          "bool",
          Float64Array.from(stringsOf(text), (string) => +pattern.test(string)),
          text.valid,
        );
      return testEach(args.text(0), pattern, (others) => perDistinct(others, test));
    },
  },
  {
    signature: "extract(text, regex, group?)",
    description: "The first match, or its first group if the regex has one. Missing where there is none.",
    apply(args) {
      const pattern = args.pattern(1);
      const groups = (new RegExp(`${pattern.source}|`, pattern.flags).exec("")?.length ?? 1) - 1;
      const group = args.wholeConstant(2, Math.min(groups, 1), 0);
      if (group > groups) throw args.error(2, "BAD_EXPRESSION", `the regular expression has no group ${group}.`);
      return extractEach(args.text(0), pattern, group, (others) =>
        mapText(others, (text) => pattern.exec(text)?.[group] ?? null),
      );
    },
  },
  {
    signature: "concat(a, ...)",
    description: "Values of any type, joined as text.",
    apply: (args) =>
      joinText(
        args.all((index) => spelled(args.column(index))),
        args.rows,
      ),
  },
];

/** Any column as the text that CSV output would give it. */
export function spelled(column: Column): StringVector {
  return asText(textBehind(column)?.isRespelled ? vectorOf(column) : withoutMarkers(column));
}

export function joinText(parts: readonly StringVector[], length: number): StringVector {
  const valid = parts.map((part) => part.valid).reduce(bothValid, null);
  return joinedCells(
    parts.map((spans) => ({ spans })),
    length,
    valid,
  );
}

function replace(args: Arguments): Column {
  const isPattern = args.isConstant(1) && args.constant(1) instanceof RegExp;
  const old = isPattern ? args.pattern(1, "g") : args.text(1);
  const [replacement, text] = [args.text(2), args.text(0)];
  const pairAt = (row: number) => [old instanceof RegExp ? old : old.get(row), replacement.get(row)] as const;
  const replaced = (string: string, [from, to]: ReturnType<typeof pairAt>) => {
    if (from === null || to === null) return null;
    return from instanceof RegExp ? string.replace(from, to) : from === "" ? string : string.replaceAll(from, () => to);
  };
  const pair = args.isConstant(1) && args.isConstant(2) && text.length > 0 ? pairAt(0) : undefined;
  if (pair === undefined) return mapRows(text, (string, row) => replaced(string, pairAt(row)));
  const others = (rows: StringVector) => mapText(rows, (string) => replaced(string, pair));
  const [from, to] = pair;
  if (!from || to === null) return others(text);
  if (from instanceof RegExp) return replaceEach(text, from, to, others);
  return replaceEach(
    text,
    new RegExp(from.replaceAll(/[$(-+./?[-^{-}]/g, "\\$&"), "gu"),
    to.replaceAll("$", "$$$$"),
    others,
  );
}

/** `undefined` if a cell may start or end in a space beyond ASCII. */
function trimmed(text: StringVector): StringVector | undefined {
  const { bytes, starts, ends, valid, length } = text.forKernels();
  const [from, to] = [beside(Int32Array, length, starts), beside(Int32Array, length, starts)];
  return call("trimSpaces", bytes, starts, ends, length, out(from), out(to))
    ? new StringVector(bytes, from, to, valid)
    : undefined;
}

/** Turns the 26 letters from `first` on into the other case, without making strings. `undefined` unless all is ASCII. */
function swappedCase(text: StringVector, first: string): StringVector | undefined {
  const copy = joinedCells([{ spans: text }], text.length, text.valid);
  if (!isAscii(copy.bytes)) return undefined;
  call("swapCase", inOut(copy.bytes), copy.bytes.length, first.charCodeAt(0));
  return copy;
}

/** Text as a kernel takes it. */
function spansOf(text: StringVector): Argument[] {
  const { bytes, starts, ends } = text.forKernels();
  return [bytes, starts, ends];
}

/** Slides the part along the text, from lying flush with its `first` edge to lying flush with its `last`. */
function search(signature: string, description: string, first: "start" | "end", last: "start" | "end"): ScalarFunction {
  return {
    signature,
    description,
    apply(args) {
      const [text, part] = [args.text(0), args.text(1)];
      const found = beside(Float64Array, text.length, text.starts);
      call("searchText", ...spansOf(text), ...spansOf(part), text.length, first === "end", last === "end", out(found));
      return new NumberVector("bool", found, bothValid(text.valid, part.valid));
    },
  };
}

function sequence(args: Arguments): StringVector | ListVector {
  const list = args.column(0).type === "list" ? vectorOf(args.column(0)) : undefined;
  return list instanceof ListVector ? list : args.text(0);
}

function sliced(given: StringVector | ListVector, from: NumberVector, to: NumberVector | undefined): Column {
  const x = given instanceof ListVector ? given : given.forKernels();
  const valid = bothValid(bothValid(x.valid, from.valid), to?.valid ?? null);
  const [starts, ends] = [beside(Int32Array, x.length, x.starts), beside(Int32Array, x.length, x.starts)];
  const spans = [x instanceof ListVector ? null : x.bytes, x.starts, x.ends, valid, x.length];
  call("sliceSpans", ...spans, from.values, to?.values ?? null, out(starts), out(ends));
  return x instanceof ListVector
    ? new ListVector(x.items, starts, ends, valid)
    : new StringVector(x.bytes, starts, ends, valid);
}

function itemAt(args: Arguments): Column {
  const [list, index] = [vectorOf(args.column(0)), args.ints(1)];
  if (list.type === "null") return list;
  if (!(list instanceof ListVector)) throw args.wrongType(0, "a list", list, "For text, use slice().");
  const { starts, ends, length } = list;
  const items = beside(Int32Array, length, starts);
  for (let row = 0; row < length; row++) {
    const at = index.values[row] + (index.values[row] < 0 ? ends[row] : starts[row]);
    items[row] = index.has(row) && at >= starts[row] && at < ends[row] ? at : -1;
  }
  return list.items.take(items);
}

function split(args: Arguments): ListVector {
  const text = args.text(0);
  const separator = args.constant(1) instanceof RegExp ? args.pattern(1) : args.textConstant(1);
  if (typeof separator === "string" && separator !== "") return splitAt(text, Buffer.from(separator));
  const items = new StringBuilder();
  const offsets = new Int32Array(text.length + 1);
  for (const [row, whole] of stringsOf(text).entries()) {
    if (text.has(row)) for (const piece of separator === "" ? whole : whole.split(separator)) items.push(piece ?? null);
    offsets[row + 1] = items.length;
  }
  return ListVector.fromOffsets(items.finish(), offsets, text.valid);
}
