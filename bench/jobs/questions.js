import { groups, joinLeft, joinRight } from "../tables/db-benchmark.js";

const MISSING = 0.05;
const EVERY = { rows: 2e6, target: 0.8 };
const VALUES = ["v1", "v2", "v3"];

const onGroups = { ...EVERY, input: (rows) => groups(rows, MISSING) };

const grouped = (keys, aggregates, sql, expressions) => ({
  ...onGroups,
  weir: ["group", aggregates, "--by", keys, "--skip-missing"],
  duckdb: `SELECT ${keys}, ${sql} FROM x GROUP BY ALL`,
  polars: (x, pl) => x.groupBy(keys.split(",")).agg(...expressions(pl)),
});

// SQL's sum of no values is NULL, where that of weir and Polars is 0.
const sum = (name) => `coalesce(sum(${name}), 0) AS ${name}`;

const joined = (level, key, kind) => {
  const other = key === `id${level + 1}` ? `id${level + 4}` : `id${level + 1}`;
  return {
    ...EVERY,
    input: (rows) => joinLeft(rows, MISSING),
    right: (rows) => joinRight(rows, level, MISSING),
    weir: (right) => ["join", right, "--on", key, "--kind", kind, "--duplicates", "suffix"],
    duckdb: `SELECT x.*, y.${other} AS ${other}_1, v2 FROM x ${kind} JOIN y USING (${key})`,
    polars: (x, _pl, y) => x.join(y, { on: key, how: kind, suffix: "_1" }),
  };
};

/** The db-benchmark's ten group-by questions and five joins, each as one command, on data with missing cells. */
export const QUESTIONS = {
  "sum v1 by id1": grouped("id1", "v1 = sum(v1)", sum("v1"), (pl) => [pl.col("v1").sum()]),
  "sum v1 by id1, id2": grouped("id1,id2", "v1 = sum(v1)", sum("v1"), (pl) => [pl.col("v1").sum()]),
  "sum v1, mean v3 by id3": grouped("id3", "v1 = sum(v1), v3 = mean(v3)", `${sum("v1")}, avg(v3) AS v3`, (pl) => [
    pl.col("v1").sum(),
    pl.col("v3").mean(),
  ]),
  "mean v1 to v3 by id4": grouped(
    "id4",
    '`{}` = mean(each("v1:v3"))',
    VALUES.map((name) => `avg(${name}) AS ${name}`),
    (pl) => [pl.col(VALUES).mean()],
  ),
  "sum v1 to v3 by id6": grouped("id6", '`{}` = sum(each("v1:v3"))', VALUES.map(sum), (pl) => [pl.col(VALUES).sum()]),
  "median and std v3 by id4, id5": grouped(
    "id4,id5",
    "m = median(v3), s = std(v3)",
    "median(v3) AS m, stddev(v3) AS s",
    (pl) => [pl.col("v3").median().alias("m"), pl.col("v3").std().alias("s")],
  ),
  "max v1 - min v2 by id3": grouped("id3", "span = max(v1) - min(v2)", "max(v1) - min(v2) AS span", (pl) => [
    pl.col("v1").max().sub(pl.col("v2").min()).alias("span"),
  ]),
  "top two v3 by id6": {
    ...onGroups,
    weir: [
      ["select", "id6,v3", "then", "drop-missing", "--columns", "v3"],
      ["then", "top", "v3 desc", "-n", "2", "--by", "id6"],
    ].flat(),
    duckdb: "SELECT id6, unnest(max(v3, 2)) AS v3 FROM x WHERE v3 IS NOT NULL GROUP BY id6",
    polars: (x, pl) =>
      x.filter(pl.col("v3").isNotNull()).groupBy("id6").agg(pl.col("v3").sort(true).head(2)).explode("v3"),
  },
  "squared correlation by id2, id4": grouped("id2,id4", "r2 = cor(v1, v2) ** 2", "corr(v1, v2) ** 2 AS r2", (pl) => [
    pl.pearsonCorr("v1", "v2").pow(2).alias("r2"),
  ]),
  "sum v3, count by six keys": grouped(
    "id1,id2,id3,id4,id5,id6",
    "v3 = sum(v3), n = count()",
    `${sum("v3")}, count(*) AS n`,
    (pl) => [pl.col("v3").sum(), pl.len().alias("n")],
  ),
  "small inner join on an int": joined(0, "id1", "inner"),
  "medium inner join on an int": joined(1, "id2", "inner"),
  "medium left join on an int": joined(1, "id2", "left"),
  "medium inner join on a string": joined(1, "id5", "inner"),
  "big inner join on an int": joined(2, "id3", "inner"),
};
