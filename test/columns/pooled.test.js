import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { Batch, Categorical, Pooled } from "../../src/index.js";

const numbered = (count) => Array.from({ length: count }, (_, i) => `v${i}`);

describe("construction", () => {
  test("from values: missing is never in the pool", () => {
    const column = Pooled.from(["b", null, "a", "b", undefined]);
    expect(column.toArray()).toEqual(["b", null, "a", "b", null]);
    expect([column.pool, [...column.codes]]).toEqual([
      ["b", "a"],
      [1, 0, 2, 1, 0],
    ]);
    expect([column.type, column.isPooled, column.isOrdered]).toEqual(["string", true, false]);
  });

  test("from any iterable, and of any type", () => {
    expect(Pooled.from(new Float64Array([0.5, Number.NaN, Number.NaN])).pool).toEqual([0.5, Number.NaN]);
    expect(Pooled.from(new Set([true, false]).values()).type).toBe("bool");
    expect(Pooled.from([2n ** 62n, 2n ** 62n + 1n]).pool).toEqual([2n ** 62n, 2n ** 62n + 1n]);
    expect(Pooled.from([[1, 2], [1, 2], []]).pool).toEqual([[1, 2], []]);
    expect(Pooled.from(Categorical.from(["b", "a"])).type).toBe("string");
    expect(Pooled.from().push("a").toArray()).toEqual(["a"]);
  });

  test("from codes plus a pool", () => {
    const codes = new Uint8Array([2, 0, 2]);
    const column = Pooled.fromCodes(codes, ["x", "y"]);
    codes[0] = 1;
    expect([column.toArray(), column.pool]).toEqual([
      ["y", null, "y"],
      ["x", "y"],
    ]);
  });

  test("from another column's pool", () => {
    const first = Pooled.from(["x", "y", "z"]);
    expect(Pooled.from(["z"], { pool: first }).pool).toBe(first.pool);
    expect(Pooled.from([], { pool: first }).push("y").pool).toBe(first.pool);
    expect(Pooled.fromCodes([3], first).toArray()).toEqual(["z"]);
    expect(Pooled.from(["w"], { pool: first }).pool).toEqual(["x", "y", "z", "w"]);
    expect(first.pool).toEqual(["x", "y", "z"]);
  });

  test.each([
    [() => Pooled.fromCodes([3], ["x", "y"]), /3 is not a code here. Give 1 to 2/],
    [() => Pooled.fromCodes([0.5], ["x"]), /0.5 is not a code/],
    [() => Pooled.fromCodes([1], ["x", "x"]), /"x" is given twice/],
    [() => Pooled.fromCodes([1], ["x", null]), /cannot be missing/],
    [() => Pooled.from(["x"], { codeWidth: 12 }), /8, 16 or 32/],
    [() => Pooled.from(["x"], { codewidth: 8 }), /Did you mean "codeWidth"/],
    [() => Pooled.from(["x"]).get(1), /no row 1. They run from 0 to 0/],
  ])("refuses %s", (make, message) => expect(make).toThrow(message));
});

describe("code width", () => {
  test.each([
    [255, 8, Uint8Array],
    [256, 16, Uint16Array],
    [65_535, 16, Uint16Array],
    [65_536, 32, Uint32Array],
  ])("%i values take %i bits", (count, bits, Codes) => {
    const column = Pooled.from(numbered(count));
    expect([column.codeWidth, column.codes.constructor, column.codes.at(-1)]).toEqual([bits, Codes, count]);
  });

  test("a chosen width is kept by slices, and a compaction gives it up", () => {
    const column = Pooled.from(["a", "b"], { codeWidth: 32 });
    expect([column.codes.constructor, column.slice(1).codeWidth]).toEqual([Uint32Array, 32]);
    expect(column.compact().codes).toEqual(new Uint8Array([1, 2]));
  });

  test("codes widen on a write and on a concatenation", () => {
    const full = Pooled.from(numbered(255), { codeWidth: 8 });
    for (const wider of [full.copy().set(0, "new"), full.copy().push("new"), full.concat(Pooled.from(["new"]))]) {
      expect([wider.codeWidth, wider.toArray().includes("new"), wider.get(254)]).toEqual([16, true, "v254"]);
    }
    expect(full.codeWidth).toBe(8);
  });
});

