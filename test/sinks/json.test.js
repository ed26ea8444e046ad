import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { text as textOfStream } from "node:stream/consumers";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { StringVector } from "../../src/columns/vectors/string-vector.js";
import {
  Batch,
  explode,
  formatJson,
  formatJsonl,
  fromRows,
  mapBatches,
  readCsv,
  readJsonl,
  rename,
  run,
  select,
  sort,
  writeJson,
  writeJsonl,
} from "../../src/index.js";
import { duckdb } from "../support/duckdb.js";
import { fixture, tempFolder } from "../support/files.js";
import { jsonl, jsonlOf, jsonOf, pastTheHead, withWarnings } from "../support/json.js";
import { bytesOf, csv, pipedCsv, rowsOf, textOf } from "../support/tables.js";

const valuesOf = (lines) =>
  lines
    .trimEnd()
    .split("\n")
    .map((line) => line.slice('{"a":'.length, -1));

test("an array has a row on each line", async () => {
  expect(await jsonOf([csv("a,b\n1,x\n,y\n")], { batchSize: 1 })).toBe('[\n{"a":1,"b":"x"},\n{"a":null,"b":"y"}\n]\n');
});

test("no rows and no columns are valid too", async () => {
  expect(await jsonOf([csv("a\n")])).toBe("[]\n");
  expect(await jsonlOf([csv("a\n")])).toBe("");
  expect(await jsonlOf([fromRows([{}, {}])])).toBe("{}\n{}\n");
});

test.each([
  [
    ["+8", ".25", "3.", "1.50", "1e3", " 7 ", "NA"],
    ["8", "0.25", "3", "1.50", "1e3", "7", "null"],
  ],
  [
    ["9007199254740993", "-9223372036854775808"],
    ["9007199254740993", "-9223372036854775808"],
  ],
  [
    ["00731", "48210"],
    ['"00731"', '"48210"'],
  ],
  [
    ["TRUE", "false"],
    ["true", "false"],
  ],
  [
    ['"1,234"', "12"],
    ["1234", "12"],
  ],
  [["2024-01-02 03:04:05"], ['"2024-01-02T03:04:05"']],
  [
    ["[1]", "{}"],
    ['"[1]"', '"{}"'],
  ],
  [
    ['""', '"a""b\\"', '"\n\x01"'],
    ['""', String.raw`"a\"b\\"`, String.raw`"\n\u0001"`],
  ],
])("the cells %j are written as %j", async (cells, expected) => {
  expect(valuesOf(await jsonlOf([csv(`a\n${cells.join("\n")}\n`, { delim: "," })]))).toEqual(expected);
});

test("a decimal comma is respelled, also where the text looks like JSON", async () => {
  expect(valuesOf(await jsonlOf([csv("a\n1.234\n0,5\n", { delim: ";", decimal: ",", groupMark: "." })]))).toEqual([
    "1234",
    "0.5",
  ]);
});

test("a float that is not finite is null, with one warning", async () => {
  const rows = [{ a: Number.NaN }, { a: Infinity }, { a: 0.5 }];
  const { result, warnings } = await withWarnings((options) => jsonlOf([fromRows(rows, { batchSize: 1 })], options));
  expect(valuesOf(result)).toEqual(["null", "null", "0.5"]);
  expect(warnings).toMatchObject([{ code: "NON_FINITE", column: "a" }]);
});

test("any bytes make a valid string, which is their text if they are UTF-8", async () => {
  const piece = fc.oneof(
    fc.string({ unit: "binary", maxLength: 2 }).map((text) => [...Buffer.from(text)]),
    fc.array(fc.nat(255), { maxLength: 2 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 4 }), async (pieces) => {
      const bytes = Buffer.from(pieces.flat());
      const batch = Batch.from({ a: StringVector.fromOffsets(bytes, Int32Array.of(0, bytes.length)) });
      const { result, warnings } = await withWarnings((options) => bytesOf([[batch]], writeJsonl, options));
      const { a } = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(result));
      expect(a.replaceAll("\ufffd", "")).toBe(String(bytes).replaceAll("\ufffd", ""));
      expect(warnings).toHaveLength(Buffer.from(String(bytes)).equals(bytes) ? 0 : 1);
    }),
  );
});

test("pooled and categorical columns are written as their values", async () => {
  const source = csv("a,b\nx,2\n,1\n", { types: { a: "categorical", b: "categorical" } });
  expect(await jsonlOf([source])).toBe('{"a":"x","b":2}\n{"a":null,"b":1}\n');
  expect(await jsonlOf([csv("a\n1\n", { fileColumn: "f" })])).toBe('{"a":1,"f":"-"}\n');
});

