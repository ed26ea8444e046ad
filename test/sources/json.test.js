import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { describe, expect, test } from "vitest";
import { numbersFor } from "../../src/columns/text/type-errors.js";
import { collect, parseJson, parseJsonl, readCsv, readJson, readJsonl, sort } from "../../src/index.js";
import { corpus, hasCorpora, tempFolder } from "../support/files.js";
import { json, jsonl, jsonlOf, pastTheHead, withWarnings } from "../support/json.js";
import { inPieces } from "../support/pieces.js";
import { batchesOf, batchOf, rowsOf, textOf } from "../support/tables.js";

const typesOf = ({ names, columns }) => Object.fromEntries(names.map((name, i) => [name, columns[i].type]));

describe.each([
  ["JSON Lines", (records, options) => jsonl(records.join("\n"), options)],
  ["an array", (records, options) => json(`[${records.join(",\n")}]`, options)],
])("%s", (_, source) => {
  const rows = (records, options) => rowsOf([source(records, options)]);
  const column = async (values, options) => {
    const batch = await batchOf([
      source(
        values.map((value) => `{"a":${value}}`),
        options,
      ),
    ]);
    return [batch.column("a").type, batch.column("a").toArray()];
  };

  test("keys are united in order of first appearance", async () => {
    expect(await textOf([source(['{"b":1}', '{"a":2,"b":3}', "{}", '{"c":{"d":4},"a":5}'])])).toBe(
      "b,a,c.d\n1,,\n3,2,\n,,\n,5,4\n",
    );
  });

  test.each([
    [["1", "null", "-0"], "int", [1, null, 0]],
    [["1", "2.5", "1e3"], "float", [1, 2.5, 1000]],
    [["true", "false"], "bool", [true, false]],
    [["null"], "null", [null]],
    [["9007199254740993", "-9223372036854775808"], "int", [9007199254740993n, -9223372036854775808n]],
    [["9223372036854775808", "1"], "string", ["9223372036854775808", "1"]],
    [["9007199254740993", "0.5"], "string", ["9007199254740993", "0.5"]],
    [["1e999"], "string", ["1e999"]],
    [['"1"', '"2.50"'], "string", ["1", "2.50"]],
    [['"true"'], "string", ["true"]],
    [['""', "null", '"null"'], "string", ["", null, "null"]],
    [["1.50", '"x"'], "string", ["1.50", "x"]],
    [["1", '"2"'], "string", ["1", "2"]],
    [["1", '"NA"', '""'], "string", ["1", "NA", ""]],
    [["1", "true"], "string", ["1", "true"]],
    [['"2024-02-29"'], "date", ["2024-02-29"]],
    [['"2024-02-29T10:00:00+01:00"'], "timestamp", ["2024-02-29T09:00:00Z"]],
    [['"29/02/2024"'], "date", ["2024-02-29"]],
    [['"01/02/2024"'], "string", ["01/02/2024"]],
    [['"2:10"'], "string", ["2:10"]],
    [["NaN", "-Infinity", "Infinity"], "float", [Number.NaN, -Infinity, Infinity]],
    [[String.raw`"NaN \" NaN \\"`, "[NaN]"], "string", ['NaN " NaN \\', "[NaN]"]],
    [[String.raw`"\"\\\/\b\f\n\r\t\u00e9\u20AC\ud83d\ude00\u0000"`], "string", ['"\\/\b\f\n\r\té€😀\0']],
    [[String.raw`"\ud83dx\ude00"`], "string", ["\ufffdx\ufffd"]],
    [["[1, 2]", "[]", "null", "[null,2.5]"], "list", [[1, 2], [], null, [null, 2.5]]],
    [["[[1],[2,3]]"], "list", [[[1], [2, 3]]]],
    [["[9007199254740993]"], "list", [[9007199254740993n]]],
    [['[1,"x",true]'], "list", [["1", "x", "true"]]],
    [['[{"b": 1, "c": "x y"}, {}]'], "list", [['{"b":1,"c":"x y"}', "{}"]]],
    [["[1, 2]", "3"], "string", ["[1,2]", "3"]],
    [["{ }"], "string", ["{}"]],
  ])("%j is %s", async (values, type, expected) => {
    expect(await column(values)).toEqual([type, expected]);
  });

  test("null or {} in the place of an object adds no column", async () => {
    expect(await textOf([source(['{"a":null,"z":1}', '{"a":{"b":2}}', '{"a":{}}'])])).toBe("z,a.b\n1,\n,2\n,\n");
  });

  test("a key may hold a value in one record and an object in another", async () => {
    expect(await textOf([source(['{"a":1}', '{"a":{"b":2}}'])])).toBe("a,a.b\n1,\n,2\n");
  });

  test("a dotted key and the nested one are two columns", async () => {
    expect(await rows(['{"a.b":1,"a":{"b":2}}'])).toEqual([{ "a.b": 1, "a.b_1": 2 }]);
  });

  test("keys are the same however they are spelled", async () => {
    expect(await textOf([source(['{"é":1}', String.raw`{ "\u00e9" : 2 }`])])).toBe("é\n1\n2\n");
  });

  test("a repeated key keeps its last value, and says so", async () => {
    const { result, warnings } = await withWarnings((options) =>
      rowsOf([source(['{"a":0}', '{"a":1,"a":2}'])], options),
    );
    expect(result).toEqual([{ a: 0 }, { a: 2 }]);
    expect(warnings).toMatchObject([{ code: "REPEATED_KEY", line: 2, column: "a" }]);
  });

  test("__proto__ is just a key", async () => {
    const [row] = await rows(['{"__proto__":1,"constructor":{"__proto__":2}}']);
    expect(Object.entries(row)).toEqual([
      ["__proto__", 1],
      ["constructor.__proto__", 2],
    ]);
  });

  test.each([
    ['{"a":', "}"],
    ["[", "]"],
  ])("nesting with %s is limited", async (open, close) => {
    const nested = (depth) => [`{"a":${open.repeat(depth)}1${close.repeat(depth)}}`];
    expect(await rows(nested(254))).toHaveLength(1);
    for (const depth of [256, 100_000])
      await expect(rows(nested(depth))).rejects.toMatchObject({ code: "LIMIT", line: 1 });
  });

  test("a record that is not an object is a bad row", async () => {
    await expect(rows(['{"a":1}', "42"])).rejects.toThrow('line 2: a record must be an object, not "42"');
    expect(await rows(['{"a":1}', "[1]", "null", '{"a":2}'], { onError: "skip" })).toEqual([{ a: 1 }, { a: 2 }]);
  });

  test("types may be declared", async () => {
    expect(await column(['"12"', "7", '"NA"', '""'], { types: { a: "int" } })).toEqual(["int", [12, 7, null, null]]);
    expect(await column(["1.50", "[1]"], { types: { a: "string" } })).toEqual(["string", ["1.50", "[1]"]]);
    expect(await column(["1"], { infer: false })).toEqual(["string", ["1"]]);
    expect(await column(["1"], { typeMap: { int: "float" } })).toEqual(["float", [1]]);
    expect(await column(['"b"', '"a"'], { types: { a: "categorical" } })).toEqual(["categorical", ["b", "a"]]);
    expect(await column(['"x"'], { types: { a: (text) => text.length } })).toEqual(["int", [1]]);
    await expect(column(["1"], { types: { aa: "int" } })).rejects.toMatchObject({ code: "UNKNOWN_COLUMN" });
  });

  test("a value that breaks a declared type is an error, or costs its row or its cell", async () => {
    const values = ["1", '"x"', "3"];
    const types = { a: "int" };
    await expect(column(values, { types })).rejects.toMatchObject({ code: "BAD_VALUE", line: 2, column: "a" });
    expect(await column(values, { types, onError: "skip" })).toEqual(["int", [1, 3]]);
    expect(await column(values, { types, onError: "missing" })).toEqual(["int", [1, null, 3]]);
  });

  test("spellings may be given", async () => {
    expect(await column(["1", '"NA"', "-99"], { missing: ["NA", "-99"] })).toEqual(["int", [1, null, null]]);
    expect(await column(['"Y"', '"N"'], { true: "Y", false: "N" })).toEqual(["bool", [true, false]]);
    expect(await column(['"01/02/2024"'], { dateFormat: "%d/%m/%Y" })).toEqual(["date", ["2024-02-01"]]);
    expect(await rows(['{"a b":{"c":1}}'], { normalizeNames: true })).toEqual([{ a_b_c: 1 }]);
  });

  test("nothing past the limit counts", async () => {
    expect(await rows(['{"a":1}', '{"a":2}', '{"a":"x","b":1}', "7"], { limit: 2 })).toEqual([{ a: 1 }, { a: 2 }]);
    expect(await textOf([source(['{"a":1}'], { limit: 0 })])).toBe("a\n");
  });

  test("pooling follows the option", async () => {
    const table = await pipeline(source(['{"a":1,"b":"x"}'], { pool: { a: true } }), collect());
    expect([table.column("a").isPooled, table.column("b").isPooled]).toEqual([true, false]);
  });

  test("a stage that needs a number is told the value and its line", async () => {
    const batch = await batchOf([source(['{"a":1}', "{}", '{"a":"K9"}'])]);
    expect(() => numbersFor("sum", "a", batch.column("a"))).toThrow('line 3: cannot sum "a": "K9" is not a number');
  });

  describe("after the head", () => {
    const late = (first, last) => [...Array(1100).fill(first.replace("{", `{"pad":"${"x".repeat(1000)}",`)), last];

    test.each([
      ["410", "2.75", "float", 410],
      ["1.50", '"K9"', "string", "1.50"],
      ["410", '"411"', "string", "410"],
      ["null", "true", "bool", null],
      ["null", "[1]", "list", null],
      ["[1.50]", '["x"]', "list", ["1.50"]],
      ["[1.50]", "2", "string", "[1.50]"],
      ['"2024-01-01T00:00:00.000Z"', '"soon"', "string", "2024-01-01T00:00:00.000Z"],
    ])("%s and then %s is as if that came first", async (usual, odd, type, first) => {
      const batch = await batchOf([source(late(`{"a":${usual}}`, `{"a":${odd}}`))]);
      expect([batch.column("a").type, batch.column("a").get(0)]).toEqual([type, first]);
    });

    const lateKey = late('{"a":1}', '{"a":2,"b":{"c":"7"}}');

    test("a new key is a column, and options may name it", async () => {
      const batch = await batchOf([source(lateKey, { types: { "b.c": "int" } })]);
      expect(typesOf(batch)).toEqual({ pad: "string", a: "int", "b.c": "int" });
      await expect(rows(lateKey, { types: { "b.d": "int" } })).rejects.toThrow('Did you mean "b.c"?');
    });

    test("a new key is never dropped from CSV", async () => {
      await expect(textOf([source(lateKey)])).rejects.toThrow(/"b\.c".*concat: "union"/);
      const lines = (await textOf([source(lateKey, { concat: "union" })], { memory: "1MB" })).split("\n");
      expect([lines[0], lines.at(-2)]).toEqual(["pad,a,b.c", ",2,7"]);
    });

    test("a new key reaches JSON, and passes through a sort", async () => {
      expect((await jsonlOf([source(lateKey)])).split("\n").at(-2)).toBe('{"pad":null,"a":2,"b":{"c":"7"}}');
      expect((await textOf([source(lateKey), sort("a desc")])).split("\n", 2)).toEqual(["pad,a,b.c", ",2,7"]);
    });
  });
});

