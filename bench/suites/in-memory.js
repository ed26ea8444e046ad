import { count, megabytes, program, race, ratio, seconds, table } from "../measure.js";
import { groups } from "../tables/db-benchmark.js";

/** A collected `Table` beside an Arquero table. */
export function inMemory({ scale }) {
  const rows = 5e6 * scale;
  const contenders = ["weir", "arquero"].map((engine) => ({
    command: program("programs/table.js", engine, groups(rows)).toSpliced(1, 0, "--expose-gc"),
  }));
  const results = race(contenders, 1);
  const [own, other] = results.map(({ printed }) => JSON.parse(printed));
  const row = table(`${count(rows)} rows in memory`, "weir", "Arquero", "ratio");
  const compare = (name, pair, show, unit) => row(name, ...pair.map(show), ratio(pair[0][unit], pair[1][unit]));
  compare("memory held", [own.held, other.held], megabytes, "megabytes");
  compare("peak, loading and grouping included", results, megabytes, "megabytes");
  for (const [index, key] of ["id1", "id3"].entries()) {
    if (own.timed[index].groups !== other.timed[index].groups) throw new Error(`the groups by ${key} disagree`);
    compare(`sum and mean by ${key}`, [own.timed[index], other.timed[index]], seconds, "seconds");
  }
}
