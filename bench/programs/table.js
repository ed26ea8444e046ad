// node --expose-gc table.js weir|arquero INPUT: loads a table, and prints what it holds and how fast it groups.
import { pipeline } from "node:stream/promises";

const [engine, input] = process.argv.slice(2);

const ENGINES = {
  async weir() {
    const { collect, readCsv } = await import("../../dist/index.js");
    const table = await pipeline(readCsv(input), collect());
    return (key) => table.groupBy(key, { v1: "sum(v1)", v3: "mean(v3)" }).length;
  },
  async arquero() {
    const { loadCSV, op } = await import("arquero");
    const table = await loadCSV(input);
    return (key) =>
      table
        .groupby(key)
        .rollup({ v1: op.sum("v1"), v3: op.mean("v3") })
        .numRows();
  },
};

const groupBy = await ENGINES[engine]();
globalThis.gc();
await new Promise((resolve) => setTimeout(resolve, 200));
globalThis.gc();
const { heapUsed, arrayBuffers } = process.memoryUsage();

const timed = ["id1", "id3"].map((key) => {
  const samples = [0, 1, 2].map(() => {
    const started = performance.now();
    return { groups: groupBy(key), seconds: (performance.now() - started) / 1000 };
  });
  return samples.sort((a, b) => a.seconds - b.seconds)[1];
});
console.log(JSON.stringify({ held: { megabytes: (heapUsed + arrayBuffers) / 2 ** 20 }, timed }));
