import fc from "fast-check";
import { expect, test } from "vitest";
import { call, inOut, out } from "../../../src/kernels/call.js";
import { csvFramer } from "../../../src/sources/csv/framer.js";
import { scanBlock } from "../../../src/sources/csv/scan-block.js";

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
      .tuple(
        fc.oneof({ weight: 9, arbitrary: fc.nat(9) }, fc.nat(2500)),
        fc.array(row(width), { minLength: 1, maxLength: 30, size: "max" }),
      )
      // Regular rows before the others let the kernel's tiles grow to their full size.
      .map(
        ([before, rows]) =>
          `${"1,".repeat(width - 1)}2\n`.repeat(before) + rows.map(([cells, end]) => cells.join(",") + end).join(""),
      )
      .map((text) => Buffer.from(text, "latin1")),
  }),
);

test("the kernel scans regular rows itself", () => {
  const bytes = Buffer.from('a,"b\n""c"\r\nd,e\n');
  const bounds = new Int32Array(12);
  expect(call("scanRows", bytes, 0, bytes.length, 44, 34, 2, out(bounds), 0, 9, out(new Uint8Array(2)))).toBe(2);
  expect([...bounds.subarray(0, 8)]).toEqual([-1, 1, 9, 0, 10, 12, 14, 2]);
});

test("a quote just before the text does not hide a quoted field", () => {
  const [bytes, quoted] = [Buffer.from('","a"\n'), new Uint8Array(2)];
  expect(call("scanRows", bytes, 1, bytes.length, 44, 34, 2, out(new Int32Array(16)), 0, 9, inOut(quoted))).toBe(1);
  expect(quoted[1]).toBe(1);
});

test("the kernel and the careful splitter find the same fields, lines and odd rows", () => {
  const property = fc.property(input, ({ bytes, width, quoting }) => {
    const rules = { dialect: dialectOf(quoting), width, keepEmptyRows: false, keepBadRows: false };
    const [fast, plain] = [true, false].map((isFast) => {
      const { grid, odd } = scanBlock({ bytes, line: 1, lines: bytes.length }, rules, isFast);
      return { bounds: grid.bounds, odd };
    });
    expect(fast).toEqual(plain);
  });
  fc.assert(property, { numRuns: 1500 });
});

test("the kernel and the careful splitter cut blocks at the same records, wherever the bytes end", () => {
  const limits = fc.constantFrom(3, 2 ** 21 / 5, 2 ** 21 / 70);
  const property = fc.property(input, fc.nat(), fc.boolean(), limits, ({ bytes, quoting }, cut, isAll, width) => {
    const head = isAll ? bytes : bytes.subarray(0, (cut % bytes.length) + 1);
    const [fast, plain] = [true, false].map((isFast) => csvFramer(dialectOf(quoting), width, isFast)(head, isAll));
    expect(fast).toEqual(plain);
  });
  fc.assert(property, { numRuns: 1500 });
});

test("a grid has a delimiter only if its rows are their fields joined by it, and says which fields are quoted", () => {
  const property = fc.property(input, ({ bytes, width, quoting }) => {
    const rules = { dialect: dialectOf(quoting), width, keepEmptyRows: false, keepBadRows: false };
    const { grid } = scanBlock({ bytes, line: 1, lines: bytes.length }, rules);
    for (let row = 0; row < grid.length && grid.delimiter >= 0; row++) {
      const ends = grid.bounds.subarray(row * (width + 2));
      for (let field = 0; field < width; field++) {
        if (field > 0) expect(bytes[ends[field]]).toBe(44);
        if (bytes.subarray(ends[field] + 1, ends[field + 1]).includes(34)) expect(grid.quotedFields[field]).toBe(1);
      }
    }
  });
  fc.assert(property, { numRuns: 500 });
});
