// Jobs that read or write something other than a CSV file.
import { groups, groupsAsGzip, groupsAsJsonl } from "../tables/db-benchmark.js";
import { events } from "../tables/events.js";
import { lineitem } from "../tables/tpch.js";
import { sumById1 } from "./groups.js";

const copy = { weir: ["cat"], duckdb: "FROM x", polars: (x) => x };

export const FORMATS = {
  "filter and group nested JSON Lines": {
    rows: 2e6,
    target: 0.8,
    input: events,
    weir: [
      ["filter", 'user.plan != "free"', "then", "group", "n = count(), ms = mean(ms), amount = sum(amount)"],
      ["--by", "city = user.geo.city, os = device.os", "--skip-missing"],
    ].flat(),
    duckdb: `
      SELECT x.user.geo.city AS city, device.os AS os, count(*) AS n, avg(ms) AS ms, sum(amount) AS amount
      FROM x WHERE x.user.plan != 'free' GROUP BY ALL`,
    polars: (x, pl) => {
      const user = pl.col("user").struct;
      return x
        .filter(user.field("plan").neq(pl.lit("free")))
        .withColumns(user.field("geo").struct.field("city"), pl.col("device").struct.field("os"))
        .groupBy(["city", "os"])
        .agg(pl.len().alias("n"), pl.col("ms").mean(), pl.col("amount").sum());
    },
  },
  "CSV to JSON Lines": { rows: 2e6, target: 0.8, input: lineitem, to: "jsonl", ...copy },
  // DuckDB writes Arrow only through an extension that it would have to download.
  "CSV to Arrow": { rows: 5e6, input: groups, to: "arrow", ...copy, duckdb: undefined },
  "JSON Lines to CSV": { rows: 2e6, input: groupsAsJsonl, ...copy },
  "sum by id1, from gzip": { rows: 5e6, input: groupsAsGzip, ...sumById1 },
  "sum by id1, from a pipe": { rows: 5e6, input: groups, isPiped: true, ...sumById1 },
};
