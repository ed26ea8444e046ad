// weir's stages beside plain async generators, in it-pipe.
//
//   node examples/it-pipe.js < fixtures/weather.csv
import { pipe } from "it-pipe";
import { filter, groupBy, parseCsv, toRows } from "weir-streams";

async function* sentences(cities) {
  for await (const { city, days, rain } of cities) yield `${city}: ${rain.toFixed(1)} mm, wet days: ${days}`;
}

await pipe(
  process.stdin,
  parseCsv(),
  filter("precipitation > 0"),
  groupBy("city", { days: "count()", rain: "sum(precipitation)" }),
  toRows(),
  sentences,
  // A pipe must end in a sink or a function: it-pipe would feed a last stage, and never read it.
  async (lines) => {
    for await (const line of lines) console.log(line);
  },
);
