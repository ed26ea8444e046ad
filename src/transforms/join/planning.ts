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
      // These look at all rows, or put the values of both sides under one name.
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

/** The names on both sides. `=` may also be part of one, and so may a comma, which is beyond telling. */
function keyNames(keys: JoinKeys | undefined): Needed {
  const isList = typeof keys !== "object" || Array.isArray(keys);
  const items: unknown[] = isList ? [keys ?? []].flat() : Object.entries(keys).flat();
  const pieces = items.flatMap((item) => String(item).split(","));
  if (pieces.some((piece) => piece.split("=").length > 2)) return "all";
  return namedIn([...pieces, ...pieces.flatMap((piece) => piece.split("="))]);
}

/** `x_1` may be what the right side's `x` is called. */
function withoutSuffixes(names: Needed): Needed {
  return names === "all" ? names : new Set([...names].flatMap((name) => [name, name.replace(/_\d+$/, "")]));
}
