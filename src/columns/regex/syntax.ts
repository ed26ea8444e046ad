/** The conditions that a zero-width assertion can test. kernels/assembly/text/regex.ts has the same bits. */
export const [AT_START, AT_END, AT_WORD_EDGE] = [1, 2, 4];

/** A regular expression as a tree. The source of a `character` is a pattern that matches exactly one. */
export type Syntax =
  | { readonly kind: "character"; readonly source: string }
  | { readonly kind: "assertion"; readonly context: number; readonly holds: boolean }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly Syntax[] }
  | { readonly kind: "group"; readonly index: number; readonly body: Syntax }
  | Repetition;

export interface Repetition {
  readonly kind: "repetition";
  readonly body: Syntax;
  readonly least: number;
  readonly most: number;
  readonly isLazy: boolean;
  /** The groups in the body, from the first up to but not including the second. */
  readonly groups: readonly [number, number];
}

const TOKEN =
  /\((?:\?:|\?<[^>]*>)?|\[(?:[^\]\\]|\\.)*\]|\\[pPu]\{[^}]*\}|\\u....|\\x..|\\c.|\\.|(?:[*+?]|\{[\d,]+\})\??|./gsu;
/** Lookaround, backreferences and lone surrogates. It may also match lookalikes inside a character class. */
const UNSUPPORTED = /\(\?(?!:|<[^=!])|\\[1-9k]|\\u[dD]/;

const ASSERTIONS: Readonly<Record<string, Syntax>> = {
  "^": { kind: "assertion", context: AT_START, holds: true },
  $: { kind: "assertion", context: AT_END, holds: true },
  "\\b": { kind: "assertion", context: AT_WORD_EDGE, holds: true },
  "\\B": { kind: "assertion", context: AT_WORD_EDGE, holds: false },
};

/**
 * Parses a pattern, with the whole match as group 0. The pattern must have the flag `u`, under which the syntax is
 * strict. `undefined` if it needs more than a finite automaton.
 */
export function syntaxOf({ source, flags }: RegExp): { tree: Syntax; groupCount: number } | undefined {
  if (!/^g?i?s?u$/.test(flags) || UNSUPPORTED.test(source)) return undefined;
  const tokens = source.match(TOKEN)?.reverse() ?? [];
  let groupCount = 1;

  function choice(): Syntax {
    const parts = [sequence()];
    while (tokens.pop() === "|") parts.push(sequence());
    return { kind: "choice", parts };
  }

  function sequence(): Syntax {
    const parts: Syntax[] = [];
    while (!["|", ")", undefined].includes(tokens.at(-1))) {
      const first = groupCount;
      const body = atom(tokens.pop() ?? "");
      const bounds = boundsOf(tokens.at(-1) ?? "");
      if (bounds) tokens.pop();
      parts.push(bounds ? { kind: "repetition", body, ...bounds, groups: [first, groupCount] } : body);
    }
    return { kind: "sequence", parts };
  }

  function atom(token: string): Syntax {
    if (token === "(?:") return choice();
    if (token.startsWith("(")) return { kind: "group", index: groupCount++, body: choice() };
    return ASSERTIONS[token] ?? { kind: "character", source: token };
  }

  const tree: Syntax = { kind: "group", index: 0, body: choice() };
  return { tree, groupCount };
}

function boundsOf(token: string): Pick<Repetition, "least" | "most" | "isLazy"> | undefined {
  const match = /^(?:([*+?])|\{(\d+)(,?)(\d*)\})(\??)$/.exec(token);
  if (match === null) return undefined;
  const [, sign, least, comma, most, lazy] = match;
  const isLazy = lazy !== "";
  if (sign) return { least: Number(sign === "+"), most: sign === "?" ? 1 : Infinity, isLazy };
  return { least: Number(least), most: comma ? Number(most || Infinity) : Number(least), isLazy };
}

export function mayBeEmpty(syntax: Syntax): boolean {
  if (syntax.kind === "sequence") return syntax.parts.every(mayBeEmpty);
  if (syntax.kind === "choice") return syntax.parts.some(mayBeEmpty);
  if (syntax.kind === "repetition" && syntax.least === 0) return true;
  return "body" in syntax ? mayBeEmpty(syntax.body) : syntax.kind === "assertion";
}
