import { checkAgreement } from "../agree.js";
import { contendersFor, outputOf } from "../contenders.js";
import { JOBS } from "../jobs.js";
import { count, isInstalled, megabytes, program, race, ratio, seconds, table } from "../measure.js";
import { groups } from "../tables/db-benchmark.js";

const JOB = "sum by id1";

/** weir on one thread, beside every peer on all of theirs. */
export async function oneThread({ scale, runs }) {
  const rows = JOBS[JOB].rows * scale;
  const input = groups(rows);
  const [own, duckdb, polars, polarsSink] = contendersFor(JOB, rows, ["--threads", "1"]);
  const other = (name, command, more) => ({ command: command(outputOf(name)), output: outputOf(name), ...more });
  const contenders = {
    "`weir --threads 1`": own,
    "weir in `stream.pipeline()`": other("pipeline", (output) => program("programs/pipeline.js", output, input)),
    DuckDB: duckdb,
    Polars: polars,
    "Polars, streaming": polarsSink,
    Arquero: other("arquero", (output) => program("peers/arquero.js", JOB, output, input), { runs: 1 }),
    "csv-parse and a `Map`": other("parse", (output) => program("peers/csv-parse.js", output, input), { runs: 1 }),
  };
  if (isInstalled("mlr")) {
    contenders.Miller = other("miller", () => ["mlr", "--csv", ...JOBS[JOB].miller, input], {
      runs: 1,
      redirects: true,
    });
  }
  const results = race(Object.values(contenders), runs);
  const row = table(`${JOB}, ${count(rows)} rows`, "time", "ratio to weir", "peak");
  for (const [index, [name, { output }]] of Object.entries(contenders).entries()) {
    await checkAgreement(own.output, output);
    row(name, seconds(results[index]), ratio(results[index].seconds, results[0].seconds), megabytes(results[index]));
  }
  const [large] = race(contendersFor(JOB, rows * 10, ["--threads", "1"]).slice(0, 1), 1);
  row(
    `\`weir --threads 1\` on ${count(rows * 10)} rows`,
    seconds(large),
    ratio(large.seconds, results[0].seconds),
    megabytes(large),
  );
}
