import { commaList, toggle } from "../flag.js";
import { example, verb } from "../verb.js";
import { skipMissing } from "./shared-flags.js";

const RAIN = "city,rain / Oslo,2.5 / Lima,0 / Oslo,4.5 / Oslo,";

export const SUMMARY_VERBS = [
  verb({
    name: "group",
    argument: { value: "'NAME = AGGREGATE, ...'" },
    summary: "Gives one row for each group.",
    details: "The keys come first, and then the results. Without --by, all rows are one group.",
    flags: {
      by: commaList("KEYS", "The keys: a selector, in which an item may be NAME = EXPRESSION."),
      sort: toggle("Orders the groups by key, and not by first appearance."),
      skipMissing,
      dropMissingKeys: toggle("Drops the rows that have a missing key."),
    },
    memory:
      "Holds a few numbers for each group, and for median, quantile, nunique, mode and list, the values. It spills past the budget.",
    example: example(
      "group 'days = count(), mean(rain)' --by city --skip-missing",
      RAIN,
      "city,days,rain_mean / Oslo,3,3.5 / Lima,1,0",
    ),
    build: async (aggregates, { by, ...options }) =>
      (await import("../../transforms/group-by/group-by.js")).groupBy(by, aggregates, options),
  }),
  verb({
    name: "describe",
    summary: "Gives statistics of every column.",
    details: "It skips missing values.",
    listsColumns: true,
    flags: {
      stats: commaList(
        "A,B|all",
        "Among mean, std, min, q25, median, q75, max, sum, nunique, nmissing, first, last and type.",
      ),
      by: commaList("SELECTOR", "Describes each group."),
    },
    memory: "Holds the values that quantiles need, and spills past the budget.",
    example: example(
      "describe --stats median,nunique,nmissing",
      RAIN,
      "variable,median,nunique,nmissing / city,,2,0 / rain,2.5,3,1",
    ),
    build: async (_, options) => (await import("../../transforms/describe.js")).describe(options),
  }),
  verb({
    name: "schema",
    summary: "Gives the name and type of every column.",
    details: "It reads the whole input, so the types are final.",
    listsColumns: true,
    flags: {},
    memory: "Holds a few numbers for each column.",
    example: example(
      "schema",
      RAIN,
      "name,type,nmissing,pooled,ordered / city,string,0,false,false / rain,float,1,false,false",
    ),
    build: async () => (await import("../../transforms/schema.js")).schema(),
  }),
  verb({
    name: "levels",
    argument: { value: "SELECTOR" },
    summary: "Counts each level, or each distinct value.",
    details: "Levels come in their own order, unused ones included. Other values are sorted.",
    flags: {},
    memory: "Holds the distinct values, and spills past the budget.",
    example: example("levels city", RAIN, "name,level,count / city,Lima,1 / city,Oslo,3"),
    build: async (columns) => (await import("../../transforms/levels.js")).levels(columns),
  }),
];
