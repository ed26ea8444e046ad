import type { Batch, Field } from "../columns/batch/batch.js";
import { type Duplicates, resolveNames } from "../columns/batch/names.js";
import { namedIn, union } from "../columns/batch/needed-columns.js";
import { selectNames, unticked } from "../columns/batch/selector.js";
import { badOption, quoted, WeirError } from "../errors/weir-error.js";
import { Stage } from "../stream/node/stage.js";
import { perLayout } from "../stream/operator.js";
import { checkCall } from "../verbs/check-call.js";

/** `"new = old, …"`, the same pairs as an object or a map, or a function of each name and its 0-based index. */
export type Renaming =
  | string
  | Readonly<Record<string, string | number>>
  | ReadonlyMap<string, string | number>
  | ((name: string, index: number) => string);

export interface RenameOptions {
  /** What to do when two columns would share a name. By default it is an error. */
  readonly duplicates?: Duplicates;
}

/**
 * Renames columns, all at once, so that `a = b, b = a` swaps two. An old name may also be a 1-based position.
 *
 * @example
 * rename("mass = `Body Mass (g)`");
 * rename((name) => name.toLowerCase());
 */
export function rename(names: Renaming, options: RenameOptions = {}): Stage {
  const { duplicates } = checkCall("rename", options);
  const renaming = typeof names === "function" ? names : pairsOf(names);
  return new Stage({
    verb: "rename",
    args: [names, options],
    // Where names may clash, a column can come out under any of them.
    needs: (later) =>
      typeof renaming === "function" || duplicates !== "error"
        ? "all"
        : union(later, ...renaming.map(([, old]) => namedIn(old))),
    create() {
      const fieldsOf = perLayout((batch) =>
        renamed(batch, typeof renaming === "function" ? batch.names.map(renaming) : newNames(renaming, batch)),
      );
      return {
        rowWise: true,
        push: (batch) => [resolveNames(fieldsOf(batch), batch.columns, batch.length, duplicates)],
      };
    },
  });
}

type Pair = readonly [name: string, old: string | number];

function pairsOf(names: Exclude<Renaming, (...args: never[]) => unknown>): Pair[] {
  if (names instanceof Map) return [...names];
  if (typeof names === "object" && names !== null && !Array.isArray(names)) return Object.entries(names);
  // A pair runs from one `=` to the last comma before the next, so an old name may hold commas without backticks.
  const pair = /\s*(`[^`]*`|[^=,`]+?)\s*=\s*(`[^`]*`|[^=]+?)\s*(?:,(?=\s*(?:`[^`]*`|[^=,`]+?)\s*=)|,?\s*$)/gy;
  const text = String(names);
  const matches = [...text.matchAll(pair)];
  if (typeof names !== "string" || matches.length === 0 || matches.map(([all]) => all).join("") !== text) {
    const reason = `cannot read ${quoted(text)} as names. Write "new = old, …", with backticks around a name that holds "=" or ",".`;
    throw new WeirError("BAD_EXPRESSION", reason);
  }
  return matches.map(([, name, old]) => [unticked(name), old]);
}

function newNames(pairs: readonly Pair[], batch: Batch): string[] {
  const byOld = new Map<string, string>();
  for (const [name, selector] of pairs) {
    if (!batch.has(String(selector)) && batch.has(name) && !/^[\d`/@]/.test(String(selector))) {
      const reason = `unknown column ${quoted(String(selector))}. The new name comes first, as in ${quoted(`${selector} = ${name}`)}.`;
      throw new WeirError("UNKNOWN_COLUMN", reason, { column: String(selector) });
    }
    const olds = selectNames(selector, batch);
    if (olds.length !== 1) {
      const reason = `${quoted(String(selector))} chooses ${olds.length} columns to call ${quoted(name)}. Choose one.`;
      throw badOption(reason);
    }
    if (byOld.has(olds[0])) {
      throw badOption(`${quoted(olds[0])} is renamed twice. Use derive to copy a column.`);
    }
    byOld.set(olds[0], name);
  }
  return batch.names.map((name) => byOld.get(name) ?? name);
}

/** A renamed column no longer stands for a path in nested input. */
function renamed({ fields }: Batch, names: readonly unknown[]): Field[] {
  return fields.map((field, index) => {
    const name = names[index];
    if (typeof name === "string") return name === field.name ? field : { name, pool: field.pool };
    throw badOption(`the new name for ${quoted(field.name)} is ${String(name)}. Return a string.`);
  });
}
