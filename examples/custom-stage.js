// A stage of your own, with state that lasts from batch to batch: the rows in which a column changes its value.
//
//   node examples/custom-stage.js fixtures/weather.csv
import { pipeline } from "node:stream/promises";
import { collect, defineStage, readCsv, select, sort, writeCsv } from "weir-streams";

function changes(name) {
  return defineStage(() => {
    // Set up here, and not beside `defineStage`, so that each run starts afresh.
    let previous;
    return {
      push(batch) {
        const rows = [];
        for (const [row, value] of batch.column(name).toArray().entries()) {
          if (value !== previous) rows.push(row);
          previous = value;
        }
        return batch.take(rows);
      },
    };
  });
}

const [path] = process.argv.slice(2);

// In a stream,
await pipeline(readCsv(path), sort("city, date"), changes("weather"), select("city, date, weather"), writeCsv("-"));

// and on a table.
const table = await pipeline(readCsv(path), collect());
console.log(`${table.sort("city, date").apply(changes("weather")).length} of ${table.length} rows`);
