import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readCsv, readJsonl, run, writeArrow, writeParquet } from "../../src/index.js";
import { write } from "../../src/sinks/write.js";
import { read } from "../../src/sources/read.js";
import { tempFolder } from "../support/files.js";
import { withWarnings } from "../support/json.js";
import { batchOf, bytesOf, csv, rowsOf, textOf } from "../support/tables.js";

/** Writes files by name, and gives their paths. */
function files(contents) {
  const folder = tempFolder();
  return Object.entries(contents).map(([name, content]) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  });
}

describe.each([
  ["files", (...texts) => files(Object.fromEntries(texts.map((text, index) => [`${index}.csv`, text])))],
  ["streams", (...texts) => texts.map((text) => Readable.from([text]))],
])("several %s", (_, inputs) => {
  const text = (texts, options) => textOf([readCsv(inputs(...texts), options)]);

  test("are matched by name", async () => {
    expect(await text(["a,b\n1,2\n", "b,a\n3,4\n"])).toBe("a,b\n1,2\n4,3\n");
  });

  test.each([
    ["same", "a\n3\n", 'column "b" is in the first input but not here. Use { concat: "union" }'],
    ["same", "a,b,c\n3,4,5\n", 'column "c" is here but not in the first input'],
    ["order", "b,a\n3,4\n", 'column "b" stands elsewhere in the first input'],
  ])("must agree under %s, unlike %j", async (concat, second, reason) => {
    await expect(text(["a,b\n1,2\n", second], { concat })).rejects.toThrow(reason);
  });

  test.each([
    ["union", "a,b,c,d\n1,2,3,\n,5,4,6\n"],
    ["intersect", "b,c\n2,3\n5,4\n"],
  ])("give their %s", async (concat, expected) => {
    expect(await text(["a,b,c\n1,2,3\n", "c,b,d\n4,5,6\n"], { concat })).toBe(expected);
  });

  test.each(["same", "union", "intersect"])("may be empty under %s", async (concat) => {
    expect(await text(["", "a\n1\n", "", "a\n", "a\n2\n", ""], { concat })).toBe("a\n1\n2\n");
    expect(await text(["", ""], { concat })).toBe("");
  });

  test("share one limit", async () => {
    expect(await text(["a\n1\n2\n", "a\n3\n4\n", "other\n"], { limit: 3 })).toBe("a\n1\n2\n3\n");
  });

  test.each([
    ["1", "2.5", "float", [1, 2.5]],
    ["1.50", "x", "string", ["1.50", "x"]],
    ["NA", "2", "int", [null, 2]],
  ])("widen %s and %s to %s, in either order", async (first, second, type, values) => {
    for (const order of [(pair) => pair, (pair) => pair.toReversed()]) {
      const column = (await batchOf([readCsv(inputs(...order([`a\n${first}\n`, `a\n${second}\n`])))])).column("a");
      expect([column.type, column.toArray()]).toEqual([type, order(values)]);
    }
  });
});

test("a file column names each row's file, and replaces no other", async () => {
  const paths = files({ "x.csv": "a\n1\n", "y.csv": "a\n2\n" });
  expect(await rowsOf([readCsv([paths[0], pathToFileURL(paths[1])], { fileColumn: "from" })])).toEqual([
    { a: 1, from: paths[0] },
    { a: 2, from: paths[1] },
  ]);
  await expect(rowsOf([readCsv(paths, { fileColumn: "a" })])).rejects.toMatchObject({ code: "DUPLICATE_COLUMN" });
});

test("a file of nothing but bad rows is still counted", async () => {
  const source = readJsonl(files({ x: "oops\n", y: '{"a":1}\nagain\n' }), { onError: "skip" });
  const { result, warnings } = await withWarnings((options) => rowsOf([source], options));
  expect(result).toEqual([{ a: 1 }]);
  expect(warnings).toMatchObject([{ message: expect.stringContaining("2 bad rows") }]);
});

test.skipIf(process.platform !== "linux")("one file is open at a time", async () => {
  const paths = files(Object.fromEntries(Array.from({ length: 60 }, (_, index) => [index, index % 2 ? "a\n1\n" : ""])));
  const counts = [];
  for await (const _ of readCsv(paths, { concat: "union" })) counts.push(readdirSync("/proc/self/fd").length);
  expect(Math.max(...counts) - counts[0]).toBeLessThan(5);
});

