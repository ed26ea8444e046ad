import { execFileSync } from "node:child_process";
import { outputOf } from "../contenders.js";
import { count, megabytes, race, ratio, seconds, table, weir } from "../measure.js";
import { joinLeft, joinRight } from "../tables/db-benchmark.js";

const JOBS = {
  sort: () => ["sort", "v1"],
  "group by a unique key": () => ["group", "v1 = sum(v1), n = count()", "--by", "id3"],
  "outer join to as many rows": (rows) => [
    "join",
    joinRight(rows, 2),
    "--on",
    "id3",
    "--kind",
    "outer",
    "--duplicates",
    "suffix",
  ],
};

/** Verbs that hold all their rows, from a pipe, with room for all of them and with a budget of 32 MB. */
export function spilling({ scale, runs, only }) {
  const row = table("job", "rows", "in memory", "peak", "`--memory 32MB`", "peak", "ratio");
  for (const [name, argsFor] of Object.entries(JOBS).filter(([name]) => name.includes(only))) {
    for (const rows of [2e6 * scale, 20e6 * scale]) {
      const contenders = ["16GB", "32MB"].map((memory) => ({
        command: weir(...argsFor(rows), "--memory", memory, "-o", outputOf(memory)),
        output: outputOf(memory),
        pipe: joinLeft(rows),
      }));
      const [roomy, tight] = race(contenders, rows > 5e6 ? 1 : runs);
      execFileSync(
        "cmp",
        contenders.map(({ output }) => output),
      );
      row(
        name,
        count(rows),
        seconds(roomy),
        megabytes(roomy),
        seconds(tight),
        megabytes(tight),
        ratio(tight.seconds, roomy.seconds),
      );
    }
  }
}
