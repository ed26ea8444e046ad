import { quoted, type WeirError } from "../../errors/weir-error.js";
import { errorAt } from "../../expressions/syntax/span.js";

const SIGNS = ["~", "+", "-", "*", "/", "&", ":", "^", "(", ")", "."] as const;

export interface Token {
  readonly kind: "variable" | "number" | "end" | (typeof SIGNS)[number];
  /** As written, less the backticks around a name. */
  readonly text: string;
  readonly start: number;
  readonly call?: Call;
}

/** A function term, such as `log(x)`. */
interface Call {
  /** What to compute, in the expression language. */
  readonly expression: string;
  /** Equal for terms that differ in spacing alone. */
  readonly key: string;
  /** Every name in it, so that `.` can leave out the columns of the response. */
  readonly names: readonly string[];
  /** Whether it is `factor(...)`, whose values are levels whatever their type. */
  readonly isFactor: boolean;
}

/** A word of a formula or of an expression inside it. Quotes are matched so that a parenthesis in them is not counted. */
const WORD =
  /(?<name>[\p{ID_Start}_][\p{ID_Continue}.]*)|`(?<ticked>[^`]*)`|(?<number>\d+(?:\.\d*)?)|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\S/gsu;

/** Splits a formula into tokens, the last of which is `end`. A function term is one token. */
export function tokenize(formula: string): Token[] {
  const words = [...formula.matchAll(WORD)];
  const tokens: Token[] = [];
  for (let at = 0; at < words.length; at++) {
    const { 0: text, index: start, groups = {} } = words[at];
    const sign = SIGNS.find((candidate) => candidate === text);
    if (groups.name && words[at + 1]?.[0] === "(") {
      const end = closingOf(formula, words, at + 1);
      tokens.push(functionTerm(formula, words.slice(at, end + 1)));
      at = end;
    } else if (groups.name || groups.ticked !== undefined)
      tokens.push({ kind: "variable", text: groups.ticked ?? text, start });
    else if (groups.number || sign) tokens.push({ kind: sign ?? "number", text, start });
    else if (text === "=") throw formulaError(formula, start, 'a formula has "~" for "=", as in y ~ a + b.');
    else if (text === "`") throw formulaError(formula, start, "this backtick is never closed. Add one after the name.");
    else
      throw formulaError(
        formula,
        start,
        `${quoted(text)} has no meaning in a formula. Put an unusual name in backticks.`,
      );
  }
  return [...tokens, { kind: "end", text: "", start: formula.length }];
}

function closingOf(formula: string, words: readonly RegExpExecArray[], opening: number): number {
  for (let at = opening, depth = 0; at < words.length; at++) {
    if (words[at][0] === "(") depth++;
    else if (words[at][0] === ")" && --depth === 0) return at;
  }
  throw formulaError(formula, words[opening].index, 'this parenthesis is never closed. Add a ")".');
}

/** Terms of R and patsy, and how to write them here. */
const KNOWN_ELSEWHERE = new Map([
  ["C", "factor(x)"],
  ["as.factor", "factor(x)"],
  ["poly", "x + I(x^2)"],
  ["scale", "I((x - mean(x)) / std(x))"],
]);

function functionTerm(formula: string, words: readonly RegExpExecArray[]): Token {
  const { 0: name, index: start } = words[0];
  const ours = KNOWN_ELSEWHERE.get(name);
  if (ours) throw formulaError(formula, start, `a formula has no ${name}(). Write ${ours}.`);
  const text = formula.slice(start, words[words.length - 1].index + 1);
  const isWrapper = name === "I" || name === "factor";
  // In a formula `^` is a power, as it is in R and Julia.
  const expression = text.slice(isWrapper ? name.length : 0).replace(WORD, (word) => (word === "^" ? "**" : word));
  const names = words.flatMap(({ groups }) => groups?.name ?? groups?.ticked ?? []);
  const key = words.map(([word]) => word).join(" ");
  return { kind: "variable", text, start, call: { expression, key, names, isFactor: name === "factor" } };
}

export function formulaError(source: string, start: number, reason: string): WeirError {
  return errorAt({ source, start, end: start + 1 }, "BAD_EXPRESSION", reason);
}
