// The verbs, described. Nothing here imports an operator, so the command pays for no verb that it does not use.
import { COLUMN_VERBS } from "./columns.js";
import type { Description, Descriptions, Traits } from "./description.js";
import { JOIN_VERBS } from "./joins.js";
import { MODEL_VERBS } from "./models.js";
import { OUTPUT_VERBS } from "./outputs.js";
import { RESHAPING_VERBS } from "./reshaping.js";
import { ROW_VERBS } from "./rows.js";
import { SUMMARY_VERBS } from "./summaries.js";

/** The verbs that take and give rows. */
export const TRANSFORMS = {
  ...ROW_VERBS,
  ...COLUMN_VERBS,
  ...SUMMARY_VERBS,
  ...JOIN_VERBS,
  ...RESHAPING_VERBS,
  ...MODEL_VERBS,
};

export const DESCRIPTIONS = { ...TRANSFORMS, ...OUTPUT_VERBS };

export type TransformName = keyof typeof TRANSFORMS;
export type VerbName = keyof typeof DESCRIPTIONS;

/** The descriptions in a group, each with its name. */
export function entriesOf<Group extends Descriptions>(group: Group): [keyof Group & string, Description][] {
  return Object.entries(group);
}

/** A formatter or a stage of a user's own has no description, and no traits. */
export function traitsOf({ verb }: { readonly verb: string }): Traits {
  const all: Descriptions = DESCRIPTIONS;
  return all[verb] ?? {};
}