describe("JSON Lines", () => {
  test("any line end, blank lines and an appended file's mark are fine", async () => {
    const text = '\ufeff{"a":1}\r\n\r\n  {"a":2}  \r{"a":3}\n \t\n\ufeff{"a":4}\n\x1e{"a":5}';
    expect(await textOf([jsonl(text)])).toBe("a\n1\n2\n3\n4\n5\n");
  });

  test("no input is no rows", async () => {
    expect(await rowsOf([jsonl("")])).toEqual([]);
  });

  test("a document under that name is read all the same", async () => {
    expect(await textOf([jsonl('[\n {"a":1},\n {"a":2}\n]')])).toBe("a\n1\n2\n");
  });

  test.each([
    ['{"a":1', "this line ends before its record does"],
    ['{"a":"x', "this line ends before its record does"],
    ['{"é":01}', 'this is not valid JSON from character 7 on: "1}"'],
    ["{'a':1}", `this is not valid JSON from character 2 on: "'a':1}" (strings need double quotes)`],
    ['{"a":1,}', "this is not valid JSON from character 8 on"],
    ['{"a":1} x', "this is not valid JSON from character 9 on"],
    ['{"a":"\\x"}', "this is not valid JSON from character 8 on"],
    ["a,b", "this is not valid JSON from character 1 on"],
    ["[", 'a record must be an object, not "[".'],
  ])("%s is an error", async (line, reason) => {
    await expect(rowsOf([jsonl(`{"a":1}\r\n\r\n${line}`)])).rejects.toThrow(`line 3: ${reason}`);
  });

  test("a bad line costs only itself, and is kept with its true line", async () => {
    const rejects = join(tempFolder(), "rejects.csv");
    const text = `{"a":1}\n\n{"a":"open, "b":2}\n${pastTheHead('{"a":2}')}{"a":3,"c":\n{"a":4}\n`;
    const { result, warnings } = await withWarnings((options) => rowsOf([jsonl(text, { rejects })], options));
    expect([result.length, result[0], result.at(-1)]).toEqual([1402, { a: 1 }, { a: 4 }]);
    expect(warnings).toMatchObject([{ code: "BAD_ROWS", line: 3, message: expect.stringContaining("2 bad rows") }]);
    expect(await rowsOf([readCsv(rejects)])).toMatchObject([
      { line: 3, text: '{"a":"open, "b":2}' },
      { line: 1404, text: '{"a":3,"c":' },
    ]);
  });

  test("a bad line that is kept has no values, as any of them may be cut short", async () => {
    expect(await rowsOf([jsonl('{"a":123}\n{"a":12', { onError: "missing" })])).toEqual([{ a: 123 }, { a: null }]);
  });

  test("a record may be longer than the head", async () => {
    const [first, second] = await rowsOf([jsonl(`{"a":"${"x".repeat(3 << 20)}","b":1}\n{"b":2}`)]);
    expect([first.a.length, second]).toEqual([3 << 20, { a: null, b: 2 }]);
  });

  test("records whose keys are data are refused before they fill the memory", async () => {
    const keyed = Array.from({ length: 30_000 }, (_, id) => `{"${id}":1}\n`).join("");
    await expect(batchesOf([jsonl(pastTheHead('{"a":1}') + keyed)])).rejects.toMatchObject({ code: "LIMIT" });
    const wide = `{${Array.from({ length: 100_001 }, (_, id) => `"${id}":1`)}}`;
    await expect(batchesOf([jsonl(wide)])).rejects.toMatchObject({ code: "LIMIT" });
  });
});

