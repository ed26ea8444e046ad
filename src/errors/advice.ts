// A message names options, which the library and the command spell differently: `{ onError: "skip" }` and `--on-error
// skip`. So a message is kept as text and advice, and is spelled last.

/** The value of an option, as a caller of the library writes it. */
export type OptionValue = string | number | boolean | readonly OptionValue[] | { readonly [key: string]: OptionValue };

interface OptionAdvice {
  /** The library's name for it. */
  readonly option: string;
  /** Without one, the option is only named. */
  readonly value?: OptionValue;
  /** A value that would do as well. */
  readonly or?: OptionValue;
  /** Writers share names such as `delim` with readers, and the command has to tell the two apart. */
  readonly ofWriter?: true;
}

export type Advice = OptionAdvice | { readonly verb: string };

export type MessageParts = readonly (string | Advice)[];

/**
 * Stands for an option in the message of an error or a warning. To build on an error's message, take its `template`.
 *
 * @example
 * advise("types", { ref: "int" }); //        { types: { ref: "int" } }  --type ref=int
 * advise("missing", ["NA"]); //              { missing: ["NA"] }        --missing NA
 * advise("skipMissing", true); //            { skipMissing: true }      --skip-missing
 * advise("dateFormat"); //                   dateFormat                 --date-format
 * advise("onError", "skip", "missing"); //   each in its braces         --on-error skip or missing
 */
export function advise(option: string, value?: OptionValue, or?: OptionValue): string {
  return placeholder({ option, value, or });
}

/** Stands for an option of a writer: `adviseWriter("header", false)` is `--no-out-header` in the command. */
export function adviseWriter(option: string, value?: OptionValue): string {
  return placeholder({ option, value, ofWriter: true });
}

/** Stands for a verb: `adviseVerb("dropMissing")` is `drop-missing` in the command. */
export function adviseVerb(verb: string): string {
  return placeholder({ verb });
}

/** Lone surrogates delimit a placeholder: no file can hold one, and `quoted` and `JSON.stringify` escape them. */
function placeholder(advice: Advice): string {
  return `\ud800${JSON.stringify(advice)}\ud800`;
}

const PLACEHOLDER = /\ud800(\{"(?:option|verb)":[^\ud800]*\})\ud800/u;

/** Splits a template, which is text with placeholders in it. */
export function partsOf(template: string): MessageParts {
  return template.split(PLACEHOLDER).map((part, index) => (index % 2 === 0 ? part : JSON.parse(part)));
}

export function templateOf(parts: MessageParts): string {
  return spell(parts, placeholder);
}

/** The text of a message, by default as the library gives it. */
export function spell(parts: MessageParts, spellAdvice: (advice: Advice) => string = asOption): string {
  return parts.map((part) => (typeof part === "string" ? part : spellAdvice(part))).join("");
}

function asOption(advice: Advice): string {
  if ("verb" in advice) return advice.verb;
  const { option, value, or } = advice;
  if (value === undefined) return option;
  return (or === undefined ? [value] : [value, or]).map((each) => literal({ [option]: each })).join(" or ");
}

function literal(value: OptionValue): string {
  if (typeof value !== "object") return typeof value === "string" ? quoted(value) : String(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  const key = (name: string) => (/^[A-Za-z_$][\w$]{0,79}$/.test(name) ? name : quoted(name));
  const members = Object.entries(value).map(([name, member]) => `${key(name)}: ${literal(member)}`);
  return `{ ${members.join(", ")} }`;
}

/** Quotes a user's text for a message: shortened, and with control characters escaped so that it stays text. */
export function quoted(text: string): string {
  const short = text.length > 80 ? `${text.slice(0, 77)}...` : text;
  return JSON.stringify(short).replace(
    /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
