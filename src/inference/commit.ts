import type { InferenceState, TextFormat } from "../columns/text/inference-state.js";
import { textBehind } from "../columns/text/text-column.js";
import { ambiguityOf } from "../columns/text/type-errors.js";
import type { TypeName } from "../columns/types/names.js";
import type { Column } from "../columns/vectors/column.js";

/**
 * What a stage assumed about a column for the rows it passed on. `conflicts.ts` says which change of type breaks each.
 */
export type Reliance =
  /** The type, in a way that gives no wrong result if it widens. */
  | "type"
  /** Cells such as `NA` were taken as missing. */
  | "missing"
  /** Cells such as `NA` were taken as text. */
  | "text"
  /** Values were compared or added as numbers or dates. The detail is the action, as in "apply min to". */
  | "compared"
  /** Values were compared in a way that text may or may not agree with. */
  | "keyed"
  /** Int arithmetic passed 2^53, where floats would round. */
  | "exact"
  /** Join keys matched as numbers where their text differs. */
  | "matched"
  /** Rows were dropped for their rank, and no text was kept. */
  | "ranked"
  /** A selector by type, which is the detail, chose the column or left it out. */
  | "chosen"
  | "left out"
  /** The same, for a stage that keeps to its first choice and only warns. */
  | "picked"
  | "not picked"
  /** Mixing with other values emptied cells such as `NA`, or kept them as typed. There is a detail if it met any. */
  | "emptied"
  | "kept"
  /** Values were handed to user code. */
  | "shown"
  /** Values were written to CSV in the standard spelling. */
  | "respelled"
  /** Values were written to JSON. */
  | "written";

/** A column's type so far. Text that may yet get a type is `blank` (only cells such as `NA`) or `doubtful` (dates). */
export type TypeSoFar = TypeName | "blank" | "doubtful";

/** A stage's record that it has acted on the type of a column. It is plain data, and holds no cells. */
export interface Commit {
  /** The column's name at that stage. */
  readonly name: string;
  readonly type: TypeSoFar;
  readonly reliance: Reliance;
  readonly detail: string | undefined;
  /** For a column that was read from text. */
  readonly text: { readonly format: TextFormat; readonly inference: InferenceState } | undefined;
}

export function commitOf(name: string, column: Column, reliance: Reliance, detail?: string): Commit {
  const text = textBehind(column);
  const type = text?.isBlank ? "blank" : ambiguityOf(column) ? "doubtful" : column.type;
  return { name, type, reliance, detail, text: text && { format: text.format, inference: text.inference } };
}

/** A key that is equal for two commits of a stage if the second adds nothing. */
export function keyOf({ name, type, reliance, detail, text }: Commit): string {
  const state = text?.inference;
  return `${reliance} ${detail} ${type} ${state?.origin} ${state?.ruledOut} ${state?.isWide} ${name}`;
}
