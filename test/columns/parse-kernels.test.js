import fc from "fast-check";
import { expect, test } from "vitest";
import { readPlainCells } from "../../src/columns/text/parse-kernels.js";
import { StringVector } from "../../src/columns/vectors/string-vector.js";

/** What the fast path makes of one cell: `undefined` if it leaves the cell to the careful reader. */
function read(type, text) {
  const cells = StringVector.from([text, "padding"]);
  const { slots, others } = readPlainCells(cells, { type });
  return others[0] === 0 || text === "" ? undefined : slots.values[0];
}

test("ordinary numbers take the fast path, also with all 17 digits", () => {
  const texts = ["0", "-7", "12345", "0.5", "-99.123456", "0.30000000000000004", "0.00012345678901234567"];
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
  );
  const wrong = fc.sample(texts, 30_000).filter((text) => (read("float", text) ?? Number(text)) !== Number(text));
  expect(wrong).toEqual([]);
});

test("it leaves every other spelling alone", () => {
  const text = fc.string({ unit: fc.constantFrom(..."0011999-.+/: eé"), maxLength: 7 });
  const isPlain = { int: /^-?(0|[1-9]\d*)$/, float: /^-?(0|[1-9]\d*)(\.\d+)?$/ };
  for (const [type, pattern] of Object.entries(isPlain)) {
    expect(fc.sample(text, 10_000).filter((one) => pattern.test(one) !== (read(type, one) !== undefined))).toEqual([]);
  }
});
