/**
 * All that is known of a verb, as data. The checks of its library function, its flags, help, reference page and
 * completion, and its method of `Table` follow from this. It stands under the name of that function.
 */
export interface Description extends Traits {
  /** Its name in the command, where that is not the function's in kebab case. */
  readonly command?: string;
  readonly argument?: Argument;
  /** What the command takes as flags, and the function as its first arguments. */
  readonly leading?: Options;
  readonly options?: Options;
  /** The option that a bare number stands for, as in `head(3)`. */
  readonly shorthand?: string;
  /** One line, for the list of verbs. */
  readonly summary: string;
  readonly details?: string;
  /** What the verb holds in memory. */
  readonly memory: string;
  readonly example: Example;
}

export type Descriptions = Readonly<Record<string, Description>>;

/** What other code may ask about a verb, in place of testing its name. */
export interface Traits {
  /**
   * Keeps batches without rows or columns, such as an empty file gives, from the operator. They are `passed` on as they
   * are, or `dropped`, which leaves the result to `finish`. By default the operator gets them.
   */
  readonly schemaless?: "passed" | "dropped";
  /** The verb outputs far less than it reads, and so runs fastest on batches that fit the processor's cache. */
  readonly reduces?: boolean;
  /** Its rows stand for columns, which makes them few, and each worth showing on a terminal. */
  readonly listsColumns?: boolean;
  /** It reports how columns are stored, so a `Table` must tell it which of its own are pooled. */
  readonly reportsStorage?: boolean;
}

export interface Argument {
  /** An `input` is a second table, and an `output` names files that the verb writes. */
  readonly kind: "selector" | "order" | "text" | "input" | "output";
  /** What help calls it. */
  readonly value: string;
  readonly choices?: readonly string[];
}

type Options = Readonly<Record<string, Option>>;

export type Option = OptionKind & {
  /** An option without help has no flag of the verb's own. */
  readonly help?: string;
  /** It is a valid value too, whatever else the kind allows. */
  readonly default?: string | number;
};

type OptionKind =
  | { readonly kind: "toggle" }
  /** `value` is what help calls it. The verb splits a `commaList` itself, and the command splits a `list` for it. */
  | { readonly kind: "text" | "commaList" | "list"; readonly value: string }
  | { readonly kind: "choice"; readonly choices: readonly string[]; readonly orFunction?: boolean }
  | { readonly kind: "integer"; readonly least: number; readonly most?: number }
  /** The index of a row, which may be negative, or `Infinity`. */
  | { readonly kind: "position" }
  /** A value that no flag can spell. */
  | { readonly kind: "object" };

/** A command with its input and its output, which a test runs. */
export interface Example {
  /** The content of each file that the command reads. */
  readonly files: Readonly<Record<string, string>>;
  readonly command: string;
  /** Absent for a command that does not end by itself. */
  readonly output?: string;
}

/** An example that reads `in.csv`, and `right.csv` if there is one. Lines are written with ` / ` between them. */
export function example(call: string, input: string, output: string, right?: string): Example {
  const lines = (text: string) => text.replaceAll(" / ", "\n");
  return {
    files: { "in.csv": lines(input), ...(right === undefined ? {} : { "right.csv": lines(right) }) },
    command: `weir ${call} in.csv`,
    output: lines(output),
  };
}
