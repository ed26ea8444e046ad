import { didYouMean } from "../../errors/suggest.js";
import { quoted } from "../../errors/weir-error.js";
import { AGGREGATES } from "../aggregates/index.js";
import { nameIn } from "../core/arguments.js";
import type { Documented } from "../core/expression.js";
import type { AnyFunction } from "../core/function-kinds.js";
import { acrossFunctions } from "../functions/across.js";
import { arithmeticOperators } from "../functions/arithmetic.js";
import { categoryFunctions } from "../functions/categories.js";
import { comparisonOperators } from "../functions/comparison.js";
import { conversionFunctions } from "../functions/conversion.js";
import { dateFunctions } from "../functions/dates.js";
import { logicFunctions } from "../functions/logic.js";
import { mathFunctions } from "../functions/math.js";
import { textFunctions } from "../functions/text.js";
import { partsOf, type Syntax } from "../syntax/parse.js";
import { errorAt, textAt } from "../syntax/span.js";
import { windowFunctions } from "../windows/index.js";

/** Forms that are resolved along with names, and so have no code of their own here. */
const SKIP_MISSING: Documented = {
  signature: "skipMissing(x)",
  description: "Leaves missing values out, as the argument of an aggregate, a window or a row function.",
};
const SELECTING: readonly Documented[] = [
  {
    signature: "each(selector)",
    description: "Repeats the whole assignment for each column; {} in its name stands for the column.",
  },
  { signature: "cols(selector)", description: "The chosen columns, as the arguments of a function." },
];

const SECTIONS: Readonly<Record<string, readonly (AnyFunction | Documented)[]>> = {
  Arithmetic: arithmeticOperators,
  Comparison: comparisonOperators,
  "Logic and missing values": logicFunctions,
  Numbers: mathFunctions,
  "Text and lists": textFunctions,
  "Dates and times": dateFunctions,
  Conversion: conversionFunctions,
  Categoricals: categoryFunctions,
  Aggregates: [...AGGREGATES.values(), SKIP_MISSING],
  Windows: windowFunctions,
  "Many columns": [...SELECTING, ...acrossFunctions],
};

const BY_NAME = new Map(
  Object.values(SECTIONS).flatMap((entries) => entries.map((entry) => [nameIn(entry.signature), entry] as const)),
);

/** Every operator and function, for help and for the manual. */
export function listFunctions(): (Documented & { section: string })[] {
  return Object.entries(SECTIONS).flatMap(([section, entries]) =>
    entries.map(({ signature, description }) => ({ section, signature, description })),
  );
}

/** The function of a name, or `undefined` for a form such as `each`. */
export function functionNamed(name: string): AnyFunction | undefined {
  const entry = BY_NAME.get(name);
  return entry && ("apply" in entry || "accumulator" in entry || "running" in entry || "lookahead" in entry)
    ? entry
    : undefined;
}

/** The nesting depth of aggregates and windows. A `cut` that may need the whole group counts as one. */
export function groupDepth(syntax: Syntax): number {
  const inner = "args" in syntax ? Math.max(0, ...syntax.args.map(groupDepth)) : 0;
  const callee = syntax.kind === "call" ? functionNamed(syntax.name) : undefined;
  const cutsByGroup =
    syntax.kind === "call" &&
    syntax.name === "cut" &&
    (syntax.args[1]?.kind !== "array" || /extend|\$/.test(textAt(syntax.span)));
  return inner + Number(cutsByGroup || (callee !== undefined && !("apply" in callee)));
}

/** Refuses unknown functions and wrong numbers of arguments, which needs no data. */
export function checkCalls(root: Syntax): void {
  for (const part of partsOf(root)) {
    if (part.kind !== "call") continue;
    const spreads = part.args.some((arg) => arg.kind === "call" && arg.name === "cols");
    if (!BY_NAME.has(part.name)) {
      const advice = ELSEWHERE.has(part.name)
        ? ` Did you mean ${quoted(ELSEWHERE.get(part.name) ?? "")}?`
        : didYouMean(part.name, BY_NAME.keys());
      const span = { ...part.span, end: part.span.start + part.name.length };
      throw errorAt(span, "BAD_EXPRESSION", `unknown function ${quoted(part.name)}.${advice}`);
    }
    if (!spreads) checkArity(part, part.args.length);
  }
}

export function checkArity({ name, span }: Syntax & { kind: "call" }, count: number): void {
  const signature = BY_NAME.get(name)?.signature ?? "";
  const parameters = /^\w+\((.*)\)$/.exec(signature)?.[1].split(", ").filter(Boolean);
  if (parameters === undefined) return;
  const least = parameters.filter((parameter) => !/\?$|^\.\.\./.test(parameter)).length;
  if (count >= least && (count <= parameters.length || signature.includes("..."))) return;
  const advice = name === "min" || name === "max" ? ` Across columns, use row${name === "min" ? "Min" : "Max"}.` : "";
  const reason = `${name} cannot take ${count} argument${count === 1 ? "" : "s"}. Write ${signature}.${advice}`;
  throw errorAt(span, "BAD_EXPRESSION", reason);
}

/** Other tools' names for our functions, where a spelling suggestion would not find them. */
const ELSEWHERE = new Map(
  Object.entries({
    mean: "avg average",
    std: "sd stddev stdev",
    variance: "var",
    count: "n nrow",
    length: "len strlen",
    slice: "substr substring",
    lower: "toLowerCase tolower lowercase",
    upper: "toUpperCase toupper uppercase",
    isMissing: "isnull isNull isna is_null",
    nunique: "countDistinct n_distinct",
    contains: "includes",
    coalesce: "ifnull",
  }).flatMap(([ours, theirs]) => theirs.split(" ").map((name) => [name, ours] as const)),
);
