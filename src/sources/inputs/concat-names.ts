import { advise } from "../../errors/advice.js";
import { oneOf } from "../../errors/options.js";
import { quoted, WeirError } from "../../errors/weir-error.js";

/**
 * How the columns of several inputs must agree: the `same` names in any order, the same names in the same `order`, or
 * not at all, keeping their `union` or those in which they `intersect`.
 */
export type Concat = "same" | "order" | "union" | "intersect";

export function checkConcat(option: unknown): Concat {
  return oneOf("concat", option ?? "same", ["same", "order", "union", "intersect"]);
}

/** The columns of the inputs so far, once one more with `names` has been added. */
export function concatNames(
  known: readonly string[],
  names: readonly string[],
  concat: Concat,
  file?: string,
): readonly string[] {
  const [knownSet, nameSet] = [new Set(known), new Set(names)];
  if (concat === "union") return [...new Set([...known, ...names])];
  if (concat === "intersect") return known.filter((name) => nameSet.has(name));
  const refuse = (column: string | undefined, reason: string) => {
    if (column !== undefined)
      throw new WeirError("SCHEMA_MISMATCH", `column ${quoted(column)} ${reason}`, { file, column });
  };
  const advice = `Use ${advise("concat", "union")} or ${advise("concat", "intersect")}.`;
  refuse(
    known.find((name) => !nameSet.has(name)),
    `is in the first input but not here. ${advice}`,
  );
  refuse(
    names.find((name) => !knownSet.has(name)),
    `is here but not in the first input. ${advice}`,
  );
  if (concat === "order") {
    const moved = names.find((name, index) => name !== known[index]);
    refuse(moved, `stands elsewhere in the first input. Use ${advise("concat", "same")} to match columns by name.`);
  }
  return known;
}
