// Some mechanisms start only once there are many rows or groups, which the properties over small tables never reach.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { duckdb } from "../support/duckdb.js";
import { Sandbox } from "../support/shell.js";

let box;

beforeAll(() => {
  let state = 1;
  const below = (count) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % count;
  };
  const row = (_, id) => [
    id,
    below(5),
    `k${below(900)}`,
    below(30_000),
    below(9) ? below(4000) / 8 : "",
    "p".repeat(60),
  ];
  box = new Sandbox();
  writeFileSync(
    join(box.folder, "x.csv"),
    `id,few,some,many,x,pad\n${Array.from({ length: 110_000 }, row).join("\n")}\n`,
  );
});

afterAll(() => box.remove());

const JOBS = {
  "distinct values in few groups": [
    "group 'a = nunique(many), b = nunique(some), m = median(x)' --by few --skip-missing",
    'SELECT few, count(DISTINCT many), count(DISTINCT "some"), median(x) FROM t GROUP BY few',
  ],
  "distinct values in many groups": [
    "group 'a = nunique(id), b = nunique(few), lo = min(x)' --by many --skip-missing",
    "SELECT many, count(DISTINCT id), count(DISTINCT few), min(x) FROM t GROUP BY many",
  ],
  "groups that hardly repeat": [
    "group 'n = count(), hi = max(x)' --by many,some,few --skip-missing",
    'SELECT many, "some", few, count(*), max(x) FROM t GROUP BY ALL',
  ],
  "ranks within groups": [
    "select id,few,x then derive 'r = rank(x, \"desc\"), d = denseRank(x)' --by few",
    "SELECT id, few, x, rank() OVER (PARTITION BY few ORDER BY x DESC) + x * 0, dense_rank() OVER (PARTITION BY few ORDER BY x) + x * 0 FROM t",
  ],
  "the top rows of many groups": [
    "select id,many,x then top 'x desc' -n 2 --by many",
    "SELECT id, many, x FROM t QUALIFY row_number() OVER (PARTITION BY many ORDER BY x DESC, id) <= 2",
  ],
};

const cases = Object.keys(JOBS).flatMap((name) => ["--threads=2", "--memory=1MB", ""].map((flag) => [name, flag]));

test.each(cases)("%s equal DuckDB's (%s)", async (name, flag) => {
  const [command, sql] = JOBS[name];
  expect(box.bash(`weir ${command} ${flag} x.csv -o out.csv`)).toMatchObject({ status: 0, stderr: "" });
  const [input, output] = ["x.csv", "out.csv"].map((file) => `FROM read_csv('${join(box.folder, file)}')`);
  const differing = `((${sql}) EXCEPT ALL (${output})) UNION ALL ((${output}) EXCEPT ALL (${sql}))`;
  expect(await duckdb(`WITH t AS (${input}) FROM (${differing}) LIMIT 3`)).toEqual([]);
});
