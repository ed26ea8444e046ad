import fc from "fast-check";
import { expect, test } from "vitest";
import { readPlainCells } from "../../src/columns/text/parse-kernels.js";
import { StringVector } from "../../src/columns/vectors/string-vector.js";
import { callForRows, out } from "../../src/kernels/call.js";

/** What the fast path makes of one cell: `undefined` if it leaves the cell to the careful reader. */
function read(type, text) {
  const cells = StringVector.from([text, "padding"]);
  const { slots, others } = readPlainCells(cells, { type });
  return others[0] === 0 || text === "" ? undefined : slots.values[0];
}

test("ordinary numbers take the fast path, also with all 17 digits", () => {
  const texts = [
    "0",
    "-7",
    "12345",
    "0.5",
    "-99.123456",
    "0.30000000000000004",
    "0.00012345678901234567",
    "1e5",
    "-2.5E-07",
  ];
  expect(texts.map((text) => read("float", text))).toEqual(texts.map(Number));
  expect(["0", "-7", "999999999999999"].map((text) => read("int", text))).toEqual([0, -7, 999999999999999]);
});

test("whatever it reads is what the engine reads", () => {
  const digits = (maxLength) =>
    fc.string({ unit: fc.constantFrom(..."0123456789"), minLength: 1, maxLength, size: "max" });
  // Halfway between two floats, to the last digit, and one digit to either side.
  const ties = fc
    .tuple(fc.bigInt(2n ** 52n, 2n ** 53n - 1n), fc.integer({ min: 5, max: 8 }), fc.bigInt(-1n, 1n))
    .map(([bits, places, step]) =>
      String((bits * 2n + 1n) * 5n ** BigInt(places) + step).replace(RegExp(`.{${places}}$`), ".$&"),
    );
  const texts = fc.oneof(
    fc.double({ min: -1e15, max: 1e15, noNaN: true }).map(String),
    fc.tuple(fc.nat(), fc.nat()).map(([a, b]) => String(a / (b + 1))),
    fc.tuple(fc.nat(), digits(24)).map(([whole, fraction]) => `${whole}.${fraction}`),
    ties,
    fc
      .tuple(fc.nat(), digits(8), fc.constantFrom("e", "E", "e+", "e-"), digits(3))
      .map(([whole, ...rest]) => `${whole}.${rest.join("")}`),
  );
  const wrong = fc.sample(texts, 30_000).filter((text) => (read("float", text) ?? Number(text)) !== Number(text));
  expect(wrong).toEqual([]);
});

test("words among numbers are listed, and the numbers beside them read", () => {
  const texts = ["1.5", "NA", "", "-20", "null", "7", "Inf", "12345678901.5"];
  const { slots, others } = readPlainCells(StringVector.from(texts), { type: "float" });
  expect([[...others], [0, 3, 5, 7].map((row) => slots.values[row])]).toEqual([
    [1, 4, 6],
    [1.5, -20, 7, 12345678901.5],
  ]);
});

test("it leaves every other spelling alone", () => {
  const text = fc.string({ unit: fc.constantFrom(..."0011999-.+/: eé"), maxLength: 7 });
  const isPlainFloat = (one) => {
    const [all, fraction = "", exponent = 0] =
      /^-?(?:0|[1-9]\d*)(?:\.(\d+))?(?:e([-+]\d\d?|\d{1,3}))?$/.exec(one) ?? [];
    return all !== undefined && Math.abs(exponent - fraction.length) <= 22;
  };
  for (const [type, isPlain] of Object.entries({ int: (one) => /^(0|-?[1-9]\d*)$/.test(one), float: isPlainFloat })) {
    expect(fc.sample(text, 10_000).filter((one) => isPlain(one) !== (read(type, one) !== undefined))).toEqual([]);
  }
});

/** What the fast path makes of a column, which it reads four cells at a time where it can. */
function readAll(parser, texts) {
  const { slots, others } = readPlainCells(StringVector.from(texts), parser);
  return texts.map((_, row) => (others.includes(row) ? "left" : slots.valid?.[row] === 0 ? null : slots.values[row]));
}

