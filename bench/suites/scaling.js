import { outputOf } from "../contenders.js";
import { count, race, ratio, seconds, table, weir } from "../measure.js";
import { groups, joinLeft, joinRight } from "../tables/db-benchmark.js";
import { longCells, wide } from "../tables/shapes.js";

const VERBS = [
  ["cat"],
  ["tail", "-n", "2", "--by", "id3"],
  ["sample", "-n", "1000", "--seed", "1"],
  ["filter", "v3 > mean(v3)", "--by", "id3"],
  ["derive", "total = cumsum(v1), before = lag(v3)", "--by", "id3"],
  ["derive", "place = rank(v3)", "--by", "id1"],
  ["group", "m = median(v3), n = nunique(v2)", "--by", "id3"],
  ["sort", "id3, v3 desc"],
  ["top", "v3 desc", "-n", "2", "--by", "id6"],
  ["distinct", "--by", "id3,id4"],
  ["fill", "v1", "--down", "--by", "id3"],
  ["stack", "--columns", "v1:v3", "--id", "id3"],
  ["unstack", "--id", "id3", "--key", "v1", "--value", "v3", "--agg", "mean"],
  ["explode", "id1", "--split", "d"],
  ["categorize", "id3"],
  ["describe"],
  ["schema"],
  ["lm", "v3 ~ v1 + v2"],
];

/** How the time grows with ten times the rows, the columns, or the size of a cell. */
export function scaling({ scale, runs, only }) {
  const rows = 3e5 * scale;
  const cases = [
    ...VERBS.map((args) => [`\`${args.join(" ")}\``, (times) => [...args, groups(rows * times)]]),
    [
      "`join` to as many rows",
      (times) => ["join", joinRight(rows * times, 2), "--on", "id3,id6", joinLeft(rows * times)],
    ],
    ["`schema` of 1,000 and 10,000 columns", (times) => ["schema", wide(1000 * times, 500)]],
    ["`cat` of 100 kB and 1 MB cells", (times) => ["cat", longCells(1e5 * times, 100)]],
  ];
  const output = outputOf("weir");
  const row = table("job", `${count(rows)} rows`, "ten times the input", "ratio");
  for (const [name, argsFor] of cases.filter(([name]) => name.includes(only))) {
    const contenders = [1, 10].map((times) => ({ command: weir(...argsFor(times), "-o", output), output }));
    const [small, large] = race(contenders, Math.min(runs, 3));
    row(name, seconds(small), seconds(large), ratio(large.seconds, small.seconds));
  }
}
