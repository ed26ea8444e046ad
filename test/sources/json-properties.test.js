import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readJson, readJsonl } from "../../src/index.js";
import { documentLines } from "../../src/sources/json/document.js";
import { Context } from "../../src/stream/context/context.js";
import { duckdb } from "../support/duckdb.js";
import { tempFolder } from "../support/files.js";
import { jsonl, jsonlOf, jsonOf } from "../support/json.js";
import { inPieces } from "../support/pieces.js";
import { rowsOf } from "../support/tables.js";

const text = fc.string({ unit: fc.oneof(fc.constantFrom(...'"\\/ \n\t\0,:[]{}é€😀'), fc.constantFrom(..."xyz")) });
const number = fc.oneof(fc.integer(), fc.double({ noNaN: true, min: -1e15, max: 1e15 })).map((value) => value + 0);
const key = fc.oneof(fc.constantFrom("a", "b", "a.b", "", "__proto__", "a long key"), text);
const orNull = (value) => fc.option(value, { freq: 4 });

/** A way to make the values under one key: all of one kind, as in most data. */
const { kind } = fc.letrec((tie) => ({
  kind: fc.oneof(
    { maxDepth: 3, withCrossShrink: true },
    fc.constantFrom(number, text, fc.boolean()).map(orNull),
    tie("kind").map((item) => orNull(fc.array(item, { maxLength: 3 }))),
    tie("record"),
  ),
  record: fc
    .uniqueArray(fc.tuple(key, tie("kind")), { selector: ([name]) => name, minLength: 1, maxLength: 4 })
    .map((members) =>
      fc
        .tuple(...members.map(([, value]) => value))
        .map((values) => Object.fromEntries(values.map((value, i) => [members[i][0], value]))),
    ),
}));
const records = fc
  .tuple(kind, kind)
  .chain(([a, b]) => fc.array(fc.record({ a, b }, { noNullPrototype: true }), { minLength: 1, maxLength: 6 }));
const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 4 });
const asLines = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");

test("JSON comes out as it went in, however it is laid out and cut", async () => {
  await fc.assert(
    fc.asyncProperty(records, sizes, fc.constantFrom("", "\t", "  "), async (values, cuts, indent) => {
      const options = { batchSize: cuts[0] };
      const lines = await jsonlOf([readJsonl(inPieces(Buffer.from(asLines(values)), ...cuts))], options);
      expect(lines).toBe(asLines(values));
      const document = Buffer.from(JSON.stringify({ skip: values, rows: values }, null, indent));
      const array = await jsonOf([readJson(inPieces(document, ...cuts), { path: "rows" })], options);
      expect(JSON.stringify(JSON.parse(array))).toBe(JSON.stringify(values));
    }),
    { numRuns: 150 },
  );
});

/** Each value that is not null, with its path, and as text, since a mix of kinds is. */
const leaves = (value, path = []) =>
  typeof value === "object" && value !== null
    ? Object.entries(value).flatMap(([name, inner]) => leaves(inner, [...path, name]))
    : value === null
      ? []
      : [JSON.stringify([path, String(value)])];

test("no value of any mix of kinds is lost", async () => {
  const { any } = fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 3 },
      number,
      fc.constantFrom(null, true, "", "x", "1"),
      fc.array(tie("any"), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom("p", "q", "p.q"), tie("any")),
    ),
  }));
  await fc.assert(
    fc.asyncProperty(fc.array(fc.dictionary(fc.constantFrom("p", "q"), any), { maxLength: 5 }), async (values) => {
      const back = JSON.parse(await jsonOf([jsonl(asLines(values))]));
      expect(leaves(back).sort()).toEqual(leaves(values).sort());
    }),
    { numRuns: 300 },
  );
});

test("sparse, nested records are what DuckDB reads", async () => {
  const path = join(tempFolder(), "in.jsonl");
  const inner = fc.record({ f: number, s: text }, { requiredKeys: [] });
  const record = fc.record(
    { i: orNull(fc.integer()), b: fc.boolean(), l: fc.array(orNull(fc.integer())), o: orNull(inner) },
    { requiredKeys: [] },
  );
  const first = { i: 1, b: true, l: [1], o: { f: 0.5, s: "x" } };
  await fc.assert(
    fc.asyncProperty(fc.array(record, { maxLength: 40 }), async (values) => {
      writeFileSync(path, asLines([first, ...values]));
      const expected = await duckdb(`SELECT i, b, l, o.f AS "o.f", o.s AS "o.s" FROM read_json('${path}')`);
      expect(await rowsOf([readJsonl(path)])).toEqual(expected);
    }),
    { numRuns: 30 },
  );
});

