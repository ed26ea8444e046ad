import fc from "fast-check";
import { expect, test } from "vitest";
import { scalarType } from "../../src/columns/types/index.js";
import { NumberVector } from "../../src/columns/vectors/number-vector.js";
import { printed as printColumn } from "../../src/columns/vectors/print.js";
import { call, out } from "../../src/kernels/call.js";

/** What the kernel prints, or `undefined` if it leaves the value to JavaScript. */
function printed(value) {
  const [starts, ends, text] = [new Int32Array(1), new Int32Array(1), Buffer.alloc(32)];
  call("printNumbers", Float64Array.of(value), null, 1, out(starts), out(ends), out(text));
  return starts[0] < 0 ? undefined : text.toString("latin1", starts[0], ends[0]);
}

test("ordinary floats are printed without a string", () => {
  const values = [0.1, -2.5, 100, 1 / 3, 0.1 + 0.2, 0.000012, 123456789012.5, 1200000000, 0.5];
  expect(values.map(printed)).toEqual(values.map(String));
});

test("whatever it prints is what the engine prints", () => {
  const integer = fc.integer({ min: -1e9, max: 1e9 });
  const power = fc.integer({ min: -18, max: 16 });
  const values = fc.oneof(
    fc.double({ min: 1e-6, max: 1e16 }),
    fc.tuple(integer, integer).map(([a, b]) => a / b),
    fc.tuple(integer, power).map(([digits, exponent]) => Number(`${digits}e${exponent}`)),
    fc
      .tuple(fc.constantFrom(2, 10), power, fc.integer({ min: -3, max: 3 }))
      .map(([base, exponent, step]) => base ** exponent * (1 + step * 2 ** -53)),
  );
  const wrong = fc.sample(values, 40_000).filter((value) => (printed(value) ?? String(value)) !== String(value));
  expect(wrong).toEqual([]);
});

test.each(["bool", "date", "timestamp", "instant"])("a column of type %s prints as its single values do", (name) => {
  const type = name === "instant" ? scalarType("timestamp").withParameters({ zone: "UTC" }) : scalarType(name);
  const days = fc.integer({ min: -800_000, max: 3_000_000 });
  const micros = fc
    .tuple(
      fc.integer({ min: -110_000, max: 110_000 }),
      fc.nat(86_400),
      fc.constantFrom(-1, 0, 1, 5000, 123_456, 999_000),
    )
    .map(([day, second, fraction]) => (day * 86_400 + second) * 1e6 + fraction);
  const values = Float64Array.from(fc.sample({ bool: fc.nat(1), date: days }[name] ?? micros, 5000));
  const vector = new NumberVector(
    type,
    values,
    Uint8Array.from(values, (_, row) => Number(row % 7 > 0)),
  );
  const expected = Array.from(values, (_, row) => (vector.has(row) ? vector.format(row) : null));
  expect(printColumn(vector).toArray()).toEqual(expected);
});
