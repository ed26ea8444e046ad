import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { Batch, Categorical, Pooled, Table } from "../../src/index.js";

const sizes = () => Categorical.from(["L", "S", null, "L"], { levels: ["S", "M", "L"], ordered: true });
const ordered = (levels) => Categorical.from(levels, { levels, ordered: true });
/** A categorical in one line: its values, then its levels, with `<` between them if they are ordered. */
const shown = (column) => `${column.toArray().join()} | ${column.levels.join(column.isOrdered ? "<" : ",")}`;

describe("construction", () => {
  test("levels default to the sorted distinct values", () => {
    expect(shown(Categorical.from(["b", null, "a", "b"]))).toBe("b,,a,b | a,b");
    expect(Categorical.from([10, 9, 1.5]).levels).toEqual([1.5, 9, 10]);
    expect(shown(Categorical.from(Pooled.from(["z", "b", "a"]).slice(1)))).toBe("b,a | a,b");
  });

  test("from codes plus levels", () => {
    const column = Categorical.fromCodes([3, 1, 0, 3], ["S", "M", "L"], { ordered: true });
    expect(shown(column)).toBe(shown(sizes()));
    expect([column.type, column.isPooled, [...column.codes]]).toEqual(["categorical", false, [3, 1, 0, 3]]);
  });

  test("a value outside the given levels is an error, unless missing is asked for", () => {
    expect(() => Categorical.from(["a", "x"], { levels: ["a"] })).toThrow(/row 1 holds "x"/);
    expect(shown(Categorical.from(["a", "x"], { levels: ["a"], unknown: "missing" }))).toBe("a, | a");
  });

  test("every column answers levels and isOrdered", () => {
    for (const column of Batch.from({ plain: [3, null, 1, 3], pooled: Pooled.from([3, null, 1, 3]) }).columns) {
      expect([column.levels, column.isOrdered]).toEqual([[1, 3], false]);
    }
  });
});

