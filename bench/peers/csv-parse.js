// node csv-parse.js OUTPUT INPUT: the sum of v1 by id1, as one would write it without a data toolkit.
import { createReadStream, writeFileSync } from "node:fs";
import { finished } from "node:stream/promises";
import { parse } from "csv-parse";

const [output, input] = process.argv.slice(2);
const sums = new Map();
const records = createReadStream(input).pipe(parse({ from: 2 }));
await finished(records.on("data", (record) => sums.set(record[0], (sums.get(record[0]) ?? 0) + Number(record[6]))));
writeFileSync(output, `id1,v1\n${[...sums].map((pair) => `${pair}\n`).join("")}`);
