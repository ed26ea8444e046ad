import { checkAgreement } from "../agree.js";
import { outputOf } from "../contenders.js";
import { groups, joinLeft, joinRight } from "../data.js";
import { count, megabytes, program, race, ratio, seconds, table, weir } from "../measure.js";

const MISSING = 0.05;
const ALL_KEYS = "id1,id2,id3,id4,id5,id6";

const grouped = (keys, aggregates, sql) => ({
  args: ["group", aggregates, "--by", keys, "--skip-missing"],
  sql: `SELECT ${keys}, ${sql} FROM x GROUP BY ALL`,
});

// SQL's sum of no values is NULL, where weir's is 0.
const sum = (name) => `coalesce(sum(${name}), 0) AS ${name}`;

const joined = (level, key, kind) => {
  const other = key === `id${level + 1}` ? `id${level + 4}` : `id${level + 1}`;
  return {
    level,
    args: ["--on", key, "--kind", kind, "--duplicates", "suffix"],
    sql: `SELECT x.*, y.${other} AS ${other}_1, v2 FROM x ${kind} JOIN y USING (${key})`,
  };
};

const QUESTIONS = {
  "sum v1 by id1": grouped("id1", "v1 = sum(v1)", sum("v1")),
  "sum v1 by id1, id2": grouped("id1,id2", "v1 = sum(v1)", sum("v1")),
  "sum v1, mean v3 by id3": grouped("id3", "v1 = sum(v1), v3 = mean(v3)", `${sum("v1")}, avg(v3) AS v3`),
  "mean v1 to v3 by id4": grouped("id4", '`{}` = mean(each("v1:v3"))', "avg(v1) AS v1, avg(v2) AS v2, avg(v3) AS v3"),
  "sum v1 to v3 by id6": grouped("id6", '`{}` = sum(each("v1:v3"))', ["v1", "v2", "v3"].map(sum)),
  "median and std v3 by id4, id5": grouped(
    "id4,id5",
    "m = median(v3), s = std(v3)",
    "median(v3) AS m, stddev(v3) AS s",
  ),
  "max v1 - min v2 by id3": grouped("id3", "span = max(v1) - min(v2)", "max(v1) - min(v2) AS span"),
  "top two v3 by id6": {
    args: [
      "select",
      "id6,v3",
      "then",
      "drop-missing",
      "--columns",
      "v3",
      "then",
      "top",
      "v3 desc",
      "-n",
      "2",
      "--by",
      "id6",
    ],
    sql: "SELECT id6, v3 FROM x WHERE v3 IS NOT NULL QUALIFY row_number() OVER (PARTITION BY id6 ORDER BY v3 DESC) <= 2",
  },
  "squared correlation by id2, id4": grouped("id2,id4", "r2 = cor(v1, v2) ** 2", "corr(v1, v2) ** 2 AS r2"),
  "sum v3, count by six keys": grouped(ALL_KEYS, "v3 = sum(v3), n = count()", `${sum("v3")}, count(*) AS n`),
  "small inner join on an int": joined(0, "id1", "inner"),
  "medium inner join on an int": joined(1, "id2", "inner"),
  "medium left join on an int": joined(1, "id2", "left"),
  "medium inner join on a string": joined(1, "id5", "inner"),
  "big inner join on an int": joined(2, "id3", "inner"),
};

/** The db-benchmark's ten group-by questions and five joins, each as one command, on data with missing cells. */
export async function questions({ scale, runs, only }) {
  const rows = 2e6 * scale;
  const row = table(`question, ${count(rows)} rows`, "weir", "DuckDB", "ratio", "weir's peak", "DuckDB's");
  const [own, other] = [outputOf("weir"), outputOf("duckdb")];
  for (const [name, { args, sql, level }] of Object.entries(QUESTIONS).filter(([name]) => name.includes(only))) {
    const input = (level === undefined ? groups : joinLeft)(rows, MISSING);
    const right = level === undefined ? [] : [joinRight(rows, level, MISSING)];
    const results = race(
      [
        { command: weir(...right.flatMap((path) => ["join", path]), ...args, input, "-o", own), output: own },
        { command: program("peers/duckdb.js", sql, other, input, ...right), output: other },
      ],
      runs,
    );
    await checkAgreement(own, other);
    row(name, ...results.map(seconds), ratio(results[0].seconds, results[1].seconds), ...results.map(megabytes));
  }
}
