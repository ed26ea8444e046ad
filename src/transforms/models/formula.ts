import { badOption, quoted, type WeirError } from "../../errors/weir-error.js";
import { formulaError, type Token, tokenize } from "./formula-tokens.js";

/** A formula with its operators multiplied out. */
export interface Formula {
  /** The response, if there is one, and every variable of the terms. */
  readonly variables: readonly Variable[];
  /** Whether the first variable is the response. */
  readonly hasResponse: boolean;
  /** Each term as indexes into `variables`, by rising degree. The intercept is the term with none. */
  readonly terms: readonly (readonly number[])[];
  /** Variables that were named, and are left in no term. */
  readonly removed: readonly Variable[];
  /** Whether `.` stood for the other columns. */
  readonly hasDot: boolean;
}

/** A column, or a function term. */
interface Variable {
  /** The column's name, or the function term as it was written. */
  readonly label: string;
  /** Where it first stands in the formula. */
  readonly start: number;
  readonly call?: Token["call"];
}

/** Terms by `termKey`, in order of first appearance. */
type Terms = Map<string, readonly number[]>;

const MOST_TERMS = 100_000;
const DEEPEST = 100;

/** Parses a formula in the notation of StatsModels.jl and R. `columns` are what `.` chooses from. */
export function parseFormula(text: string, columns: readonly string[] = []): Formula {
  if (typeof text !== "string") throw badOption('a formula must be text, such as "y ~ a + b * c".');
  return new Parser(text, columns).formula();
}

/** Text that is equal for `a & b` and `b & a`. */
export function termKey(term: readonly number[]): string {
  return term.toSorted((a, b) => a - b).join();
}

class Parser {
  private readonly tokens: Token[];
  private at = 0;
  private readonly variables: Variable[] = [];
  private readonly indexes = new Map<string, number>();
  private response: Token | undefined;
  private hasIntercept = true;
  private hasDot = false;

  constructor(
    private readonly text: string,
    private readonly columns: readonly string[],
  ) {
    this.tokens = tokenize(text);
  }

  formula(): Formula {
    if (this.next.kind === "variable" && this.tokens[1].kind === "~") {
      this.response = this.tokens[this.at++];
      this.indexOf(this.response);
    }
    if (!this.accept("~")) {
      throw this.tokens.some(({ kind }) => kind === "~")
        ? this.error(
            "the response must be one column or function term. Wrap arithmetic in I(...), and a name with spaces in backticks.",
          )
        : this.error('a formula needs a "~", as in y ~ a + b.', this.tokens.at(-1));
    }
    const terms = this.sum(0);
    if (this.next.kind !== "end") throw this.unexpected("an operator");
    if (this.response && terms.has("0")) {
      const again = this.tokens.findLast(({ text }) => text === this.response?.text);
      throw this.error(
        `${quoted(this.response.text)} is the response, so it cannot be a term too. Take it out.`,
        again,
      );
    }
    const sorted = [...(this.hasIntercept ? [[]] : []), ...terms.values()].sort((a, b) => a.length - b.length);
    return { ...this.withoutUnused(sorted), hasResponse: this.response !== undefined, hasDot: this.hasDot };
  }

  /** A variable that was subtracted, as in `y ~ . - id`, must not cost rows where it is missing. */
  private withoutUnused(terms: Formula["terms"]): Pick<Formula, "variables" | "terms" | "removed"> {
    const used = [...new Set([...(this.response ? [0] : []), ...terms.flat()])];
    const renumbered = new Map(used.map((index, position) => [index, position]));
    return {
      variables: used.map((index) => this.variables[index]),
      terms: terms.map((term) => term.map((index) => renumbered.get(index) ?? index)),
      removed: this.variables.filter((_, index) => !renumbered.has(index)),
    };
  }

  private sum(depth: number): Terms {
    const terms: Terms = new Map();
    for (let sign = this.accept("+", "-") ?? "+"; ; ) {
      const { kind, text } = this.next;
      if (kind === "number" && (text === "0" || text === "1") && ENDS_SUMMAND.has(this.tokens[this.at + 1].kind)) {
        this.hasIntercept = (text === "1") === (sign === "+");
        this.at++;
      } else {
        for (const [key, term] of this.product(depth)) {
          if (sign === "-") terms.delete(key);
          else if (!terms.has(key)) terms.set(key, term);
        }
      }
      const following = this.accept("+", "-");
      if (following === undefined) return terms;
      sign = following === "+" && this.accept("-") ? "-" : following;
    }
  }