describe("a document", () => {
  const page =
    '{"meta":{"tags":[1]},"data":{"items":[{"id":1},\n{"id":2}],"next":null},"results":[{"rows":[{"id":3}]}]}';

  test.each([
    ["data.items", "id\n1\n2\n"],
    [".data.items[]", "id\n1\n2\n"],
    ["$.data.items[*]", "id\n1\n2\n"],
    ["/data/items", "id\n1\n2\n"],
    ["results.0.rows", "id\n3\n"],
    ["results[0].rows", "id\n3\n"],
    ["meta", "tags\n[1]\n"],
  ])("has its records at %s", async (path, expected) => {
    expect(await textOf([json(page, { path })])).toBe(expected);
  });

  test("without the path, says where its arrays are", async () => {
    await expect(rowsOf([json(page, { path: "data.item" })])).rejects.toThrow('Did you mean "data.items"?');
    await expect(rowsOf([json(page, { path: "x" })])).rejects.toThrow('arrays at "meta.tags", "data.items", "results"');
  });

  test("that is one object is one row, with a hint if it holds records", async () => {
    const { result, warnings } = await withWarnings((options) => rowsOf([json(page)], options));
    expect(result).toHaveLength(1);
    expect(warnings).toMatchObject([{ code: "ONE_RECORD", message: expect.stringContaining('"data.items"') }]);
    expect(await withWarnings((options) => rowsOf([json('{"a":[1]}')], options))).toEqual({
      result: [{ a: [1] }],
      warnings: [],
    });
  });

  test.each([
    ["indented objects", '{\n  "a": 1\n}\n{\n  "a": 2\n}\n'],
    ["objects on one line", '{"a":1}{"a":2}'],
    ["arrays", '[{"a":1}]\n[]\n[{"a":2}]'],
    ["JSON Lines", '{"a":1}\n{"a":2}\n'],
  ])("may be a series of %s", async (_, text) => {
    expect(await textOf([json(text)])).toBe("a\n1\n2\n");
  });

  test("on each line has the path applied", async () => {
    expect(await textOf([jsonl('{"x":[{"a":1}]}\n{"x":[{"a":2}]}\n', { path: "x" })])).toBe("a\n1\n2\n");
  });

  test("that is cut off anywhere is an error", async () => {
    const text = '{"rows": [{"a": 12, "b": "é"}, {"a": true}], "n": 2}';
    for (let size = 0; size < Buffer.byteLength(text); size++) {
      const cut = readJson(Buffer.from(text).subarray(0, size), { path: "rows", onError: "skip" });
      await expect(rowsOf([cut]), `cut at ${size}`).rejects.toMatchObject({ code: "BAD_FILE" });
    }
  });

  test("that is invalid is an error on its line", async () => {
    await expect(rowsOf([json('[\r\n{"a":1}\r\n{"a":2}\r\n]')])).rejects.toThrow(
      "line 3: this is not valid JSON: expected ','",
    );
  });

  test.each([
    ['[{"a":1},\n]', "no comma may come before a closing bracket"],
    ['// exported\n[{"a":1}]', "JSON has no comments"],
    ['[{"a":1NaN}]', "not valid JSON"],
    ["<!DOCTYPE html>", "this is HTML or XML"],
  ])("such as %j is refused with the cause", async (text, cause) => {
    await expect(rowsOf([json(text)])).rejects.toThrow(cause);
  });

  test("may be cut inside Infinity", async () => {
    const source = readJson(inPieces(Buffer.from('[{"a":-Infinity,"b":NaN,"c":"NaN"}]'), 1));
    expect(await rowsOf([source])).toEqual([{ a: -Infinity, b: Number.NaN, c: "NaN" }]);
  });

  test("that is an empty array has no rows", async () => {
    expect(await rowsOf([json(" [ ]\n")])).toEqual([]);
  });

  test.skipIf(!hasCorpora)("gapminder is what JSON.parse gives", async () => {
    const path = corpus("real", "gapminder.json");
    expect(await rowsOf([readJson(path)])).toEqual(JSON.parse(readFileSync(path, "utf8")));
  });
});

