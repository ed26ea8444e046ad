// Flights by state, from two CSV files to one Arrow file, in bounded memory.
//
//   node examples/etl.js fixtures/flights.csv fixtures/airports.csv states.arrow
import { derive, filter, groupBy, join, readCsv, run, sort, WeirError, writeArrow } from "weir-streams";

const [flights, airports, target] = process.argv.slice(2);

const interrupt = new AbortController();
process.once("SIGINT", () => interrupt.abort());

try {
  await run(
    [
      // A row that cannot be read is set aside with its reason, and the job goes on.
      readCsv(flights, { types: { count: "int" }, onError: "skip", rejects: `${target}.rejects.csv` }),
      filter("count >= $least"),
      // An airport that is listed twice would double its flights without `validate`.
      join(readCsv(airports), { on: { origin: "iata" }, kind: "left", validate: "m:1" }),
      groupBy("state", { flights: "sum(count)", routes: "count()" }),
      derive({ traffic: 'cut(flights, [0, 60, 1e9], { labels: ["light", "busy"] })' }),
      sort("flights desc, state"),
      // The target is replaced only once the job has succeeded.
      writeArrow(target),
    ],
    {
      params: { least: 10 },
      memory: "256MB",
      signal: interrupt.signal,
      onWarning: (warning) => console.error(`warning: ${warning.message}`),
    },
  );
} catch (error) {
  if (!(error instanceof WeirError) && !interrupt.signal.aborted) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
