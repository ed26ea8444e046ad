import { oneOf } from "../../errors/options.js";
import { badOption, quoted } from "../../errors/weir-error.js";

/** One flag: how it is spelled, what its help says, and how its text becomes the value of a library option. */
export interface Flag<Value = unknown> {
  /** Where it is not the option's name in kebab case. */
  readonly spellings?: readonly string[];
  /** What help calls the value. A flag without one is a switch. */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly help: string;
  /** `earlier` is the result from the flag's previous occurrence. */
  parse(text: string, spelling: string, earlier: Value | undefined): Value;
}

/** Flags, each under the name of the option that it sets. */
export type Flags = Readonly<Record<string, Flag>>;

export type OptionsOf<Table extends Flags> = { [Name in keyof Table]?: ReturnType<Table[Name]["parse"]> };

/** The ways to write a flag: `n` is `-n`, and `missingFirst` is `--missing-first`. */
export function spellingsOf(option: string, flag: Pick<Flag, "spellings">): readonly string[] {
  return flag.spellings ?? [option.length === 1 ? `-${option}` : `--${kebabCase(option)}`];
}

export function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function spellingsIn(flags: Flags): string[] {
  return Object.entries(flags).flatMap(([option, flag]) => spellingsOf(option, flag));
}

export function spelled<Value>(spellings: string | readonly string[], flag: Flag<Value>): Flag<Value> {
  return { ...flag, spellings: [spellings].flat() };
}

export function toggle(help: string, value = true): Flag<boolean> {
  return { help, parse: () => value };
}

export function text(value: string, help: string): Flag<string> {
  return { value, help, parse: (given) => given };
}

/** A comma list that the library splits. Giving the flag again adds to it. */
export function commaList(value: string, help: string): Flag<string> {
  return { value, help, parse: (given, _, earlier) => (earlier === undefined ? given : `${earlier},${given}`) };
}

/** A comma list of plain texts. Backticks keep a comma, or the spaces at the ends, in an item. */
export function list(value: string, help: string): Flag<string[]> {
  const items = (given: string) =>
    [...`,${given}`.matchAll(/,(?: *`([^`]*)` *(?=,|$)|([^,]*))/g)].map(([, ticked, bare]) => ticked ?? bare.trim());
  return { value, help, parse: (given, _, earlier = []) => [...earlier, ...items(given)] };
}

export function repeated(value: string, help: string): Flag<string[]> {
  return { value, help: `${help} May be repeated.`, parse: (given, _, earlier = []) => [...earlier, given] };
}

export function choice<const Choice extends string>(choices: readonly Choice[], help: string): Flag<Choice> {
  return { value: choices.join("|"), choices, help, parse: (given, spelling) => chosen(spelling, given, choices) };
}

/** Checks a choice. Another tool's name for one gets only a suggestion, so that each has one name. */
export function chosen<Choice extends string>(what: string, given: string, choices: readonly Choice[]): Choice {
  const meant = choices.find((ours) => KNOWN_ELSEWHERE[ours]?.includes(given.toLowerCase()));
  if (meant !== undefined) throw badOption(`${what} cannot be ${quoted(given)}. Did you mean ${quoted(meant)}?`);
  return oneOf(what, given, choices);
}

const KNOWN_ELSEWHERE: Readonly<Record<string, readonly string[]>> = {
  jsonl: ["ndjson", "jsonlines"],
  arrow: ["feather", "ipc"],
  markdown: ["md"],
  table: ["pretty", "pprint"],
  int: ["integer", "bigint", "int32", "int64"],
  float: ["double", "number", "numeric", "float64"],
  string: ["str", "text", "varchar"],
  bool: ["boolean"],
  timestamp: ["datetime"],
  categorical: ["category", "factor"],
  outer: ["full"],
  histogram: ["hist"],
  box: ["boxplot"],
};

export function integer(help: string, least = 0): Flag<number> {
  return { value: "N", help, parse: (given, spelling) => integerOf(given, spelling, least) };
}

export function integerOf(given: string, spelling: string, least: number): number {
  const number = /^[-+]?\d+(e\d+)?$/.test(given) ? Number(given) : Number.NaN;
  if (Number.isSafeInteger(number) && number >= least) return number;
  const range = Number.isFinite(least) ? `, ${least} or more` : "";
  throw badOption(`${spelling} must be a whole number${range}, not ${quoted(given)}.`);
}

/** `KEY=VALUE`, which repeats and builds a map. The key ends at the last `=`, unless `cutAt` says otherwise. */
export function pairs<Value>(
  value: string,
  help: string,
  convert: (text: string, spelling: string) => Value,
  cutAt = (given: string) => given.lastIndexOf("="),
): Flag<Record<string, Value>> {
  return {
    value,
    help: `${help} May be repeated.`,
    parse(given, spelling, earlier) {
      const cut = cutAt(given);
      if (cut < 1) throw badOption(`${spelling} takes ${value}, not ${quoted(given)}.`);
      return { ...earlier, [given.slice(0, cut)]: convert(given.slice(cut + 1), spelling) };
    },
  };
}