test("what cannot be read is named, before any row of a file that can", async () => {
  const folder = tempFolder();
  const absent = join(folder, "absent.csv");
  await expect(rowsOf([read(absent)])).rejects.toThrow(`${absent}: cannot read: no such file or folder.`);
  await expect(
    read([...files({ good: "a\n1\n" }), absent])
      [Symbol.asyncIterator]()
      .next(),
  ).rejects.toThrow(absent);
  await expect(rowsOf([read(folder)])).rejects.toThrow(`${folder}: cannot read: it is a folder.`);
  await expect(rowsOf([read([])])).rejects.toThrow("the list of inputs is empty");
  await expect(rowsOf([read(42)])).rejects.toThrow("an input must be a path, bytes or a stream of bytes");
});

describe("the format", () => {
  const table = "a,b\n1,x\n";

  test("of each input comes from its extension, also under .gz, or else from its content", async () => {
    const [arrow, parquet] = [await bytesOf([csv(table)], writeArrow), await bytesOf([csv(table)], writeParquet)];
    const formats = {
      csv: table,
      tsv: "a\tb\n1\tx\n",
      json: '[{"a":1,"b":"x"}]',
      ndjson: '{"b":"x","a":1}\n',
      arrow,
      parquet,
    };
    const contents = Object.entries(formats).flatMap(([extension, bytes], index) => [
      [`in.${extension}`, bytes],
      [`IN.${extension}.gz`.toUpperCase(), gzipSync(bytes)],
      [`${index}.dat`, bytes],
      [`${index}`, gzipSync(bytes)],
    ]);
    expect(await rowsOf([read(files(Object.fromEntries(contents)))])).toEqual(contents.map(() => ({ a: 1, b: "x" })));
  });

  test.each([
    ["[id],[name]\n1,x\n", ["[id]", "[name]"]],
    ["{id},{name}\n1,x\n", ["{id}", "{name}"]],
    ['\n {\n  "id": 1\n}', ["id"]],
    [Buffer.from('\ufeff[ {"id":1} ]', "utf16le"), ["id"]],
    ["[]\n", []],
  ])("is told from %j", async (content, names) => {
    expect((await batchOf([read(Buffer.from(content))])).names).toEqual(names);
  });

  test.each([
    ["[[1,2],[3,4]]", "a record must be an object"],
    ['[{"na', "the JSON data is cut off"],
  ])("is not taken for CSV in %s", async (content, reason) => {
    await expect(batchOf([read(Buffer.from(content))])).rejects.toThrow(reason);
  });

  test.each([
    [writeArrow, "v\n9007199254740993\n", '{"v":2.5}\n'],
    [writeParquet, "v\n9007199254740993\n", '{"v":2.5}\n'],
    [writeArrow, '{"v":9007199254740993}\n', "v\n2.5\n"],
  ])("may differ where an exact integer meets a fraction, which makes text: %#", async (sink, ...texts) => {
    for (const inputs of [texts, texts.toReversed()]) {
      const bytes = await bytesOf([read(inputs.map((text) => Buffer.from(text)))], sink);
      expect((await rowsOf([read(bytes)])).map(({ v }) => v).sort()).toEqual(["2.5", "9007199254740993"]);
    }
  });

  test.each([writeArrow, writeParquet])(
    "may hold a column as a categorical or not, whose values become levels: %#",
    async (sink) => {
      const stored = await bytesOf([csv("v\nq\n", { types: "categorical" })], writeArrow);
      for (const batchSize of [1, 100]) {
        const inputs = [Buffer.from("v\nz\nq\nb\n"), stored, Buffer.from('{"v":1.50}\n')];
        const column = (await batchOf([read(await bytesOf([read(inputs)], sink, { batchSize }))])).column("v");
        expect(column.toArray()).toEqual(["z", "q", "b", "q", "1.50"]);
        expect(column.levels).toEqual(["q", "1.50", "b", "z"]);
      }
    },
  );

  test("may be named", async () => {
    expect(await textOf([read(files({ "in.csv": '{"a":1}' }), { from: "jsonl" })])).toBe("a\n1\n");
    expect(() => read("in", { from: "jsn" })).toThrow('Did you mean "json"?');
  });

  test.each([
    ["out.txt", {}, table],
    ["out.TSV", {}, "a\tb\n1\tx\n"],
    ["out.json", {}, '[\n{"a":1,"b":"x"}\n]\n'],
    ["out.ndjson.gz", {}, '{"a":1,"b":"x"}\n'],
    ["out.json", { to: "csv" }, table],
  ])("of %s with %j comes from the option, or else the extension", async (name, options, expected) => {
    const path = join(tempFolder(), name);
    await run([csv(table), write(path, options)]);
    expect(String(name.endsWith(".gz") ? gunzipSync(readFileSync(path)) : readFileSync(path))).toBe(expected);
  });
});
