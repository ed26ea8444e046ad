// Runs the built command on some everyday jobs, and saves the bytecode of all that they compiled. Loading a cache takes
// time, so short jobs get one of their own, without what only threads and expressions need.
const { mkdtempSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const filename = require.resolve("../dist/command.js");
const script = new Script(readFileSync(filename, "latin1"), { filename });
const save = (kind) => writeFileSync(`${filename}.${kind}.cache`, script.createCachedData());
// A cache is good only under the flags that it was made with, and the command sets none for a V8 that it does not know.
Object.defineProperty(process.versions, "v8", { value: "unknown" });

const folder = mkdtempSync(join(tmpdir(), "weir-"));
const [small, large] = [join(folder, "small.csv"), join(folder, "large.csv")];
const rows = '1,2024-05-01,Oslo,1.5,"cold, wet"\n2,2024-05-02,Lima,,dry\n';
writeFileSync(small, `id,day,name,size,note\n${rows}`);
// Large enough for threads.
writeFileSync(large, `id,day,name,size,note\n${rows.repeat(160_000)}`);

const jobsOnThreads = [
  [
    "filter",
    'day > "2024-01-01"',
    "then",
    "group",
    "n = count(), s = sum(size * 2), m = mean(size)",
    "--by",
    "id,name",
    large,
  ],
  [
    "filter",
    "size > 1",
    "then",
    "derive",
    "half = size / 2",
    "then",
    "join",
    small,
    "--on",
    "id",
    "--duplicates",
    "suffix",
    large,
  ],
];

const jobs = [["select", "id,size", "then", "head", "then", "sort", "size desc", small], ...jobsOnThreads];

// Threads read the cache, so there has to be one from the start.
save("long");
process.on("beforeExit", () => {
  const job = jobs.shift();
  if (job === undefined) return save("long");
  if (job === jobsOnThreads[0]) save("short");
  process.argv = [process.argv[0], "weir", ...job, "--quiet", "-o", join(folder, "out.csv")];
  script.runInThisContext()({ url: pathToFileURL(filename).href, require, load: (name) => import(name) });
  setImmediate(() => {});
});
process.on("exit", () => rmSync(folder, { recursive: true }));
