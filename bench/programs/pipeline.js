// node pipeline.js OUTPUT INPUT: the sum of v1 by id1, through plain streams on one thread.
import { pipeline } from "node:stream/promises";
import { groupBy, readCsv, writeCsv } from "../../dist/index.js";

const [output, input] = process.argv.slice(2);
await pipeline(readCsv(input), groupBy("id1", { v1: "sum(v1)" }), writeCsv(output));
