import { nearestTo } from "../../errors/suggest.js";
import { quoted } from "../../errors/weir-error.js";
import { wrongCall } from "../flag.js";
import type { Verb } from "../verb.js";
import { CLUSTER_VERBS } from "./cluster.js";
import { COLUMN_VERBS } from "./columns.js";
import { JOIN_VERBS } from "./joins.js";
import { MODEL_VERBS } from "./models.js";
import { OUTPUT_VERBS } from "./outputs.js";
import { RESHAPING_VERBS } from "./reshaping.js";
import { ROW_VERBS } from "./rows.js";
import { SUMMARY_VERBS } from "./summaries.js";

/** The verbs, under the headings that help gives them. */
export const VERB_SECTIONS: Readonly<Record<string, readonly Verb[]>> = {
  Rows: ROW_VERBS,
  Columns: COLUMN_VERBS,
  Summaries: SUMMARY_VERBS,
  "Two tables": JOIN_VERBS,
  Reshaping: RESHAPING_VERBS,
  Models: MODEL_VERBS,
  Outputs: OUTPUT_VERBS,
  Cluster: CLUSTER_VERBS,
};

export const VERBS = Object.values(VERB_SECTIONS).flat();

/** What other tools call our verbs. These are suggested, and not accepted, so that each verb has one name. */
const KNOWN_ELSEWHERE: Readonly<Record<string, readonly string[]>> = {
  cat: ["convert", "view", "concat"],
  filter: ["where", "grep", "search"],
  select: ["cut"],
  derive: ["mutate", "put", "map", "transform"],
  group: ["groupby", "group-by", "summarize", "summarise", "aggregate", "agg", "count", "combine"],
  distinct: ["uniq", "unique", "dedup"],
  join: ["merge"],
  stack: ["melt", "unpivot", "fold"],
  unstack: ["pivot"],
  describe: ["stats", "summary"],
  schema: ["headers", "types"],
};

/** `others` are further words that may have been meant. */
export function verbNamed(name: string, others: readonly string[] = ["help", "completion"]): Verb {
  const found = VERBS.find((verb) => verb.name === name);
  if (found) return found;
  const names = VERBS.map((verb) => verb.name);
  const meant =
    names.find((ours) => KNOWN_ELSEWHERE[ours]?.includes(name.toLowerCase())) ?? nearestTo(name, [...names, ...others]);
  const advice =
    meant !== undefined
      ? `Did you mean ${quoted(meant)}?`
      : /[./]/.test(name)
        ? "A verb comes before the files, as in: weir cat FILE"
        : "See weir --help.";
  throw wrongCall(`unknown verb ${quoted(name)}. ${advice}`);
}