/** Columns that are plain but for a few cells, one of whose characters was replaced or dropped. */
function mostlyPlain(plain, strays) {
  const spoiled = fc
    .tuple(plain, fc.nat(), fc.constantFrom("", ...strays))
    .map(([text, at, stray]) => [...text].with(at % text.length, stray).join(""));
  const cell = fc.oneof({ weight: 20, arbitrary: plain }, { weight: 2, arbitrary: spoiled }, fc.constant(""));
  return fc.array(cell, { minLength: 4, maxLength: 24, size: "max" });
}

test.each([
  [{ type: "int" }, 8],
  [{ type: "int" }, 15],
  [{ type: "float" }, 7],
  [{ type: "float" }, 14],
  [{ type: "float", decimal: "," }, 7],
])("a column of %o with up to %i digits is read as its cells are alone", (parser, most) => {
  const { type, decimal = "." } = parser;
  const digits = fc.string({ unit: fc.constantFrom(..."00123456789"), minLength: 1, maxLength: most, size: "max" });
  const plain = fc.tuple(fc.constantFrom("", "", "-"), digits, fc.nat(most)).map(([sign, all, cut]) => {
    const at = type === "int" ? all.length : cut + 1;
    return sign + BigInt(all.slice(0, at)) + (at < all.length ? decimal + all.slice(at) : "");
  });
  const pattern = type === "int" ? /^(0|-?[1-9]\d*)$/ : RegExp(`^-?(0|[1-9]\\d*)([${decimal}]\\d+)?$`);
  const numberOf = (text) => Number(text.replace(decimal, "."));
  const isPlain = (text) => pattern.test(text) && !/\d{16}/.test(text);
  const property = fc.property(mostlyPlain(plain, "0.,-+/: "), (texts) => {
    expect(readAll(parser, texts)).toEqual(
      texts.map((text) => (text === "" ? null : isPlain(text) ? numberOf(text) : "left")),
    );
  });
  fc.assert(property, { numRuns: 1000 });
});

test("a column of dates is read as `Date` reads them", () => {
  const plain = fc
    .tuple(fc.nat(9999), fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 31 }))
    .map((parts) => parts.map((part, i) => String(part).padStart(i === 0 ? 4 : 2, "0")).join("-"));
  const daysOf = (text) => {
    const date = new Date(/^\d{4}-\d\d-\d\d$/.test(text) ? text : Number.NaN);
    return date.toJSON()?.startsWith(text) ? date.getTime() / 86_400_000 : "left";
  };
  const property = fc.property(mostlyPlain(plain, "0139-/:"), (texts) => {
    expect(readAll({ type: "date" }, texts)).toEqual(texts.map((text) => (text === "" ? null : daysOf(text))));
  });
  fc.assert(property, { numRuns: 2000 });
});

test.each([0, 46])(
  "with the decimal mark %i, the kernel reads a cell of up to four bytes rightly or leaves it",
  (point) => {
    const longer = (texts) => texts.flatMap((text) => [..."019.-x"].map((char) => text + char));
    const plain = point === 0 ? /^(0|-?[1-9]\d*)$/ : /^-?(0|[1-9]\d*)(\.\d+)?$/;
    for (let size = 1, texts = longer([""]); size <= 4; size++, texts = longer(texts)) {
      for (const text of texts) {
        const { bytes, starts, ends } = StringVector.from(["7", text, "", "10"]);
        const [values, valid] = [new Float64Array(4), new Uint8Array(4)];
        const others = callForRows("parseNumbers", 4, bytes, starts, ends, 4, out(values), out(valid), point);
        const read = [others.length === 0 ? values[1] : "left", values[0], values[3], ...valid];
        expect(read, text).toEqual([plain.test(text) ? Number(text) : "left", 7, 10, 1, 1, 0, 1]);
      }
    }
  },
);
