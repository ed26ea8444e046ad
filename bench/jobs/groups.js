// Jobs that give a row for each group. Polars keeps ISO dates as text, which orders them rightly and saves parsing.
import { groups } from "../tables/db-benchmark.js";
import { quoted, survey } from "../tables/shapes.js";
import { lineitem, orders } from "../tables/tpch.js";

export const sumById1 = {
  weir: ["group", "v1 = sum(v1)", "--by", "id1"],
  duckdb: "SELECT id1, sum(v1) AS v1 FROM x GROUP BY id1",
  polars: (x, pl) => x.groupBy("id1").agg(pl.col("v1").sum()),
};

const SIX_KEYS = ["id1", "id2", "id3", "id4", "id5", "id6"];
const MONTHS = Array.from({ length: 12 }, (_, index) => index + 1);
const NET = "l_extendedprice * (1 - l_discount)";
const net = (pl) => pl.col("l_extendedprice").mul(pl.lit(1).sub(pl.col("l_discount")));

export const GROUPS = {
  "sum by id1": {
    rows: 5e6,
    target: 0.5,
    input: groups,
    ...sumById1,
    arquero: (x, { op }) => x.groupby("id1").rollup({ v1: op.sum("v1") }),
    miller: ["stats1", "-a", "sum", "-f", "v1", "-g", "id1", "then", "rename", "v1_sum,v1"],
  },
  "sum by a quoted key": {
    rows: 3e6,
    target: 0.5,
    input: quoted,
    weir: ["group", "amount = sum(amount)", "--by", "place"],
    duckdb: "SELECT place, sum(amount) AS amount FROM x GROUP BY place",
    polars: (x, pl) => x.groupBy("place").agg(pl.col("amount").sum()),
  },
  "sum of ten times the rows": { rows: 50e6, target: 0.4, input: groups, ...sumById1 },
  // The shape of TPC-H's query 1.
  "filter by date, then eight aggregates": {
    rows: 2e6,
    target: 0.5,
    input: lineitem,
    order: ["l_returnflag", "l_linestatus"],
    weir: [
      ["filter", 'l_shipdate <= "1998-09-02"', "then", "group"],
      `quantity = sum(l_quantity), price = sum(l_extendedprice), net = sum(${NET}), ` +
        `charge = sum(${NET} * (1 + l_tax)), mean_quantity = mean(l_quantity), ` +
        "mean_price = mean(l_extendedprice), mean_discount = mean(l_discount), n = count()",
      ["--by", "l_returnflag,l_linestatus", "--sort"],
    ].flat(),
    duckdb: `
      SELECT l_returnflag, l_linestatus, sum(l_quantity) AS quantity, sum(l_extendedprice) AS price,
        sum(${NET}) AS net, sum(${NET} * (1 + l_tax)) AS charge, avg(l_quantity) AS mean_quantity,
        avg(l_extendedprice) AS mean_price, avg(l_discount) AS mean_discount, count(*) AS n
      FROM x WHERE l_shipdate <= DATE '1998-09-02' GROUP BY ALL ORDER BY l_returnflag, l_linestatus`,
    polars: (x, pl) =>
      x
        .filter(pl.col("l_shipdate").ltEq(pl.lit("1998-09-02")))
        .groupBy(["l_returnflag", "l_linestatus"])
        .agg(
          pl.col("l_quantity").sum().alias("quantity"),
          pl.col("l_extendedprice").sum().alias("price"),
          net(pl).sum().alias("net"),
          net(pl).mul(pl.col("l_tax").add(1)).sum().alias("charge"),
          pl.col("l_quantity").mean().alias("mean_quantity"),
          pl.col("l_extendedprice").mean().alias("mean_price"),
          pl.col("l_discount").mean().alias("mean_discount"),
          pl.len().alias("n"),
        )
        .sort(["l_returnflag", "l_linestatus"]),
  },
  "sum and mean by id3": {
    rows: 5e6,
    target: 0.7,
    input: groups,
    weir: ["group", "v1 = sum(v1), v3 = mean(v3)", "--by", "id3"],
    duckdb: "SELECT id3, sum(v1) AS v1, avg(v3) AS v3 FROM x GROUP BY id3",
    polars: (x, pl) => x.groupBy("id3").agg(pl.col("v1").sum(), pl.col("v3").mean()),
  },
  "sum and count by six keys": {
    rows: 2e6,
    target: 0.8,
    input: groups,
    weir: ["group", "v3 = sum(v3), n = count()", "--by", SIX_KEYS.join(",")],
    duckdb: `SELECT ${SIX_KEYS}, sum(v3) AS v3, count(*) AS n FROM x GROUP BY ALL`,
    polars: (x, pl) => x.groupBy(SIX_KEYS).agg(pl.col("v3").sum(), pl.len().alias("n")),
  },
  // The shape of TPC-H's query 3, without its table of customers.
  "filter, join, group and top": {
    rows: 2e6,
    target: 0.8,
    input: lineitem,
    right: orders,
    order: ["l_orderkey"],
    weir: (right) =>
      [
        ["filter", 'l_shipdate > "1995-03-15"'],
        ["then", "join", right, "--on", "l_orderkey=o_orderkey"],
        ["then", "filter", 'o_orderdate < "1995-03-15"'],
        ["then", "group", `revenue = sum(${NET})`, "--by", "l_orderkey,o_orderdate,o_shippriority"],
        ["then", "top", "revenue desc", "-n", "10"],
      ].flat(),
    duckdb: `
      SELECT l_orderkey, o_orderdate, o_shippriority, sum(${NET}) AS revenue
      FROM x JOIN y ON l_orderkey = o_orderkey
      WHERE l_shipdate > DATE '1995-03-15' AND o_orderdate < DATE '1995-03-15'
      GROUP BY ALL ORDER BY revenue DESC LIMIT 10`,
    polars: (x, pl, y) =>
      x
        .filter(pl.col("l_shipdate").gt(pl.lit("1995-03-15")))
        .join(y, { leftOn: "l_orderkey", rightOn: "o_orderkey" })
        .filter(pl.col("o_orderdate").lt(pl.lit("1995-03-15")))
        .groupBy(["l_orderkey", "o_orderdate", "o_shippriority"])
        .agg(net(pl).sum().alias("revenue"))
        .sort("revenue", true)
        .limit(10),
  },
  "distinct counts and medians": {
    rows: 2e6,
    target: 0.8,
    input: lineitem,
    weir: [
      "group",
      "orders = nunique(l_orderkey), parts = nunique(l_partkey), price = median(l_extendedprice)",
      "--by",
      "l_shipmode",
    ],
    duckdb: `
      SELECT l_shipmode, count(DISTINCT l_orderkey) AS orders, count(DISTINCT l_partkey) AS parts,
        median(l_extendedprice) AS price
      FROM x GROUP BY l_shipmode`,
    polars: (x, pl) =>
      x
        .groupBy("l_shipmode")
        .agg(
          pl.col("l_orderkey").nUnique().alias("orders"),
          pl.col("l_partkey").nUnique().alias("parts"),
          pl.col("l_extendedprice").median().alias("price"),
        ),
  },
  "pivot by month": {
    rows: 2e6,
    target: 0.8,
    input: lineitem,
    weir: [
      ["derive", "month = month(l_shipdate)"],
      ["then", "unstack", "--id", "l_suppkey", "--key", "month", "--value", "l_extendedprice", "--agg", "sum"],
    ].flat(),
    // Without the list of months DuckDB would read the file twice.
    duckdb: `
      FROM (SELECT l_suppkey, month(l_shipdate) AS month, l_extendedprice FROM x)
      PIVOT (sum(l_extendedprice) FOR month IN (${MONTHS}) GROUP BY l_suppkey)`,
    // Polars pivots only eagerly, so the sums are taken first, on the lazy scan.
    polarsModes: ["collect"],
    polars: async (x, pl) => {
      const sums = await x
        .withColumn(pl.col("l_shipdate").str.strptime(pl.Date, "%Y-%m-%d").date.month().alias("month"))
        .groupBy(["l_suppkey", "month"])
        .agg(pl.col("l_extendedprice").sum())
        .collect();
      return sums.pivot("l_extendedprice", { index: "l_suppkey", on: "month" }).lazy();
    },
  },
  "means of 150 columns": {
    rows: 150e3,
    target: 0.8,
    input: survey,
    weir: ["group", '`{}` = mean(each("/^n/"))', "--skip-missing"],
    duckdb: "SELECT avg(COLUMNS('^n.*')) FROM x",
    polars: (x, pl) => x.select(pl.col("^n.*$").mean()),
  },
};
