import fc from "fast-check";
import { expect, test } from "vitest";
import { automatonOf } from "../../src/columns/regex/automaton.js";
import { extractEach, replaceEach, testEach } from "../../src/columns/regex/search.js";
import { StringVector } from "../../src/columns/vectors/string-vector.js";
import { vectorFrom } from "../../src/columns/vectors/vector.js";

const numRuns = Number(process.env.WEIR_RUNS ?? 400);
const ATOMS = [
  "a",
  "b",
  "A",
  " ",
  ".",
  "[ab]",
  "[^a]",
  "[(|]",
  "\\w",
  "\\W",
  "\\s",
  "\\d",
  "\\.",
  "s",
  "é",
  "\\p{L}",
  "\\x61",
];
const QUANTIFIERS = ["", "", "", "", "*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{2,}", "{1,3}?", "{0}"];

const { choice } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { maxDepth: 3, depthIdentifier: "pattern" },
    { weight: 3, arbitrary: fc.constantFrom(...ATOMS) },
    fc.tuple(fc.constantFrom("(", "(", "(?:"), tie("choice")).map(([open, body]) => `${open}${body})`),
  ),
  term: fc.oneof(
    { weight: 7, arbitrary: fc.tuple(tie("atom"), fc.constantFrom(...QUANTIFIERS)).map((parts) => parts.join("")) },
    fc.constantFrom("^", "$", "\\b", "\\B"),
  ),
  choice: fc
    .array(fc.array(tie("term"), { maxLength: 4 }), { minLength: 1, maxLength: 2 })
    .map((options) => options.map((terms) => terms.join("")).join("|")),
}));

const text = fc.string({ unit: fc.constantFrom(..."aaabbbA  s1.(\néжſ\u00a0\u2028中"), maxLength: 9 });
const texts = fc.array(fc.option(text, { freq: 20 }), { minLength: 64, maxLength: 70 });
const template = fc.constantFrom("", "-", "<$&>", "$1é$$", "[$2|$1]", "$`", "$0", "$01", "$12", "a$");

test("the kernels find the matches and groups that JavaScript does", () => {
  let [rows, left] = [0, 0];
  const property = fc.property(
    choice,
    fc.constantFrom("u", "iu", "su"),
    texts,
    template,
    (source, flags, cells, to) => {
      const [pattern, everywhere] = [new RegExp(source, flags), new RegExp(source, `g${flags}`)];
      // JavaScript takes very long over some of the others.
      fc.pre(automatonOf(pattern) !== undefined);
      const column = StringVector.from(cells);
      const check = (type, compute, run) => {
        const each = (strings) => strings.map((string) => (string === null ? null : compute(string)));
        const others = (rest) => {
          left += rest.length;
          return vectorFrom(each(rest.toArray()), type);
        };
        rows += cells.length;
        expect(run(others).toArray()).toEqual(each(cells));
      };
      check(
        "bool",
        (string) => pattern.test(string),
        (others) => testEach(column, pattern, others),
      );
      check(
        "string",
        (string) => string.replace(everywhere, to),
        (others) => replaceEach(column, everywhere, to, others),
      );
      for (let group = 0; group < automatonOf(pattern).groupCount; group++)
        check(
          "string",
          (string) => pattern.exec(string)?.[group] ?? null,
          (others) => extractEach(column, pattern, group, others),
        );
    },
  );
  fc.assert(property, { numRuns, endOnFailure: true });
  expect(left).toBeLessThan(rows * 0.75);
});

test.each(["(a)\\1", "a(?=b)", "(?<!a)b", "(a*)*", "a{100}"])("%s is left to JavaScript", (source) => {
  expect(automatonOf(new RegExp(source, "u"))).toBeUndefined();
});

test("a pattern that backtracks without end takes linear time", () => {
  const column = StringVector.from(Array(64).fill("a".repeat(5000)));
  const found = testEach(column, /(a+)+b/u, () => expect.unreachable());
  expect(new Set(found.toArray())).toEqual(new Set([false]));
});

test("a result that outgrows its room, or a very long text, is still right", () => {
  const cells = [...Array(64).fill("a".repeat(50)), "a".repeat(9000)];
  const replaced = (strings) => strings.map((string) => string.replace(/a/gu, "$&$&$&"));
  const others = (rest) => StringVector.from(replaced(rest.toArray()));
  expect(replaceEach(StringVector.from(cells), /a/gu, "$&$&$&", others).toArray()).toEqual(replaced(cells));
});