describe("nesting", () => {
  const nested = '{"a":{"b":1,"c":{"d":"x"}},"e":2}\n';

  test("returns for columns that came from it, through other stages", async () => {
    expect(await jsonlOf([jsonl(nested), sort("e"), select("a.c.d,e,a.b")])).toBe(
      '{"a":{"c":{"d":"x"},"b":1},"e":2}\n',
    );
  });

  test("does not apply to other dotted names", async () => {
    expect(await jsonlOf([csv("Sepal.Length\n1\n")])).toBe('{"Sepal.Length":1}\n');
    expect(await jsonlOf([jsonl(nested), rename({ "x.y": "a.b" }), select("x.y")])).toBe('{"x.y":1}\n');
  });

  test("gives way where a key has a value of its own too", async () => {
    const added = mapBatches((batch) => batch.with("a", [5]));
    expect(await jsonlOf([jsonl('{"a":{"b":1}}'), added])).toBe('{"a":5,"a.b":1}\n');
  });

  test("arrays of objects and mixed arrays stay as they were", async () => {
    const line = '{"a":[{"b":1.50,"c":[]},{"b":null}],"m":[1,"x",true,[2]],"t":"2024-01-01T00:00:00.000Z"}\n';
    expect(await jsonlOf([jsonl(line), sort("t")])).toBe(line);
    expect(await jsonlOf([jsonl(line), select("a"), explode("a")])).toBe('{"a":{"b":1.50,"c":[]}}\n{"a":{"b":null}}\n');
    expect(await textOf([jsonl(line), select("a")])).toBe('a\n"[{""b"":1.50,""c"":[]},{""b"":null}]"\n');
  });

  test("a string never turns into the value that it spells", async () => {
    expect(await jsonlOf([jsonl('{"a":["{}",{"b":1}],"c":["1",2]}')])).toBe(
      '{"a":["{}","{\\"b\\":1}"],"c":["1","2"]}\n',
    );
  });
});

describe("a column that widens after it was written", () => {
  const late = `a\n${pastTheHead("410")}+8\nK9\nNA\n2.5\n${pastTheHead("411")}`;

  test.each([7, 100_000])("warns once, and only the odd cell is a string, in batches of %i", async (batchSize) => {
    const { result, warnings } = await withWarnings((options) =>
      jsonlOf([pipedCsv(late, { delim: "," })], { ...options, batchSize }),
    );
    expect([...new Set(valuesOf(result))]).toEqual(["410", "8", '"K9"', "null", "2.5", "411"]);
    expect(warnings).toMatchObject([{ code: "LATE_WIDENING", column: "a", line: 1403 }]);
    expect(warnings[0].message).toMatch(/"K9".*a: "string"/);
  });

  test("is all strings after a stage that saw all of it", async () => {
    const { result, warnings } = await withWarnings((options) =>
      jsonlOf([csv(late, { delim: "," }), sort("a")], options),
    );
    expect([valuesOf(result).every((value) => value.startsWith('"')), warnings]).toEqual([true, []]);
  });

  test("keeps the kinds of JSON input", async () => {
    const { result, warnings } = await withWarnings((options) =>
      jsonlOf([readJsonl(Readable.from([`${pastTheHead('{"a":1}')}{"a":"x"}\n{"a":2}`]))], options),
    );
    expect(valuesOf(result).slice(-3)).toEqual(["1", '"x"', "2"]);
    expect(warnings).toMatchObject([{ code: "LATE_WIDENING", line: 1401 }]);
  });

  test("to float, or from nothing, is silent", async () => {
    const rows = [{ a: null }, { a: 1 }, { a: 1.5 }];
    const { result, warnings } = await withWarnings((options) => jsonlOf([fromRows(rows, { batchSize: 1 })], options));
    expect([valuesOf(result), warnings]).toEqual([["null", "1", "1.5"], []]);
  });

  test("never narrows again", async () => {
    expect(valuesOf(await jsonlOf([readCsv([Buffer.from("a\nx\n"), Buffer.from("a\n1.50\n")])]))).toEqual([
      '"x"',
      '"1.50"',
    ]);
  });
});

test("options choose the line end and the standard spelling", async () => {
  const write = (target) => writeJson(target, { crlf: true, normalize: true });
  expect(String(await bytesOf([csv("a\n1.50\n")], write))).toBe('[\r\n{"a":1.5}\r\n]\r\n');
  expect(() => writeJson("-", { append: true })).toThrow('no option "append"');
});

test.each([
  ["log.jsonl", Buffer.from, String],
  ["log.jsonl.gz", gzipSync, (bytes) => String(gunzipSync(bytes))],
])("rows are appended to %s on a line of their own", async (name, encode, decode) => {
  const path = join(tempFolder(), name);
  writeFileSync(path, encode('{"a":1}'));
  for (const value of [2, 3]) await run([csv(`a\n${value}\n`), writeJsonl(path, { append: true })]);
  expect(decode(readFileSync(path))).toBe('{"a":1}\n{"a":2}\n{"a":3}\n');
});

test("the formatters are streams of bytes", async () => {
  expect(await textOfStream(csv("a\n1\n").pipe(formatJson()))).toBe('[\n{"a":1}\n]\n');
  expect(await textOfStream(csv("a\n1\n").pipe(formatJsonl()))).toBe('{"a":1}\n');
});

test("DuckDB reads what is written", async () => {
  const path = join(tempFolder(), "airports.json");
  await run([readCsv(fixture("airports.csv")), writeJson(path)]);
  expect(await duckdb(`SELECT * FROM read_json('${path}')`)).toEqual(await rowsOf([readCsv(fixture("airports.csv"))]));
});

test("dates whose order is settled late stay as they were typed, with a warning", async () => {
  const text = `d,pad\n${pastTheHead("01/02/2024,x")}13/02/2024,x\n`;
  const { result, warnings } = await withWarnings((options) => jsonlOf([pipedCsv(text)], options));
  expect(new Set(result.match(/"d":"[^"]*"/g))).toEqual(new Set(['"d":"01/02/2024"', '"d":"13/02/2024"']));
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining("Use dateFormat")]);
});
