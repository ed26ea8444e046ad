import * as fs from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { Batch, fromRows, readCsv, run, split } from "../../src/index.js";
import { tempFolder } from "../support/files.js";
import { csv, rowsOf } from "../support/tables.js";

const input = "city,year,t\nOslo,2023,1.50\nLima,2023,19\nOslo,2024,3\n";

/** Every file below a folder, hidden ones too, with its text. */
const filesIn = (folder) =>
  Object.fromEntries(
    fs
      .readdirSync(folder, { recursive: true })
      .filter((name) => fs.statSync(join(folder, name)).isFile())
      .map((name) => [name, fs.readFileSync(join(folder, name), "utf8")]),
  );

async function splitInto(source, path, options, runOptions) {
  const folder = tempFolder();
  await run([source, split(join(folder, path), options)], runOptions);
  return filesIn(folder);
}

test("writes a file for each key, in folders that it makes", async () => {
  expect(await splitInto(csv(input), "out/{city}.csv")).toEqual({
    "out/Oslo.csv": "city,year,t\nOslo,2023,1.50\nOslo,2024,3\n",
    "out/Lima.csv": "city,year,t\nLima,2023,19\n",
  });
  const names = async (...args) => Object.keys(await splitInto(csv(input), ...args)).sort();
  expect(await names("y={year}/{city}.csv")).toEqual(["y=2023/Lima.csv", "y=2023/Oslo.csv", "y=2024/Oslo.csv"]);
  expect(await names("{}.csv", { by: "city, year" })).toEqual(["Lima_2023.csv", "Oslo_2023.csv", "Oslo_2024.csv"]);
});

test("takes the format from the path, never from a key", async () => {
  expect(await splitInto(csv("k,v\na,1\n"), "{k}.jsonl")).toEqual({ "a.jsonl": '{"k":"a","v":1}\n' });
  expect(await splitInto(csv("k,v\na.json.gz,1\n"), "{k}", { delim: ";" })).toEqual({
    "a.json.gz": "k;v\na.json.gz;1\n",
  });
  const folder = tempFolder();
  await pipeline(csv("k,v\na,1\n"), split(join(folder, "{k}.tsv.gz")));
  expect(String(gunzipSync(fs.readFileSync(join(folder, "a.tsv.gz"))))).toBe("k\tv\na\t1\n");
});

test("no key leaves the folder or shares a file", async () => {
  const long = "é".repeat(300);
  const keys = [
    "..",
    ".",
    "../up",
    "/abs",
    "a/b",
    "a%2Fb",
    "a\\b",
    "\0",
    "",
    null,
    "@missing",
    "A",
    "a",
    long,
    `${long}2`,
  ];
  const files = await splitInto(fromRows(keys.map((k, i) => ({ k, i }))), "out/{k}/data.jsonl");
  expect(Object.keys(files).filter((name) => !/^out\/[^./][^/]*\/data\.jsonl$/.test(name))).toEqual([]);
  const rows = Object.values(files).map((text) => JSON.parse(text));
  expect(rows.sort((x, y) => x.i - y.i).map(({ k }) => k)).toEqual(keys);
  expect(Object.keys(await splitInto(csv("a,b\nx_y,z\nx,y_z\n"), "{a}_{b}.csv"))).toEqual(["x_y_z.csv", "x_y_z~2.csv"]);
});

test("follows no link that a key names", async () => {
  const [folder, elsewhere] = [tempFolder(), tempFolder()];
  fs.symlinkSync(elsewhere, join(folder, "Lima"));
  await expect(run([csv(input), split(join(folder, "{city}/t.csv"))])).rejects.toThrow("not a plain folder");
  expect([fs.readdirSync(folder), fs.readdirSync(elsewhere)]).toEqual([["Lima"], []]);
});

test("n files share the keys out, the same way at any budget", async () => {
  const text = `k,i\n${Array.from({ length: 3000 }, (_, i) => `${i % 50},${i}\n`).join("")}`;
  const files = await splitInto(csv(text), "{}.csv", { by: "k", n: 4 });
  expect(await splitInto(csv(text), "{}.csv", { by: "k", n: 4 }, { memory: "20KB", batchSize: 99 })).toEqual(files);
  expect(Object.keys(files)).toEqual(["1.csv", "2.csv", "3.csv", "4.csv"]);
  const parts = await Promise.all(Object.values(files).map((part) => rowsOf([csv(part)])));
  expect(parts.flat().length).toBe(3000);
  expect(parts.flatMap((rows) => [...new Set(rows.map(({ k }) => k))]).length).toBe(50);
  expect(await splitInto(csv("k\n"), "{}.csv", { n: 2 })).toEqual({ "1.csv": "k\n", "2.csv": "k\n" });
});

test.skipIf(process.platform !== "linux")("more keys than a process may open files", async () => {
  const open = () => fs.readdirSync("/proc/self/fd").length;
  const before = open();
  let most = 0;
  const watch = setInterval(() => {
    most = Math.max(most, open());
  }, 5);
  const source = [Batch.from({ k: Array.from({ length: 2400 }, (_, i) => i % 1200) })];
  const files = await splitInto(source, "{k}.csv", {}, { memory: "32KB" }).finally(() => clearInterval(watch));
  expect([Object.keys(files).length, files["1199.csv"]]).toEqual([1200, "k\n1199\n1199\n"]);
  expect(most).toBeLessThan(before + 10);
});

test("a failure or an abort leaves the old files, and success keeps their mode", async () => {
  const folder = tempFolder();
  const path = join(folder, "{city}.csv");
  fs.writeFileSync(join(folder, "Oslo.csv"), input, { mode: 0o640 });
  await expect(run([csv(`${input}a,b,c,d\n`), split(path)])).rejects.toMatchObject({ code: "BAD_ROW" });

  const abort = new AbortController();
  const watcher = fs.watch(folder, () => abort.abort());
  const many = [Batch.from({ city: ["Oslo", ...Array.from({ length: 500 }, (_, i) => `c${i}`)] })];
  await expect(run([many, split(path)], { signal: abort.signal }).finally(() => watcher.close())).rejects.toThrow(
    "abort",
  );
  expect(filesIn(folder)).toEqual({ "Oslo.csv": input });

  await run([readCsv(join(folder, "Oslo.csv")), split(path)]);
  expect(fs.readdirSync(folder)).toEqual(["Lima.csv", "Oslo.csv"]);
  expect(fs.statSync(join(folder, "Oslo.csv")).mode & 0o777).toBe(0o640);
});

test("wrong calls are explained", async () => {
  expect(() => split("out.csv", { by: "k" })).toThrow("Put {} or {column}");
  expect(() => split("{}.csv")).toThrow("needs by, n");
  expect(() => split("{k}.csv", { delimm: ";" })).toThrow('Did you mean "delim"?');
  await expect(splitInto(csv(input), "{city}.csv", { by: "city, year" })).rejects.toThrow(
    'no place for the key "year"',
  );
  await expect(splitInto(csv(input), "{cty}.csv")).rejects.toThrow('Did you mean "city"?');
});
