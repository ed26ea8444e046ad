import { DatePattern } from "../columns/types/calendar/strftime.js";
import { dataType } from "../columns/types/index.js";
import type { TypeName } from "../columns/types/names.js";
import { TYPE_NAMES } from "../columns/types/names.js";
import { oneOf } from "../errors/options.js";
import { badOption, quoted } from "../errors/weir-error.js";

/** The options that say how text becomes values. */
export interface TypingOptions {
  /** The texts that are missing in every column, in place of the rule for `NA` and its like. */
  readonly missing?: string | readonly string[];
  /** The texts that are true. */
  readonly true?: string | readonly string[];
  /** The texts that are false. */
  readonly false?: string | readonly string[];
  /** One type for all columns, a list, a map by name, or a function of the 0-based index and the name. */
  readonly types?:
    | DeclaredType
    | readonly (ColumnType | null | undefined)[]
    | ByName<ColumnType>
    | ((index: number, name: string) => ColumnType | null | undefined);
  /** Replaces inferred types, as in `{ int: "float" }`. */
  readonly typeMap?: Readonly<Partial<Record<DeclaredType, DeclaredType>>>;
  /** With `false`, every column without a declared type is a string. */
  readonly infer?: boolean;
  /** The decimal mark. */
  readonly decimal?: string;
  /** What separates the groups of digits in `1,234,567`, or `none`. */
  readonly groupMark?: string;
  /** A strftime pattern for all columns, or a map of them by name. */
  readonly dateFormat?: string | ByName<string>;
  /** @internal The options serve other inputs too, so a name that this one lacks is only a warning. */
  readonly sharedOptions?: boolean;
}

export const TYPING_OPTIONS = [
  "missing",
  "true",
  "false",
  "types",
  "typeMap",
  "infer",
  "decimal",
  "groupMark",
  "dateFormat",
  "sharedOptions",
] as const;

export type DeclaredType = Exclude<TypeName, "list">;

/** Gives the value of a cell that is not missing. Returning `null` makes it missing, and throwing makes it a bad cell. */
export type CellParser = (text: string) => unknown;

export type ColumnType = DeclaredType | CellParser;

type ByName<Setting> = Readonly<Record<string, Setting>> | ReadonlyMap<string, Setting>;

export const DECLARED_TYPES = TYPE_NAMES.filter((name): name is DeclaredType => dataType(name).isDeclarable);

/** Refuses what is wrong whatever the data. */
export function checkTypingOptions(options: TypingOptions): void {
  const { types, typeMap, decimal, groupMark, dateFormat } = options;
  const listed = typeof types === "function" ? [] : Array.isArray(types) ? types : (byName(types)?.values() ?? [types]);
  for (const type of listed) columnType(type);
  for (const type of [...(byName(typeMap) ?? [])].flat()) oneOf("a type in typeMap", type, DECLARED_TYPES);
  for (const pattern of byName(dateFormat)?.values() ?? [dateFormat]) {
    if (pattern !== undefined) new DatePattern(String(pattern)).reader();
  }
  if (decimal !== undefined) checkMark("decimal", decimal);
  if (groupMark !== undefined && groupMarkOf(options) !== "") checkMark("groupMark", groupMarkOf(options));
  if (decimal !== undefined && decimal === groupMark) {
    throw badOption(`decimal and groupMark are both ${quoted(decimal)}. Give each its own mark.`);
  }
  wordsOf("missing", options.missing);
  const truths = wordsOf("true", options.true);
  const both = wordsOf("false", options.false)?.find((word) => truths?.includes(word));
  if (both !== undefined) throw badOption(`${quoted(both)} cannot be both true and false.`);
}

export function columnType(type: unknown): ColumnType | undefined {
  if (type === undefined || type === null) return undefined;
  return typeof type === "function" ? (text) => type(text) : oneOf("a type", type, DECLARED_TYPES);
}

/** The entries of an option that is a map or a plain object. */
export function byName(option: unknown): Map<string, unknown> | undefined {
  if (option instanceof Map) return new Map([...option].map(([name, setting]) => [String(name), setting]));
  return typeof option === "object" && option !== null && !Array.isArray(option)
    ? new Map(Object.entries(option))
    : undefined;
}

export function wordsOf(option: string, words: unknown): string[] | undefined {
  if (words === undefined) return undefined;
  const list: unknown[] = [words].flat();
  if (list.every((word) => typeof word === "string")) return list;
  throw badOption(`${option} must be a text or a list of texts.`);
}

export function groupMarkOf({ groupMark }: TypingOptions): string | undefined {
  return groupMark === "none" ? "" : groupMark === "space" ? " " : groupMark;
}

/** Checks an option that is one character, and stands among the digits of a number. */
export function checkMark(option: string, mark: unknown): string {
  if (typeof mark === "string" && /^[^\w+\-\r\n]$|^_$/u.test(mark)) return mark;
  throw badOption(`${option} must be one character such as "," or ".", not ${quoted(String(mark))}.`);
}