test("console.log shows values and levels, and not storage", () => {
  expect(inspect(sizes())).toBe("categorical(4) [ 'L', 'S', null, 'L' ] ordered levels [ 'S', 'M', 'L' ]");
  expect(inspect(Pooled.from(Array(99).fill(1)))).toMatch(/^pooled int\(99\) \[[\s1,]+\.\.\. 79 more items/);
});

describe("levels", () => {
  test.each([
    [(c) => c.setLevels(["XL", "L", "S"]), "L,S,,L | XL<L<S"],
    [(c) => c.setLevels(["L"], { unknown: "missing" }), "L,,,L | L"],
    [(c) => c.addLevels(["XL", "S"]), "L,S,,L | S<M<L<XL"],
    [(c) => c.reorderLevels(["L", "M", "S"]), "L,S,,L | L<M<S"],
    [(c) => c.reorderLevels((a, b) => a.localeCompare(b)), "L,S,,L | L<M<S"],
    [(c) => c.renameLevels({ S: "L", L: "S" }), "S,L,,S | L<M<S"],
    [(c) => c.renameLevels(new Map([["M", "medium"]])), "L,S,,L | S<medium<L"],
    [(c) => c.renameLevels([1, 2, 3]), "3,1,,3 | 1<2<3"],
    [(c) => c.renameLevels((level) => level.toLowerCase()), "l,s,,l | s<m<l"],
    [(c) => c.dropLevels(), "L,S,,L | S<L"],
    [(c) => c.dropLevels(["S"], { unknown: "missing" }), "L,,,L | M<L"],
    [(c) => c.setOrdered(false), "L,S,,L | S,M,L"],
    [(c) => c.slice(0, 1), "L | S<M<L"],
    [(c) => c.delete(0, 1, 2, 3), " | S<M<L"],
    [(c) => c.set(2, "M").push("S"), "L,S,M,L,S | S<M<L"],
    [(c) => c.setOrdered(false).push("XS", "A"), "L,S,,L,XS,A | S,M,L,XS,A"],
  ])("%s", (change, result) => {
    const column = sizes();
    const copy = column.copy();
    expect([shown(change(column)), shown(copy)]).toEqual([result, shown(sizes())]);
  });

  test.each([
    [(c) => c.setLevels(["S", "M"]), /row 0 holds "L", which the levels leave out/],
    [(c) => c.setLevels(["S", "L", "S"]), /"S" is given twice/],
    [(c) => c.setLevels(["S", "L", null]), /cannot be missing/],
    [(c) => c.addLevels([1]), /holds values of type string/],
    [(c) => c.addLevels("XL"), /a list/],
    [(c) => c.reorderLevels(["L", "S"]), /lacks "M"/],
    [(c) => c.reorderLevels(["L", "M", "S", "X"]), /"X" is not a level/],
    [(c) => c.renameLevels({ S: "M" }), /"M" is given twice/],
    [(c) => c.renameLevels({ X: "Y" }), /"X" is not a level/],
    [(c) => c.renameLevels(["a"]), /3 levels and 1 names/],
    [(c) => c.dropLevels(["S"]), /row 1 holds "S"/],
    [(c) => c.push("S", "XL"), /"XL" is not a level of the column, which is ordered/],
    [(c) => c.set(0, ordered(["L", "S"]).value(0)), /another one/],
  ])("%s fails, and changes nothing", (change, message) => {
    const column = sizes();
    expect(() => change(column)).toThrow(message);
    expect(shown(column)).toBe(shown(sizes()));
  });

  test("levels of numbers stay numbers", () => {
    const column = Categorical.from([2, 1]).addLevels([0.5]).renameLevels({ 2: 20 });
    expect([column.toArray(), column.levels]).toEqual([
      [20, 1],
      [1, 20, 0.5],
    ]);
  });

  test("compress narrows the codes", () => {
    const column = Categorical.from(["a", "b"], { codeWidth: 32 });
    expect([column.codes, column.compress().codes]).toEqual([new Uint32Array([1, 2]), new Uint8Array([1, 2])]);
  });
});

describe("a single value", () => {
  const [large, small] = [sizes().value(0), sizes().value(1)];

  test("knows its levels", () => {
    expect([large.value, large.levelCode, large.levels, large.isOrdered]).toEqual(["L", 3, ["S", "M", "L"], true]);
    expect([`${large}`, JSON.stringify(large), sizes().value(2)]).toEqual(["L", '"L"', null]);
  });

  test("a column that is built from such values keeps all their levels", () => {
    const table = Table.fromRows([{ size: small }, { size: null }]);
    const pushed = new Table({ size: [] }).push([small], [null]);
    for (const column of [Categorical.from([small, null]), table.column("size"), pushed.column("size")]) {
      expect(shown(column)).toBe("S, | S<M<L");
    }
    expect(shown(ordered(["XS", "S"]).push(large))).toBe("XS,S,L | XS<S<M<L");
  });

  test("equals goes by value, across levels", () => {
    expect([large.equals("L"), large.equals(Categorical.from(["L"]).value(0)), large.equals(small)]).toEqual([
      true,
      true,
      false,
    ]);
  });

  test("compare goes by level order, and needs an order and the same levels", () => {
    expect([small.compare(large), large.compare("M"), large.compare("L")]).toEqual([-1, 1, 0]);
    expect(() => Categorical.from(["a"]).value(0).compare("a")).toThrow(/unordered/);
    expect(() => small.compare(ordered(["S", "L"]).value(1))).toThrow(/same levels/);
    expect(() => small.compare("XL")).toThrow(/not a level/);
    expect(() => small < large).toThrow(/Use compare/);
  });
});

test.each([
  ["ab", "bc", "a<b<c"],
  ["ab", "cd", "a,b,c,d"],
  ["ab", "ba", "a,b"],
  ["ac", "abc", "a<b<c"],
  ["bc", "ab", "a<b<c"],
])("ordered levels %s and %s concatenate to %s", (first, second, levels) => {
  const [a, b] = [ordered([...first]), ordered([...second])];
  const result = `${[...first, ...second]} | ${levels}`;
  expect(shown(a.concat(b))).toBe(result);
  expect(shown(a.concat(b.setOrdered(false)))).toBe(result.replaceAll("<", ","));
});
