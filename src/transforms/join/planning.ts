// What a join tells the planner.
import { type Needed, namedIn, union } from "../../columns/batch/needed-columns.js";
import type { Plan } from "../../stream/operator.js";
import { type JoinKeys, type JoinRules, keepsUnmatched } from "./join-options.js";

export function joinPlanning(rules: JoinRules): Pick<Plan, "needs" | "sideNeeds" | "pushDown"> {
  const keys = union(keyNames(rules.on), keyNames(rules.by));
  const { kind, duplicates, unique } = rules;
  return {
    needs: (later) => (typeof duplicates === "function" ? "all" : union(keys, withoutSuffixes(later))),
    sideNeeds: kind === "semi" || kind === "anti" ? keys : undefined,
    pushDown(later) {
      // No filter may go before a join that looks at all rows, or puts the values of both sides under one name.
      const isWhole =
        kind === "asof" || unique.left || unique.right || (duplicates !== "error" && duplicates !== "suffix");
      if (isWhole || keys === "all") return {};
      const offKeys = later.filter(({ column }) => !keys.has(column));
      const hasRightColumns = kind !== "semi" && kind !== "anti" && duplicates === "error";
      return {
        left: { predicates: keepsUnmatched(rules, "right") ? offKeys : later, keys: [...keys] },
        right: { predicates: hasRightColumns ? offKeys : [], keys: [...keys] },
      };
    },
  };
}

/** The key names on both sides, or "all" where a `=` or a comma that may be part of a name makes them ambiguous. */
function keyNames(keys: JoinKeys | undefined): Needed {
  const isList = typeof keys !== "object" || Array.isArray(keys);
  const items: unknown[] = isList ? [keys ?? []].flat() : Object.entries(keys).flat();
  const pieces = items.flatMap((item) => String(item).split(","));
  if (pieces.some((piece) => piece.split("=").length > 2)) return "all";
  return namedIn([...pieces, ...pieces.flatMap((piece) => piece.split("="))]);
}

/** Adds `x` for `x_1`, which may be the right side's `x` with a suffix. */
function withoutSuffixes(names: Needed): Needed {
  return names === "all" ? names : new Set([...names].flatMap((name) => [name, name.replace(/_\d+$/, "")]));
}
