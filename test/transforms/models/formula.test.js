import { describe, expect, test } from "vitest";
import { design, lm } from "../../../src/index.js";
import { parseFormula } from "../../../src/transforms/models/formula.js";

function expanded(text, columns) {
  const { variables, terms } = parseFormula(text, columns);
  return terms.map((term) => term.map((index) => variables[index].label).join("&") || "1").join(" + ");
}

describe("a formula", () => {
  test.each([
    ["y ~ a + b * c", "1 + a + b + c + b&c"],
    ["y ~ a & b + c", "1 + c + a&b"],
    ["y ~ a:b + b&a + a + a", "1 + a + a&b"],
    ["y ~ a * b * c", "1 + a + b + c + a&b + a&c + b&c + a&b&c"],
    ["y ~ a * b * c - a:b:c - b", "1 + a + c + a&b + a&c + b&c"],
    ["y ~ (a + b) & (c + d)", "1 + a&c + a&d + b&c + b&d"],
    ["y ~ a * b:c", "1 + a + b&c + a&b&c"],
    ["y ~ (a + b + c)^2", "1 + a + b + c + a&b + a&c + b&c"],
    ["y ~ (a + b) / c", "1 + a + b + a&b&c"],
    ["y ~ a & a", "1 + a"],
    ["y ~ 1", "1"],
    ["y ~ 0 + a", "a"],
    ["y ~ a - 1", "a"],
    ["y ~ -1 + a", "a"],
    ["y ~ a + -1", "a"],
    ["y ~ 0 + a + 1", "1 + a"],
    ["~ a", "1 + a"],
    ["`Body Mass (g)` ~ `a + b` + Sepal.Length + größe", "1 + a + b + Sepal.Length + größe"],
    ["y ~ log(a) + log( a ) + I(a * (b + 1))", "1 + log(a) + I(a * (b + 1))"],
    ['y ~ contains(s, ")") & a', '1 + contains(s, ")")&a'],
  ])("%s is %s", (formula, terms) => expect(expanded(formula)).toBe(terms));

  test.each([
    ["y ~ .", "1 + a + b"],
    ["y ~ . - a", "1 + b"],
    ["log(y) ~ .^2", "1 + a + b + a&b"],
    ["~ .", "1 + a + y + b"],
  ])("%s over a, y and b is %s", (formula, terms) => expect(expanded(formula, ["a", "y", "b"])).toBe(terms));

  test.each([
    ["y + a", 5, 'needs a "~"'],
    ["y + z ~ a", 0, "the response must be one column"],
    ["y ~ a +", 7, "expected a term"],
    ["y ~ body mass", 9, "backticks"],
    ["y ~ (a + b", 10, 'expected ")"'],
    ["y ~ a)", 5, "expected an operator"],
    ["y ~ log(a", 7, "never closed"],
    ["y ~ `a", 4, "never closed"],
    ["y ~ 2 * a", 4, "I(...)"],
    ["y ~ a^2", 5, "I(x^2)"],
    ["y ~ (a + b)^c", 12, "a whole number"],
    ["y ~ a | b", 6, "no meaning"],
    ["y = a", 2, 'has "~" for "="'],
    ["y ~ C(a)", 4, "Write factor(x)."],
    ["y ~ poly(a, 2)", 4, "Write x + I(x^2)."],
    ["y ~ a ~ b", 6, "expected an operator"],
    ["y ~ a + y", 8, "is the response"],
    ["~ a", 0, "needs a response"],
  ])("%s is refused with a caret at %i", (formula, at, words) => {
    expect(() => lm(formula)).toThrow(words);
    expect(() => lm(formula)).toThrow(`\n  ${formula}\n  ${" ".repeat(at)}^`);
    expect(() => lm(formula)).toThrow(expect.objectContaining({ code: "BAD_EXPRESSION" }));
  });

  test("is refused when it is too deep, too large, or no text", () => {
    expect(() => design(`y ~ ${"(".repeat(5000)}a${")".repeat(5000)}`)).toThrow("nest more than 100 deep");
    const sum = (letter) => `(${Array.from({ length: 400 }, (_, i) => letter + i).join("+")})`;
    expect(() => design(`y ~ ${sum("a")} * ${sum("b")}`)).toThrow("more than 100000 terms");
    expect(() => design()).toThrow(expect.objectContaining({ code: "BAD_OPTION" }));
  });
});