  private product(depth: number): Terms {
    let terms = this.interaction(depth);
    for (let operator = this.accept("*", "/"); operator; operator = this.accept("*", "/")) {
      const right = this.interaction(depth);
      const outer = termsOf([[...terms.values()].flat()]);
      terms = operator === "*" ? this.cross(terms, right) : union(terms, this.interact(outer, right));
    }
    return terms;
  }

  private interaction(depth: number): Terms {
    let terms = this.power(depth);
    while (this.accept("&", ":")) terms = this.interact(terms, this.power(depth));
    return terms;
  }

  private power(depth: number): Terms {
    const isVariable = this.next.kind === "variable";
    const base = this.atom(depth);
    const caret = this.next;
    if (!this.accept("^")) return base;
    if (isVariable)
      throw this.error('"^" crosses a sum with itself, as in (a + b)^2. For a square, write I(x^2).', caret);
    if (!/^[1-9]\d*$/.test(this.next.text) || this.next.kind !== "number") throw this.unexpected("a whole number");
    let terms = base;
    for (let times = Math.min(Number(this.next.text), base.size); times > 1; times--) terms = this.cross(terms, base);
    this.at++;
    return terms;
  }

  private atom(depth: number): Terms {
    const token = this.next;
    if (this.accept("variable")) return termsOf([[this.indexOf(token)]]);
    if (this.accept(".")) {
      this.hasDot = true;
      const taken = this.response?.call?.names ?? [this.response?.text];
      const others = this.columns.filter((name) => !taken.includes(name));
      return termsOf(others.map((text) => [this.indexOf({ kind: "variable", text, start: token.start })]));
    }
    if (token.kind === "number") {
      throw this.error("a number in a formula is 0 or 1, added or subtracted. Wrap arithmetic in I(...).");
    }
    if (!this.accept("(")) throw this.unexpected("a term");
    if (depth === DEEPEST) throw this.error(`parentheses nest more than ${DEEPEST} deep. Leave some out.`, token);
    const terms = this.sum(depth + 1);
    if (!this.accept(")")) throw this.unexpected('")"');
    return terms;
  }

  private cross(left: Terms, right: Terms): Terms {
    return union(left, right, this.interact(left, right));
  }

  private interact(left: Terms, right: Terms): Terms {
    if (left.size * right.size > MOST_TERMS) {
      throw this.error(
        `the formula has more than ${MOST_TERMS} terms. Cross fewer variables.`,
        this.tokens[this.at - 1],
      );
    }
    return termsOf([...left.values()].flatMap((a) => [...right.values()].map((b) => [...a, ...b])));
  }

  private indexOf({ text, start, call }: Token): number {
    const key = call ? `call ${call.key}` : `column ${text}`;
    const index = this.indexes.get(key) ?? this.variables.push({ label: text, start, call }) - 1;
    this.indexes.set(key, index);
    return index;
  }

  private get next(): Token {
    return this.tokens[this.at];
  }

  private accept<Kind extends Token["kind"]>(...kinds: Kind[]): Kind | undefined {
    const kind = kinds.find((candidate) => candidate === this.next.kind);
    if (kind !== undefined) this.at++;
    return kind;
  }

  private unexpected(wanted: string): WeirError {
    const { kind, text } = this.next;
    const advice = kind === "variable" ? " Put a name with spaces in backticks." : "";
    return this.error(
      `expected ${wanted}, but ${kind === "end" ? "the formula ends" : `found ${quoted(text)}`}.${advice}`,
    );
  }

  private error(reason: string, token = this.next): WeirError {
    return formulaError(this.text, token.start, reason);
  }
}

const ENDS_SUMMAND = new Set(["+", "-", ")", "end"]);

function termsOf(terms: readonly (readonly number[])[]): Terms {
  const result: Terms = new Map();
  for (const term of terms.map((variables) => [...new Set(variables)])) {
    if (!result.has(termKey(term))) result.set(termKey(term), term);
  }
  return result;
}

function union(...parts: Terms[]): Terms {
  return termsOf(parts.flatMap((part) => [...part.values()]));
}
