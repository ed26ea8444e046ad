import { createRequire } from "node:module";
import type * as Acorn from "acorn";
import { errorAt } from "./span.js";

/** Reads the whole text as one JavaScript expression, in which a keyword or any text in backticks is a name. */
export function readExpression(source: string): Acorn.Expression {
  Reader ??= makeReader();
  try {
    return new Reader(source).readAll();
  } catch (error) {
    if (!(error instanceof SyntaxError && "pos" in error && typeof error.pos === "number")) throw error;
    const start = Math.min(error.pos, source.length);
    const reason = explained(error.message.replace(/ \(\d+:\d+\)$/, ""), source, start);
    throw errorAt({ source, start, end: start + 1 }, "BAD_EXPRESSION", reason);
  }
}

/** Advice for syntax from SQL, Python and R. In the text that these match, a NUL marks where parsing stopped. */
const HABITS: readonly (readonly [RegExp, string])[] = [
  [/\0and\b/i, "Write && for and."],
  [/\0or\b/i, "Write || for or."],
  [/\0is\b/i, "Write isMissing(x) to test for missing."],
  [/\0as\b/i, "Write name = expression to name a result."],
  [/\0not\b|\bnot\s+\0/i, "Write ! for not, as in !(x in [1, 2])."],
  [/\0\*\*/, "Write -(x ** 2) or (-x) ** 2, to say which comes first."],
  [/<\0>/, "Write != for <>."],
  [/count\(\0\*/, "Write count() to count rows."],
  [/\0\{\}|\{\}\0/, "Write a name with {} in `backticks`."],
  [/\0[\p{L}\d]/u, "Put an operator or a comma here, or write a name that has spaces in `backticks`."],
];

const COMMENT = "Comment";

function explained(complaint: string, source: string, at: number): string {
  if (complaint === "Assigning to rvalue") return "only a name can stand before =. To compare, write ==.";
  if (complaint === COMMENT) return "there is no operator //. Write floor(a / b), or give a comment a line of its own.";
  if (complaint.startsWith("Logical expressions and coalesce")) return "?? cannot stand beside && or ||. Add brackets.";
  if (complaint !== "Unexpected token") return `the expression does not parse: ${complaint.toLowerCase()}.`;
  if (at === source.length) return "the expression ends too soon. Complete it, and close its brackets.";
  const advice =
    HABITS.find(([habit]) => habit.test(`${source.slice(0, at)}\0${source.slice(at)}`))?.[1] ??
    "Check its operators and brackets.";
  return `the expression does not parse from here. ${advice}`;
}

/** The part of acorn's plugin interface that its types leave out. */
interface PluginBase {
  input: string;
  pos: number;
  type: Acorn.TokenType;
  keywords: RegExp;
  checkUnreserved(name: Acorn.Identifier): void;
  nextToken(): void;
  skipLineComment(markLength: number): void;
  getTokenFromCode(code: number): void;
  finishToken(type: Acorn.TokenType, value: string): void;
  parseExpression(): Acorn.Expression;
  unexpected(): never;
  raise(position: number, message: string): never;
}

const BACKTICK = 96;

let Reader: ReturnType<typeof makeReader> | undefined;

/** acorn is loaded on first use, so that a command without an expression does not pay for it. */
function makeReader() {
  const acorn: Pick<typeof Acorn, "tokTypes"> & { Parser: new (options: Acorn.Options, input: string) => PluginBase } =
    createRequire(import.meta.url)("acorn");

  return class extends acorn.Parser {
    constructor(source: string) {
      super({ ecmaVersion: 2022 }, source);
      this.keywords = /^(?:in|null|true|false)$/;
    }

    /** No word is reserved. */
    override checkUnreserved(): void {}

    /** After an operand, `a // 2` is far more likely Python's division than a comment, and must not give `a`. */
    override skipLineComment(markLength: number): void {
      if (!/(^|[\n,])\s*$/.test(this.input.slice(0, this.pos))) this.raise(this.pos, COMMENT);
      super.skipLineComment(markLength);
    }

    readAll(): Acorn.Expression {
      this.nextToken();
      const expression = this.parseExpression();
      return this.type === acorn.tokTypes.eof ? expression : this.unexpected();
    }

    override getTokenFromCode(code: number): void {
      if (code !== BACKTICK) {
        super.getTokenFromCode(code);
        return;
      }
      const ticked = /^`((?:[^`]|``)*)`/.exec(this.input.slice(this.pos)) ?? this.raise(this.pos, "Unclosed backtick");
      this.pos += ticked[0].length;
      this.finishToken(acorn.tokTypes.name, ticked[1].replaceAll("``", "`"));
    }
  };
}
