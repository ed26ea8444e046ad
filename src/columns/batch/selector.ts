import { oneOf } from "../../errors/options.js";
import { unknownColumn } from "../../errors/suggest.js";
import { badOption, quoted, WeirError } from "../../errors/weir-error.js";
import { TYPE_NAMES } from "../types/names.js";
import type { Batch } from "./batch.js";

/**
 * Chooses columns. As text it is a comma list of: a name, a 1-based position, a range `a:c`, `/regex/`, `*`, a type such
 * as `@float`, or `!` before any of these to exclude. An exact column name wins over every other reading.
 *
 * @example
 * select("id, /^temp/, !temp_min");
 * select(["id", /^temp/]);
 */
export type Selector = SelectorItem | readonly SelectorItem[];
export type SelectorItem = string | number | RegExp;

/** The names that a selector chooses, in the order it gives them. One that starts by excluding starts from all. */
export function selectNames(selector: Selector, batch: Batch): string[] {
  const items = [selector]
    .flat()
    .flatMap((item): SelectorItem[] => (typeof item === "string" ? splitList(item, batch) : [item]));
  if (!items.every((item) => typeof item === "string" || typeof item === "number" || item instanceof RegExp)) {
    throw badOption('columns are chosen by text such as "a, b", or by an array of names.');
  }
  const chosen = new Set<string>();
  for (const [index, item] of items.entries()) {
    const excludes = typeof item === "string" && item.startsWith("!") && !batch.has(item);
    if (excludes && index === 0) for (const name of batch.names) chosen.add(name);
    for (const name of namesOf(excludes ? item.slice(1).trim() : item, batch)) {
      if (excludes) chosen.delete(name);
      else chosen.add(name);
    }
  }
  return [...chosen];
}

/** Splits at commas, but not inside backticks, a `/regex/`, or the name of a column. */
export function splitList(text: string, batch: Batch): string[] {
  if (batch.has(text)) return [text];
  const pieces = text.split(",");
  const items: string[] = [];
  const mostCommas = batch.names.reduce(
    (most, name) => (name.includes(",") ? Math.max(most, name.split(",").length) : most),
    1,
  );
  for (let start = 0; start < pieces.length; ) {
    const joined = (end: number) => pieces.slice(start, end).join(",").trim();
    let end = Math.min(pieces.length, start + mostCommas);
    while (end > start && !batch.has(joined(end).replace(/^!/, ""))) end--;
    if (end === start) {
      end = start + 1;
      while (end < pieces.length && isOpen(joined(end))) end++;
    }
    const item = end === start + 1 && batch.has(pieces[start]) ? pieces[start] : joined(end);
    if (item !== "") items.push(item);
    start = end;
  }
  return items;
}

function isOpen(item: string): boolean {
  return /^!?\s*\//.test(item) ? !/^!?\s*\/.*\/[imsu]*$/s.test(item) : item.split("`").length % 2 === 0;
}

function namesOf(item: SelectorItem, batch: Batch): readonly string[] {
  const { names } = batch;
  if (item instanceof RegExp) return names.filter((name) => name.search(item) >= 0);
  if (typeof item === "number" || batch.has(item)) return [names[positionOf(item, batch)]];
  if (item === "*") return names;
  if (item.startsWith("@")) {
    const type = oneOf("the type in a selector", item.slice(1), TYPE_NAMES);
    return names.filter((_, index) => batch.columns[index].type === type);
  }
  const pattern = /^\/(.*)\/([imsu]*)$/s.exec(item);
  if (pattern) return namesOf(regexOf(pattern[1], pattern[2]), batch);
  return rangeOf(item, batch) ?? [names[positionOf(item, batch)]];
}

/** `a:c`, `2:4`, `:c` or `a:`. A colon may also be part of a name, so each one is tried. */
function rangeOf(item: string, batch: Batch): string[] | undefined {
  if (/^`[^`]*`$/.test(item)) return undefined;
  const cuts = [...item.matchAll(/:/g)].map(({ index }) => [item.slice(0, index).trim(), item.slice(index + 1).trim()]);
  const isEnd = (end: string) => end === "" || batch.has(unticked(end)) || /^\d+$/.test(end);
  const ends = cuts.find((cut) => cut.every(isEnd)) ?? cuts.find((cut) => cut.some((end) => end !== "" && isEnd(end)));
  if (ends === undefined) return undefined;
  const first = ends[0] === "" ? 0 : positionOf(ends[0], batch);
  const last = ends[1] === "" ? batch.names.length - 1 : positionOf(ends[1], batch);
  return first <= last ? batch.names.slice(first, last + 1) : batch.names.slice(last, first + 1).reverse();
}

function positionOf(item: string | number, batch: Batch): number {
  if (typeof item === "string") {
    if (batch.has(item)) return batch.indexOf(item);
    if (batch.has(unticked(item))) return batch.indexOf(unticked(item));
    if (!/^\d+$/.test(item)) throw unknownColumn(unticked(item), batch.names);
  }
  const position = Number(item);
  if (Number.isInteger(position) && position >= 1 && position <= batch.names.length) return position - 1;
  throw new WeirError("UNKNOWN_COLUMN", `there is no column ${item}. Positions run from 1 to ${batch.names.length}.`);
}

/** A name without the backticks around it. */
export function unticked(name: string): string {
  return /^`.*`$/s.test(name) ? name.slice(1, -1) : name;
}

export function regexOf(source: string, flags = ""): RegExp {
  try {
    return new RegExp(source, flags);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message.replace(/^.*: /s, "").toLowerCase() : "it does not parse";
    throw new WeirError("BAD_EXPRESSION", `${quoted(source)} is not a regular expression: ${reason}.`, { cause });
  }
}
