import { type Descriptions, example } from "./description.js";
import { params, skipMissing } from "./shared-options.js";

const RAIN = "city,rain / Oslo,2.5 / Lima,0 / Oslo,4.5 / Oslo,";

export const SUMMARY_VERBS = {
  groupBy: {
    command: "group",
    argument: { kind: "text", value: "'NAME = AGGREGATE, ...'" },
    summary: "Gives one row for each group.",
    details: "The keys come first, and then the results. Without --by, all rows are one group.",
    leading: {
      by: {
        kind: "commaList",
        value: "KEYS",
        help: "The keys: a selector, in which an item may be NAME = EXPRESSION.",
      },
    },
    options: {
      sort: { kind: "toggle", help: "Orders the groups by key, and not by first appearance." },
      skipMissing,
      dropMissingKeys: { kind: "toggle", help: "Drops the rows that have a missing key." },
      params,
    },
    memory:
      "Holds a few numbers for each group, and for median, quantile, nunique, mode and list, the values. It spills past the budget.",
    example: example(
      "group 'days = count(), mean(rain)' --by city --skip-missing",
      RAIN,
      "city,days,rain_mean / Oslo,3,3.5 / Lima,1,0",
    ),
    reduces: true,
  },
  describe: {
    summary: "Gives statistics of every column.",
    details: "It skips missing values.",
    listsColumns: true,
    options: {
      stats: {
        kind: "commaList",
        value: "A,B|all",
        default: "mean, min, median, max, nmissing, type",
        help: "Among mean, std, min, q25, median, q75, max, sum, nunique, nmissing, first, last and type.",
      },
      by: { kind: "commaList", value: "SELECTOR", help: "Describes each group." },
    },
    memory: "Holds the values that quantiles need, and spills past the budget.",
    example: example(
      "describe --stats median,nunique,nmissing",
      RAIN,
      "variable,median,nunique,nmissing / city,,2,0 / rain,2.5,3,1",
    ),
    reduces: true,
  },
  schema: {
    summary: "Gives the name and type of every column.",
    details: "It reads the whole input, so the types are final.",
    listsColumns: true,
    memory: "Holds a few numbers for each column.",
    example: example(
      "schema",
      RAIN,
      "name,type,nmissing,pooled,ordered / city,string,0,false,false / rain,float,1,false,false",
    ),
    reduces: true,
    reportsStorage: true,
  },
  levels: {
    argument: { kind: "selector", value: "SELECTOR" },
    summary: "Counts each level, or each distinct value.",
    details: "Levels come in their own order, unused ones included. Other values are sorted.",
    memory: "Holds the distinct values, and spills past the budget.",
    example: example("levels city", RAIN, "name,level,count / city,Lima,1 / city,Oslo,3"),
    reduces: true,
  },
} as const satisfies Descriptions;