const SAMPLE = String.raw`{"id":-12.5e+3,"name":"x\n\u00e9y","tags":[1,[true,null],{"k":""}],"in":{"a":false,"b":{}}}`;
const mutated = fc
  .array(fc.tuple(fc.nat(SAMPLE.length), fc.nat(2), fc.constantFrom("", ...'{}[]",:\\ \t0-.eEut\0é')), {
    minLength: 1,
    maxLength: 3,
  })
  .map((edits) => edits.reduce((line, [at, cut, added]) => line.slice(0, at) + added + line.slice(at + cut), SAMPLE));

function isRecord(line) {
  try {
    return JSON.parse(line).constructor === Object;
  } catch {
    return false;
  }
}

test("a mutated line is read exactly when JSON.parse takes it, and never costs its neighbours", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(mutated, { minLength: 20, maxLength: 20 }), async (lines) => {
      const all = lines.flatMap((line) => [SAMPLE, line]);
      const back = JSON.parse(await jsonOf([jsonl(all.join("\n"), { onError: "skip" })]));
      expect(back).toHaveLength(all.filter(isRecord).length);
    }),
    { numRuns: 150 },
  );
});

test("a mutated document gives a table exactly when JSON.parse takes it, and else a WeirError", async () => {
  await fc.assert(
    fc.asyncProperty(mutated, sizes, async (line, cuts) => {
      const source = readJson(inPieces(Buffer.from(`[${SAMPLE},\n${line}]`), ...cuts));
      const outcome = await rowsOf([source]).then(
        (rows) => rows.length,
        (error) => error.name,
      );
      expect(outcome).toBe(isRecord(line) ? 2 : "WeirError");
    }),
    { numRuns: 300 },
  );
});

test("any bytes give valid JSON or a WeirError", async () => {
  const noisy = fc.tuple(fc.nat(SAMPLE.length), fc.uint8Array({ maxLength: 4 }));
  await fc.assert(
    fc.asyncProperty(noisy, fc.constantFrom(readJson, readJsonl), async ([at, noise], read) => {
      const bytes = Buffer.concat([Buffer.from(SAMPLE.slice(0, at)), noise, Buffer.from(SAMPLE.slice(at))]);
      const outcome = await jsonOf([read(bytes)]).then(
        (output) => JSON.parse(output).constructor.name,
        (error) => error.name,
      );
      expect(["Array", "WeirError"]).toContain(outcome);
    }),
    { numRuns: 300 },
  );
});

const space = fc.constantFrom("", " ", "\t", "\n", "\r\n", "\r");

/** The numbered lines that a document becomes, or the line of its fault. */
async function documentText(chunks) {
  try {
    return String(Buffer.concat(await Readable.from(documentLines(chunks, "in.json", {}, new Context())).toArray()));
  } catch (error) {
    return [error.name, error.code, error.line];
  }
}

test("records that are copied whole are read as the tokenizer reads them, faults and lines included", async () => {
  const spaced = fc
    .tuple(fc.oneof(mutated, fc.constant(SAMPLE)), fc.array(fc.tuple(fc.nat(SAMPLE.length), space), { maxLength: 2 }))
    .map(([line, gaps]) => gaps.reduce((text, [at, gap]) => text.slice(0, at) + gap + text.slice(at), line));
  const escaped = String.raw`{"id":NaN,"tags":[{"\u006b":"\/\ud800\u0008},"}, {}], "name":"},{"}`;
  await fc.assert(
    fc.asyncProperty(spaced, space, async (line, gap) => {
      const bytes = Buffer.from(`[${["{}", escaped, line, escaped, "{}"].join(`${gap},${gap}`)}]`);
      const [whole, tokenized] = await Promise.all([documentText([bytes]), documentText(inPieces(bytes, 1))]);
      expect(whole).toEqual(tokenized);
    }),
    { numRuns: 400 },
  );
});
