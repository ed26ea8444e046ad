// Files are read by byte ranges into arenas, which is where the kernels run. WEIR_RUNS makes the run as long as wanted.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { derive, readCsv, readJsonl, writeCsv, writeJsonl } from "../../src/index.js";
import { Arena } from "../../src/kernels/arena.js";
import { scanKnown } from "../../src/sources/json/scan-known.js";
import { tempFolder } from "../support/files.js";
import { bytesOf, rowsOf } from "../support/tables.js";

const numRuns = Number(process.env.WEIR_RUNS ?? 60);
const timeout = 120_000 + numRuns * 200;
const blockSizes = fc.integer({ min: 20, max: 600 });

function fileWriter(name) {
  const path = join(tempFolder(), name);
  return (text) => {
    writeFileSync(path, text);
    return path;
  };
}

const awkwardText = fc.string({
  unit: fc.constantFrom("a", "b", " ", ",", '"', "\n", "\r\n", "\\", "\t", "é", "😀", "x".repeat(29)),
  maxLength: 8,
});

const csvFile = fc.integer({ min: 2, max: 12 }).chain((width) =>
  fc
    .record({
      rows: fc.array(fc.array(fc.tuple(awkwardText, fc.boolean()), { minLength: width, maxLength: width }), {
        minLength: 1,
        maxLength: 60,
        size: "max",
      }),
      lineEnd: fc.constantFrom("\n", "\r\n"),
      isClosed: fc.boolean(),
    })
    .map(({ rows, lineEnd, isClosed }) => {
      const spelled = ([text, isQuoted]) =>
        isQuoted || /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
      const lines = [rows[0].map((_, index) => `c${index}`), ...rows.map((row) => row.map(spelled))];
      return lines.join(lineEnd) + (isClosed ? lineEnd : "");
    }),
);

test("CSV is read and written as csv-parse reads it", { timeout }, async () => {
  const saved = fileWriter("in.csv");
  const property = fc.asyncProperty(csvFile, blockSizes, async (text, blockSize) => {
    const source = () => readCsv(saved(text), { infer: false, delim: ",", header: 1, quote: '"', escape: '"' });
    const [, ...expected] = parse(text);
    const options = { blockSize, threads: 1 };
    const rows = await rowsOf([source()], options);
    expect(rows.map((row) => Object.values(row).map((cell) => cell ?? ""))).toEqual(expected);
    expect(parse(await bytesOf([source()], writeCsv, options)).slice(1)).toEqual(expected);
  });
  await fc.assert(property, { numRuns });
});

const digits = (maxLength) =>
  fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength, size: "max" });
const decimal = fc.oneof(
  fc.tuple(fc.integer(), digits(20)).map(([whole, fraction]) => `${whole}.${fraction}`),
  fc.tuple(fc.maxSafeNat(), digits(3)).map(([whole, fraction]) => `${whole}.${fraction}`),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value.toExponential()),
  fc.integer().map(String),
);
const day = fc.date({ min: new Date("1000-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });

test("numbers and dates in CSV are read and printed as JavaScript does it", { timeout }, async () => {
  const saved = fileWriter("in.csv");
  const rows = fc.array(fc.tuple(decimal, fc.maxSafeInteger(), day), { minLength: 1, maxLength: 200, size: "max" });
  const property = fc.asyncProperty(rows, blockSizes, async (values, blockSize) => {
    const lines = values.map(([x, n, date]) => `${x},${n},${date.toISOString().slice(0, 10)}\n`);
    const source = readCsv(saved(`x,n,d\n${lines.join("")}`), { types: { x: "float" } });
    const computed = derive("a = x / 2, b = n * 1, c = month(d), e = addDays(d, 0)", { only: true });
    const printed = parse(await bytesOf([source, computed], writeCsv, { blockSize, threads: 1 })).slice(1);
    expect(printed).toEqual(
      values.map(([x, n, date]) => [x / 2, n, date.getUTCMonth() + 1, date.toISOString().slice(0, 10)].map(String)),
    );
  });
  await fc.assert(property, { numRuns });
});

const finite = fc.double({ noNaN: true, min: -1e12, max: 1e12 }).map((value) => value + 0);
const record = fc.record({
  n: fc.option(fc.integer()),
  x: fc.option(finite),
  'k"ey': fc.option(awkwardText.map((text) => `s${text}`)),
  ok: fc.option(fc.boolean()),
  inner: fc.record({ list: fc.option(fc.array(fc.integer(), { maxLength: 3 })), deep: fc.record({ n: fc.integer() }) }),
});

test("JSON Lines are read and written as JSON.parse reads them", { timeout }, async () => {
  const saved = fileWriter("in.jsonl");
  const layout = fc.record({
    isReversed: fc.boolean(),
    isSpaced: fc.boolean(),
    lineEnd: fc.constantFrom("\n", "\r\n"),
  });
  const records = fc.array(fc.tuple(record, layout), { minLength: 2, maxLength: 60, size: "max" });
  const property = fc.asyncProperty(records, blockSizes, async (list, blockSize) => {
    const lines = list.map(([value, { isReversed, isSpaced, lineEnd }]) => {
      const ordered = isReversed ? Object.fromEntries(Object.entries(value).reverse()) : value;
      return JSON.stringify(ordered, null, isSpaced ? "\t" : "").replaceAll("\n", " ") + lineEnd;
    });
    const written = await bytesOf([readJsonl(saved(lines.join("")))], writeJsonl, { blockSize, threads: 1 });
    expect(
      String(written)
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ).toEqual(lines.map((line) => JSON.parse(line)));
  });
  await fc.assert(property, { numRuns });
});

test("the JSON kernel takes no line that JSON.parse refuses, and finds the same values", { timeout }, () => {
  const paths = [{ path: ["a"] }, { path: ["b"] }];
  const change = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...'{}[]",:\\u0e.-+ \t\x01ntf', ""));
  let taken = 0;
  const property = fc.property(
    fc.jsonValue({ maxDepth: 2 }),
    fc.jsonValue({ maxDepth: 2 }),
    fc.array(change, { maxLength: 2 }),
    (a, b, changes) => {
      const line = changes.reduce(
        (text, [place, removed, added]) =>
          text.slice(0, place % text.length) + added + text.slice((place % text.length) + removed),
        JSON.stringify({ a: [a], b: typeof b === "object" ? [b] : b }),
      );
      const arena = new Arena("block");
      const bytes = arena.copy(Buffer.from(`${line}\n`));
      const cells = scanKnown({ bytes, line: 1, lines: 1 }, paths, arena)?.cells;
      const texts = cells?.map(({ count, starts, ends }) =>
        count === 0 ? undefined : bytes.toString("utf8", starts[0], ends[0]),
      );
      arena.release();
      if (changes.length === 0) expect(texts).toBeDefined();
      if (texts === undefined) return;
      taken++;
      const parsed = JSON.parse(line.toWellFormed());
      for (const [index, value] of [parsed.a, parsed.b].entries()) {
        const text =
          typeof value === "string" ? `"${texts[index]}"` : value === null ? `${texts[index]}null` : texts[index];
        expect(text && JSON.parse(text)).toEqual(value);
      }
    },
  );
  fc.assert(property, { numRuns: numRuns * 50 });
  expect(taken).toBeGreaterThan(numRuns * 10);
});
