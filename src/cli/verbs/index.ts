import { nearestTo } from "../../errors/suggest.js";
import { badOption, quoted } from "../../errors/weir-error.js";
import { COLUMN_VERBS } from "../../verbs/columns.js";
import { example } from "../../verbs/description.js";
import { JOIN_VERBS } from "../../verbs/joins.js";
import { MODEL_VERBS } from "../../verbs/models.js";
import { RESHAPING_VERBS } from "../../verbs/reshaping.js";
import { ROW_VERBS } from "../../verbs/rows.js";
import { SUMMARY_VERBS } from "../../verbs/summaries.js";
import { WORKER } from "./cluster.js";
import { PLOT, SPLIT } from "./outputs.js";
import { transformsIn } from "./transforms.js";
import type { Verb } from "./verb.js";

const CAT: Verb = {
  name: "cat",
  summary: "Converts between formats, or puts files end to end.",
  flags: {},
  memory: "Streams.",
  example: example("cat", "city;temp / Oslo;4 / Lima;19", "city,temp / Oslo,4 / Lima,19"),
  build: () => undefined,
};

/** The verbs, under the headings that help gives them. */
export const VERB_SECTIONS: Readonly<Record<string, readonly Verb[]>> = {
  Rows: [CAT, ...transformsIn(ROW_VERBS)],
  Columns: transformsIn(COLUMN_VERBS),
  Summaries: transformsIn(SUMMARY_VERBS),
  "Two tables": transformsIn(JOIN_VERBS),
  Reshaping: transformsIn(RESHAPING_VERBS),
  Models: transformsIn(MODEL_VERBS),
  Outputs: [SPLIT, PLOT],
  Cluster: [WORKER],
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
  throw badOption(`unknown verb ${quoted(name)}. ${advice}`);
}
