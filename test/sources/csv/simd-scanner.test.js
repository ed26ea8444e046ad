import fc from "fast-check";
import { expect, test } from "vitest";
import { csvFramer } from "../../../src/sources/csv/framer.js";
import { scanBlock } from "../../../src/sources/csv/scan-block.js";
import { plainScanner } from "../../../src/sources/csv/scanner.js";
import { loadSimdScanner } from "../../../src/sources/csv/simd-scanner.js";

const simd = loadSimdScanner();

const quotings = fc.constantFrom({ open: 34, close: 34, escape: 34 }, null);
const dialectOf = (quoting) => ({ delim: ",", quoting, comment: null, ignoreRepeated: false, trim: "none" });

const cell = fc.oneof(
  { weight: 8, arbitrary: fc.constantFrom("", "1", "abc", "é", "x".repeat(61), "\xff") },
  {
    weight: 4,
    arbitrary: fc.constantFrom('""', '"a,b"', '"a""b"', '""""', '"a\nb"', '"\r\n"', `"${"y\r".repeat(40)}"`),
  },
  { weight: 1, arbitrary: fc.constantFrom('5"', '"a"b', '"open', ",", "\n") },
);
const row = (width) =>
  fc.tuple(fc.array(cell, { minLength: width, maxLength: width }), fc.constantFrom("\n", "\r\n", "\r"));
const input = fc.integer({ min: 1, max: 4 }).chain((width) =>
  fc.record({
    width: fc.constant(width),
    quoting: quotings,
    bytes: fc
      .array(row(width), { minLength: 1, maxLength: 30, size: "max" })
      .map((rows) => Buffer.from(rows.map(([cells, end]) => cells.join(",") + end).join(""), "latin1")),
  }),
);

test("the SIMD scanner loads, and scans regular rows itself", () => {
  const bytes = Buffer.from('a,"b\n""c"\r\nd,e\n');
  const scan = { bytes, delim: 44, quote: 34, width: 2, at: 0, row: 0, line: 0, sawQuote: false };
  const filled = { ...scan, bounds: new Int32Array(6), lines: new Int32Array(2) };
  simd.scanRows(filled);
  expect([[...filled.bounds], [...filled.lines], filled.at]).toEqual([[-1, 1, 9, 10, 12, 14], [0, 2], 15]);
});

test("both scanners find the same fields, lines and odd rows", () => {
  const property = fc.property(input, ({ bytes, width, quoting }) => {
    const rules = { dialect: dialectOf(quoting), width, keepEmptyRows: false, keepBadRows: false };
    const [fast, plain] = [simd, plainScanner].map((scanner) => {
      const { grid, odd } = scanBlock({ bytes, line: 1, lines: bytes.length }, rules, scanner);
      return { bounds: grid.bounds, lines: grid.lines, odd, isPlain: grid.plainDelimiter >= 0 };
    });
    // The SIMD scanner may take the careful path more often, but never less.
    expect(fast).toEqual({ ...plain, isPlain: fast.isPlain && plain.isPlain });
  });
  fc.assert(property, { numRuns: 1500 });
});

test("both scanners cut blocks at the same records, wherever the bytes end", () => {
  const limits = fc.constantFrom(3, 2 ** 21 / 5, 2 ** 21 / 70);
  const property = fc.property(input, fc.nat(), fc.boolean(), limits, ({ bytes, quoting }, cut, isAll, width) => {
    const head = isAll ? bytes : bytes.subarray(0, (cut % bytes.length) + 1);
    const [fast, plain] = [simd, plainScanner].map((scanner) =>
      csvFramer(dialectOf(quoting), width, scanner)(head, isAll),
    );
    expect(fast).toEqual(plain);
  });
  fc.assert(property, { numRuns: 1500 });
});