describe("sharing", () => {
  test("slices and copies share a pool, and a write never shows in another column", () => {
    const column = Pooled.from(["a", "b", "c"]);
    const [slice, copy, batch] = [column.slice(1), column.copy(), Batch.from({ column })];
    expect(slice.pool).toBe(column.pool);
    expect(copy.pool).toBe(column.pool);
    slice.set(0, "z");
    column.set(2, "y");
    copy.codes[0] = 3;
    expect([column, slice, copy, batch.column("column")].map((each) => each.toArray().join(""))).toEqual([
      "aby",
      "zc",
      "abc",
      "abc",
    ]);
    expect(copy.pool).toEqual(["a", "b", "c"]);
  });

  test("levels are the sorted used values, and compact drops the rest from the pool", () => {
    const column = Pooled.from(["c", "b", "a"]).delete(1);
    expect([column.levels, column.pool]).toEqual([
      ["a", "c"],
      ["c", "b", "a"],
    ]);
    expect([column.compact().pool, column.toArray()]).toEqual([
      ["c", "a"],
      ["c", "a"],
    ]);
  });
});

test("map calls a pure function once for each used entry, and pools its results", () => {
  const length = vi.fn((text) => (text === "none" ? null : text.length));
  const mapped = Pooled.from(["unused", "ab", "cd", "ab", null, "none"]).slice(1).map(length);
  expect(length.mock.calls).toEqual([["ab"], ["cd"], ["none"]]);
  expect([mapped.toArray(), mapped.pool, mapped.type]).toEqual([[2, 2, 2, null, null], [2], "int"]);
});

test("concatenation goes by value, across pools and with plain columns", () => {
  const all = Pooled.from(["sun", "fog"]).concat(Pooled.from(["fog", "rain"]), [null, "sun"]);
  expect(all.toArray()).toEqual(["sun", "fog", "fog", "rain", null, "sun"]);
  expect(all.pool).toEqual(["sun", "fog", "rain"]);
  expect(all.equals(["sun", "fog", "fog", "rain", null, "sun"])).toBe(true);
});

test("a write widens ints to floats, and a misfit changes nothing", () => {
  const column = Pooled.from([1, 2]).set(0, 0.5);
  expect(() => column.push(3, "x")).toThrow(/cannot write "x" to the column, which holds values of type float/);
  expect([column.type, column.toArray()]).toEqual(["float", [0.5, 2]]);
});

test.each(Object.entries({ Pooled, Categorical }))("edits of a %s do what they do to an array", (_, Kind) => {
  const EDITS = {
    set: [(column, row, value) => column.set(row, value), (array, row, value) => array.with(row, value)],
    push: [(column, _, value) => column.push(value), (array, _, value) => [...array, value]],
    insert: [(column, row, value) => column.insert(row, value), (array, row, value) => array.toSpliced(row, 0, value)],
    delete: [(column, row) => column.delete(row), (array, row) => array.toSpliced(row, 1)],
    copy: [(column) => column.copy(), (array) => array],
  };
  const value = fc.constantFrom("a", "b", "", "é", null);
  const edit = fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(), value);
  fc.assert(
    fc.property(fc.array(value), fc.array(edit, { maxLength: 30 }), (start, edits) => {
      let [column, model] = [Kind.from(start), start];
      const before = column.copy();
      for (const [kind, at, item] of edits) {
        const [onColumn, onArray] = EDITS[model.length === 0 ? "push" : kind];
        [column, model] = [onColumn(column, at % model.length, item), onArray(model, at % model.length, item)];
        expect([...column]).toEqual(model);
      }
      expect([column.decode().toArray(), before.toArray()]).toEqual([model, start]);
    }),
  );
});
