import { checkOneSelector, checkOptions, oneOf, wholeNumber } from "../errors/options.js";
import { badOption, quoted } from "../errors/weir-error.js";
import type { Argument, Description, Option } from "./description.js";
import { DESCRIPTIONS, type VerbName } from "./index.js";

/**
 * Checks a call of a verb against its description, where the mistake was made and not when the first batch arrives. It
 * gives the options with their defaults, and does not compile unless their interface agrees with the description.
 *
 * @example
 * const { n, by } = checkCall("top", order, options);
 */
export function checkCall<Name extends VerbName, Given extends object | number>(
  name: Name & Agreeing<OptionsOf<Name>, Required<Exclude<Given, number>>>,
  ...args: [options: Given] | [argument: unknown, options: Given]
): WithDefaults<OptionsOf<Name>, Exclude<Given, number>>;
export function checkCall(name: VerbName, ...args: unknown[]): unknown {
  const { argument, options = {}, shorthand }: Description = DESCRIPTIONS[name];
  if (argument && args.length > 1) checkArgument(name, argument, args[0]);
  const last = args.at(-1);
  const given = (shorthand && typeof last === "number" ? { [shorthand]: last } : last) as Record<string, unknown>;
  checkOptions(name, given, Object.keys(options));
  const settings: Record<string, unknown> = {};
  for (const [key, option] of Object.entries(options)) {
    settings[key] = option.default === undefined ? given[key] : (given[key] ?? option.default);
    if ((settings[key] ?? option.default) !== option.default) checkValue(key, option, settings[key]);
  }
  return settings;
}

/** The same for a verb that takes columns and no options. `more` is whatever else it was given. */
export function checkColumnsCall(name: VerbName, columns: unknown, more: readonly unknown[]): void {
  const { argument }: Description = DESCRIPTIONS[name];
  checkOneSelector(name, more);
  if (argument) checkArgument(name, argument, columns);
}

function checkArgument(verb: string, { kind }: Argument, value: unknown): void {
  const items = [value].flat();
  const isText = (item: unknown) => typeof item === "string";
  if (kind === "order" && !items.every(isText)) {
    throw badOption(`${verb} needs an order, such as "year, rain desc".`);
  }
  if (
    kind === "selector" &&
    !items.every((item) => isText(item) || typeof item === "number" || item instanceof RegExp)
  ) {
    throw badOption(`${verb} needs columns, as text such as "a, b" or as an array of names.`);
  }
}

function checkValue(name: string, option: Option, value: unknown): void {
  if (option.kind === "choice" && !(option.orFunction && typeof value === "function")) {
    oneOf(name, value, [...new Set(option.choices.concat(option.default?.toString() ?? []))]);
  } else if (option.kind === "integer" && wholeNumber(name, value, option.least) > (option.most ?? Infinity)) {
    throw badOption(`${name} must be ${option.most} or less.`);
  } else if (option.kind === "position" && !Number.isSafeInteger(value) && value !== Infinity) {
    throw badOption(`${name} must be a whole number, not ${quoted(String(value))}.`);
  }
}

type OptionsOf<Name extends VerbName> = (typeof DESCRIPTIONS)[Name] extends { options: infer Options }
  ? Options
  : never;

type WithDefaults<Described, Given> = Given & {
  readonly [Key in keyof Given as Described extends Record<Key, { default: unknown }> ? Key : never]-?: Given[Key] & {};
};

/** `unknown` if an interface has the options that are described. Otherwise a type that names those which differ. */
type Agreeing<Described, Declared> = [Differing<Described, Declared>] extends [never]
  ? unknown
  : { readonly differsFromItsDescriptionIn: Differing<Described, Declared> };

type Differing<Described, Declared> = {
  [Key in keyof Described | keyof Declared]: Key extends keyof Described & keyof Declared
    ? Fits<Described[Key], Declared[Key]> extends true
      ? never
      : Key
    : Key;
}[keyof Described | keyof Declared];

type Fits<Described, Value> = Described extends { choices: readonly (infer Choice)[] }
  ? Same<Extract<Value, string>, Choice | (Described extends { default: infer Default } ? Default : never)>
  : Described extends { kind: "toggle" }
    ? Same<Value, boolean>
    : Described extends { kind: "integer" | "position" }
      ? Same<Value, number>
      : Described extends { kind: "object" }
        ? true
        : string extends Value
          ? true
          : false;

type Same<A, B> = [A, B] extends [B, A] ? true : false;
