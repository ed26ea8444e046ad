import { didYouMean } from "./suggest.js";
import { badOption, quoted } from "./weir-error.js";

/** Checks an option that takes one of a few words. */
export function oneOf<Choice extends string>(option: string, value: unknown, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice !== undefined) return choice;
  const text = String(value);
  throw badOption(`${option} must be one of ${choices.join(", ")}, not ${quoted(text)}.${didYouMean(text, choices)}`);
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
    throw badOption(`${verb} takes its options as an object, such as { ${known[0]}: ... }.`);
  }
  const unknown = Object.keys(options).find((key) => !known.some((name) => name === key));
  if (unknown === undefined) return;
  const advice = JOB_OPTIONS.includes(unknown)
    ? " That is an option of run()."
    : didYouMean(unknown, known) || ` Its options are ${known.join(", ")}.`;
  throw badOption(`${verb} has no option ${quoted(unknown)}.${advice}`);
}

/** Catches a stage whose parentheses were left out: a pipeline then calls the verb's function with the input stream. */
export function checkCalled(verb: string, argument: unknown): void {
  if (typeof argument !== "object" || argument === null || !(Symbol.asyncIterator in argument)) return;
  throw badOption(`${verb} was given a stream. Call it to make a stage, and put ${verb}() in the pipeline.`);
}

/** Refuses `select("a", "b")`, which would otherwise lose `b` silently. */
export function checkOneSelector(verb: string, more: readonly unknown[]): void {
  if (more.length > 0) throw badOption(`${verb} takes its columns as one argument, as in "a, b" or ["a", "b"].`);
}

/** Checks an option that counts something. */
export function wholeNumber(option: string, value: unknown, least = 0): number {
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= least) return value;
  const range = Number.isFinite(least) ? `, ${least} or more` : "";
  throw badOption(`${option} must be a whole number${range}, not ${quoted(String(value))}.`);
}
