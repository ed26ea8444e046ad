// Jobs whose output grows with their input: filters, joins, sorts and windows.
import { groups, joinLeft, joinRight } from "../tables/db-benchmark.js";
import { lineitem } from "../tables/tpch.js";

const joinOn = (key, level) => ({
  input: joinLeft,
  right: (rows) => joinRight(rows, level),
  weir: (right) => ["join", right, "--on", key, "--duplicates", "suffix"],
  duckdb: `SELECT x.*, y.id${level + 4} AS id${level + 4}_1, v2 FROM x JOIN y USING (${key})`,
  polars: (x, _pl, y) => x.join(y, { on: key, suffix: "_1" }),
});

export const ROWS = {
  "filter, then derive a float": {
    rows: 5e6,
    target: 0.5,
    input: groups,
    weir: ["filter", "v1 > 2", "then", "derive", "share = v3 / v2"],
    duckdb: "SELECT *, v3 / v2 AS share FROM x WHERE v1 > 2",
    polars: (x, pl) => x.filter(pl.col("v1").gt(2)).withColumn(pl.col("v3").div(pl.col("v2")).alias("share")),
  },
  "join to 5,000 rows": { rows: 5e6, target: 0.5, ...joinOn("id2", 1) },
  "join to as many rows": { rows: 5e6, target: 0.7, ...joinOn("id3", 2) },
  "sort by a float": {
    rows: 2e6,
    target: 0.7,
    input: groups,
    order: ["v3"],
    weir: ["sort", "v3"],
    duckdb: "SELECT * FROM x ORDER BY v3",
    polars: (x) => x.sort("v3"),
  },
  "sort by text and a date": {
    rows: 2e6,
    target: 0.8,
    input: lineitem,
    order: ["l_shipmode", "l_shipdate"],
    weir: ["sort", "l_shipmode, l_shipdate"],
    duckdb: "SELECT * FROM x ORDER BY l_shipmode, l_shipdate",
    polars: (x) => x.sort(["l_shipmode", "l_shipdate"]),
  },
  "ranks and shares within groups": {
    rows: 2e6,
    target: 0.8,
    input: lineitem,
    weir: [
      ["select", "l_orderkey,l_partkey,l_extendedprice", "then", "derive"],
      'place = rank(l_extendedprice, "desc"), share = l_extendedprice / sum(l_extendedprice)',
      ["--by", "l_partkey"],
    ].flat(),
    duckdb: `
      SELECT l_orderkey, l_partkey, l_extendedprice,
        rank() OVER (PARTITION BY l_partkey ORDER BY l_extendedprice DESC) AS place,
        l_extendedprice / sum(l_extendedprice) OVER (PARTITION BY l_partkey) AS share
      FROM x`,
    polars: (x, pl) => {
      const price = pl.col("l_extendedprice");
      return x.select(
        "l_orderkey",
        "l_partkey",
        price,
        price.rank("min", true).over("l_partkey").alias("place"),
        price.div(price.sum().over("l_partkey")).alias("share"),
      );
    },
  },
  "regular expressions and text": {
    rows: 2e6,
    target: 0.8,
    input: lineitem,
    weir: [
      ["filter", "matches(l_comment, /[a-z]+ly /)", "then", "derive"],
      "l_orderkey, adverb = extract(l_comment, /([a-z]+ly) /), loud = upper(l_comment), " +
        'slug = replace(l_comment, /[ ,]+/, "-"), start = slice(l_comment, 0, 8), size = length(l_comment)',
      "--only",
    ].flat(),
    duckdb: `
      SELECT l_orderkey, regexp_extract(l_comment, '([a-z]+ly) ', 1) AS adverb, upper(l_comment) AS loud,
        regexp_replace(l_comment, '[ ,]+', '-', 'g') AS slug, left(l_comment, 8) AS start, length(l_comment) AS size
      FROM x WHERE regexp_matches(l_comment, '[a-z]+ly ')`,
    // The streaming engine of nodejs-polars 0.24 panics on this query.
    polarsModes: ["collect"],
    polars: (x, pl) => {
      const text = pl.col("l_comment").str;
      return x
        .filter(text.contains(/[a-z]+ly /))
        .select(
          "l_orderkey",
          text.extract(/([a-z]+ly) /, 1).alias("adverb"),
          text.toUpperCase().alias("loud"),
          text.replaceAll("[ ,]+", "-").alias("slug"),
          text.slice(0, 8).alias("start"),
          text.lengths().alias("size"),
        );
    },
  },
};
