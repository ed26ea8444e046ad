import { quoted, WeirError } from "../errors.js";

/** The error for a name that no column has. */
export function unknownColumn(name: string, names: readonly string[]): WeirError {
  if (typeof name !== "string")
    return new WeirError("BAD_OPTION", `a column is asked for by its name, not as ${String(name)}.`);
  const listed = names.slice(0, 12).map(quoted).join(", ") + (names.length > 12 ? ", ..." : "");
  const advice =
    didYouMean(name, names) || (names.length > 0 ? ` The columns are ${listed}.` : " There are no columns.");
  return new WeirError("UNKNOWN_COLUMN", `unknown column ${quoted(name)}.${advice}`, { column: name });
}

/** ` Did you mean "x"?` for the nearest candidate, or nothing when none is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const nearest = nearestTo(word, candidates);
  return nearest === undefined ? "" : ` Did you mean ${quoted(nearest)}?`;
}

export function nearestTo(word: string, candidates: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let least = Math.max(1, Math.ceil(Math.min(word.length, 60) / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.trim().length - word.length) >= least || candidate.length > 200) continue;
    const distance = editDistance(word.toLowerCase(), candidate.trim().toLowerCase());
    if (distance < least && distance < word.length) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

/** Checks an option that takes one of a few words. */
export function oneOf<Choice extends string>(option: string, value: unknown, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice !== undefined) return choice;
  const text = String(value);
  throw new WeirError(
    "BAD_OPTION",
    `${option} must be one of ${choices.join(", ")}, not ${quoted(text)}.${didYouMean(text, choices)}`,
  );
}

const JOB_OPTIONS = ["signal", "threads", "memory", "onProgress", "onWarning"];

/** Refuses an option that a function does not have, since ignoring a misspelt one would change the result silently. */
export function checkOptions<Options extends object>(
  verb: string,
  options: Options,
  known: readonly (keyof Options & string)[],
): void {
  checkCalled(verb, options);
  if (typeof options !== "object" || options === null || Symbol.iterator in options) {
    throw new WeirError("BAD_OPTION", `${verb} takes its options as an object, such as { ${known[0]}: ... }.`);
  }
  const unknown = Object.keys(options).find((key) => !known.some((name) => name === key));
  if (unknown === undefined) return;
  const advice = JOB_OPTIONS.includes(unknown)
    ? " That is an option of run()."
    : didYouMean(unknown, known) || ` Its options are ${known.join(", ")}.`;
  throw new WeirError("BAD_OPTION", `${verb} has no option ${quoted(unknown)}.${advice}`);
}

/** A pipeline calls a function with its input, so that is what a stage's maker gets if its parentheses are left out. */
export function checkCalled(verb: string, argument: unknown): void {
  if (typeof argument !== "object" || argument === null || !(Symbol.asyncIterator in argument)) return;
  throw new WeirError(
    "BAD_OPTION",
    `${verb} was given a stream. Call it to make a stage, and put ${verb}() in the pipeline.`,
  );
}

/** Refuses `select("a", "b")`, which would otherwise lose `b` silently. */
export function checkOneSelector(verb: string, more: readonly unknown[]): void {
  if (more.length > 0)
    throw new WeirError("BAD_OPTION", `${verb} takes its columns as one argument, as in "a, b" or ["a", "b"].`);
}

/** Checks an option that counts something. */
export function wholeNumber(option: string, value: unknown, least = 0): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= least) return value;
  throw new WeirError(
    "BAD_OPTION",
    `${option} must be a whole number, ${least} or more, not ${quoted(String(value))}.`,
  );
}

/** Insertions, deletions, substitutions and swaps of neighbours each cost one. */
function editDistance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
      }
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length];
}
