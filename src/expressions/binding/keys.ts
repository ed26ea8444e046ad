import type { Batch } from "../../columns/batch/batch.js";
import { type SelectorItem, splitList } from "../../columns/batch/selector.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { schemaOf } from "../../stream/schema.js";
import type { Expression } from "../core/expression.js";
import type { Steps } from "../operators/steps.js";
import { spanOver } from "../syntax/span.js";
import type { Binder, Named } from "./binder.js";
import { aggregatorCall, type Definitions, parseDefinitions } from "./definitions.js";
import { type RowFunction, rowCall } from "./user-functions.js";

/**
 * What to group by: a selector, or computed keys as text, an object, or a function, whose column is `key`. Nothing means one group of all rows.
 *
 * @example
 * groupBy("city, year = year(date)", "count()");
 * groupBy(["city", { warm: (row) => row.temp > 20 }], "count()");
 */
export type Keys = KeyItem | readonly KeyItem[] | null | undefined;
type KeyItem = SelectorItem | RowFunction | Readonly<Record<string, string | RowFunction>>;

export function hasKeys(keys: Keys): boolean {
  return [keys ?? []].flat().some((item) => item !== "");
}

/** A key that itself needs other rows, such as `cut(x, 4)`, is computed ahead over the whole input. */
export function bindKeys(keys: Keys, binder: Binder, steps: Steps): Named[] {
  const items = [keys ?? []]
    .flat()
    .flatMap((item): KeyItem[] =>
      typeof item === "string" && isComputed(item, binder.batch) ? topLevelItems(item) : [item],
    );
  const isSelector = (item: KeyItem): item is SelectorItem =>
    typeof item === "string" ? !isComputed(item, binder.batch) : typeof item === "number" || item instanceof RegExp;
  const selected = (selector: SelectorItem[]) => {
    binder.selectors.push(selector);
    return schemaOf(binder.batch)
      .keys(selector)
      .map((name) => ({ name, value: binder.reference(name, spanOver("")) }));
  };
  // Selector items are read together, since one may exclude what another chose.
  const named = items.every(isSelector)
    ? selected(items)
    : items.flatMap((item) =>
        isSelector(item) ? selected([item]) : computed(typeof item === "function" ? { key: item } : item, binder),
      );
  const ungrouped: Expression[] = [];
  return withDistinctNames(named).map(({ name, value }) => ({ name, value: steps.rowWise(value, ungrouped) }));
}

/** Refuses results that share a name. */
export function withDistinctNames(named: Named[]): Named[] {
  const seen = new Set<string>();
  for (const { name } of named) {
    if (seen.has(name)) {
      const reason = `two columns would be called ${quoted(name)}. Name one, as in total = sum(x).`;
      throw new WeirError("DUPLICATE_COLUMN", reason, { column: name });
    }
    seen.add(name);
  }
  return named;
}

/** Text is a selector, unless a part of it has an operator or a call that is not in the name of a column. */
function isComputed(text: string, batch: Batch): boolean {
  const isPlain = (item: string) => batch.has(item.replace(/^!/, "")) || /^!?(`[^`]*`|\/.*\/[imsu]*|\*)$/s.test(item);
  return splitList(text, batch).some(
    (item) => !isPlain(item) && /[=<>%+]|\w\(|\s[-*/]\s/.test(item) && !item.split(":").every(isPlain),
  );
}

/** Splits at the commas that stand in no brackets or quotes. */
function topLevelItems(text: string): string[] {
  const items = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/`[^`]*`|(["'])(?:\\.|(?!\1).)*\1|\\?./gs)) {
    if (/^[([{]$/.test(token)) depth++;
    if (/^[)\]}]$/.test(token)) depth--;
    if (token === "," && depth === 0) items.push("");
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim());
}

function computed(item: Definitions<RowFunction>, binder: Binder): Named[] {
  return parseDefinitions("a key", item).flatMap((definition) => {
    if (definition.kind === "expression") return binder.assign(definition);
    const value =
      definition.kind === "function" ? rowCall(definition.compute, binder) : aggregatorCall(definition, binder);
    return [{ name: definition.name, value }];
  });
}
