// The file-to-file jobs, as each engine states them. In SQL the input is `x`, and the right side of a join is `y`.
import { groups, groupsAsGzip, groupsAsJsonl, joinLeft, joinRight, quoted } from "./data.js";

const sumById1 = {
  weir: ["group", "v1 = sum(v1)", "--by", "id1"],
  duckdb: "SELECT id1, sum(v1) AS v1 FROM x GROUP BY id1",
  polars: (x, pl) => x.groupBy("id1").agg(pl.col("v1").sum()),
};

const SIX_KEYS = ["id1", "id2", "id3", "id4", "id5", "id6"];

const joinOn = (key, level) => ({
  input: joinLeft,
  right: (rows) => joinRight(rows, level),
  weir: (right) => ["join", right, "--on", key, "--duplicates", "suffix"],
  duckdb: `SELECT x.*, y.id${level + 4} AS id${level + 4}_1, v2 FROM x JOIN y USING (${key})`,
  polars: (x, _pl, y) => x.join(y, { on: key, suffix: "_1" }),
});

export const JOBS = {
  "sum by id1": {
    rows: 5e6,
    target: 0.7,
    input: groups,
    ...sumById1,
    arquero: (x, { op }) => x.groupby("id1").rollup({ v1: op.sum("v1") }),
    miller: ["stats1", "-a", "sum", "-f", "v1", "-g", "id1", "then", "rename", "v1_sum,v1"],
  },
  "sum and mean by id3": {
    rows: 5e6,
    target: 0.8,
    input: groups,
    weir: ["group", "v1 = sum(v1), v3 = mean(v3)", "--by", "id3"],
    duckdb: "SELECT id3, sum(v1) AS v1, avg(v3) AS v3 FROM x GROUP BY id3",
    polars: (x, pl) => x.groupBy("id3").agg(pl.col("v1").sum(), pl.col("v3").mean()),
  },
  "sum by a quoted key": {
    rows: 3e6,
    target: 0.8,
    input: quoted,
    weir: ["group", "amount = sum(amount)", "--by", "place"],
    duckdb: "SELECT place, sum(amount) AS amount FROM x GROUP BY place",
    polars: (x, pl) => x.groupBy("place").agg(pl.col("amount").sum()),
  },
  "filter, then derive a float": {
    rows: 5e6,
    target: 0.8,
    input: groups,
    weir: ["filter", "v1 > 2", "then", "derive", "share = v3 / v2"],
    duckdb: "SELECT *, v3 / v2 AS share FROM x WHERE v1 > 2",
    polars: (x, pl) => x.filter(pl.col("v1").gt(2)).withColumn(pl.col("v3").div(pl.col("v2")).alias("share")),
  },
  "join to 5,000 rows": { rows: 5e6, target: 0.8, ...joinOn("id2", 1) },
  "sum and count by six keys": {
    rows: 2e6,
    target: 1,
    input: groups,
    weir: ["group", "v3 = sum(v3), n = count()", "--by", SIX_KEYS.join(",")],
    duckdb: `SELECT ${SIX_KEYS}, sum(v3) AS v3, count(*) AS n FROM x GROUP BY ALL`,
    polars: (x, pl) => x.groupBy(SIX_KEYS).agg(pl.col("v3").sum(), pl.col("v1").count().alias("n")),
  },
  "sort by a float": {
    rows: 2e6,
    target: 1,
    input: groups,
    weir: ["sort", "v3"],
    duckdb: "SELECT * FROM x ORDER BY v3",
    polars: (x) => x.sort("v3"),
  },
  "join to as many rows": { rows: 5e6, target: 1, ...joinOn("id3", 2) },
  // DuckDB writes Arrow only through an extension that it would have to download.
  "CSV to Arrow": { rows: 5e6, input: groups, to: "arrow", weir: ["cat"], polars: (x) => x },
  "JSON Lines to CSV": { rows: 2e6, input: groupsAsJsonl, weir: ["cat"], duckdb: "FROM x", polars: (x) => x },
  "sum by id1, from gzip": { rows: 5e6, input: groupsAsGzip, ...sumById1 },
  "sum by id1, from a pipe": { rows: 5e6, input: groups, isPiped: true, ...sumById1 },
};