describe.each([
  ["JSON Lines", readJsonl, parseJsonl, '{"w":"smør €"}\n{"w":"x"}\n'],
  ["an array", readJson, parseJson, '[{"w":"smør €"},\n{"w":"x"}]'],
])("%s", (_, read, parse, text) => {
  const expected = [{ w: "smør €" }, { w: "x" }];

  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16 with a mark", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16 without one", Buffer.from(text, "utf16le").swap16()],
    ["Windows-1252", Buffer.from(text.replace("€", "\x80"), "latin1")],
  ])("may be in %s", async (_, bytes) => {
    const path = join(tempFolder(), "in");
    writeFileSync(path, bytes);
    expect(await rowsOf([read(path)])).toEqual(expected);
  });

  test("is parsed in a pipeline", async () => {
    expect((await pipeline(Readable.from([...text]), parse(), collect())).toRows()).toEqual(expected);
  });

  test("flows from a pipe that stays open", async () => {
    const pipe = new PassThrough();
    pipe.write(text.slice(0, text.indexOf("\n") + 1));
    const { value } = await read(pipe)[Symbol.asyncIterator]().next();
    pipe.destroy();
    expect(value.toRows()).toEqual(expected.slice(0, 1));
  });

  test("refuses an option that it does not have", () => {
    expect(() => read("in", { pth: "a" })).toThrow('Did you mean "path"?');
    expect(() => parse({ delim: ";" })).toThrow('no option "delim"');
  });
});
