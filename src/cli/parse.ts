import { nearestTo } from "../columns/suggest.js";
import { quoted } from "../errors.js";
import { type Flag, type Flags, type OptionsOf, spellingsOf, wrongCall } from "./flag.js";
import { READING } from "./reading-flags.js";
import { RUNNING } from "./running-flags.js";
import type { Verb } from "./verb.js";
import { VERBS, verbNamed } from "./verbs/index.js";
import { WRITING } from "./writing-flags.js";

/** A command line, taken apart. */
export interface Command {
  readonly steps: readonly Step[];
  readonly files: readonly string[];
  readonly reading: OptionsOf<typeof READING>;
  readonly writing: OptionsOf<typeof WRITING>;
  readonly running: OptionsOf<typeof RUNNING>;
}

export interface Step {
  readonly verb: Verb;
  argument?: string;
  readonly options: Record<string, unknown>;
}

/** A request for something other than a job. */
export type Request = { readonly wants: "help"; readonly verb?: Verb } | { readonly wants: "version" };

/** Parses `VERB [ARG] [flags] [then VERB [ARG] [flags]]... [FILE...]`. */
export function parseCommand(words: readonly string[]): Command | Request {
  const command = { steps: [] as Step[], files: [] as string[], reading: {}, writing: {}, running: {} };
  const common = new FlagScope("weir", [
    [READING, command.reading],
    [WRITING, command.writing],
    [RUNNING, command.running],
  ]);
  const rest = [...words];
  let step: Step | undefined;
  let scope = common;
  let takesFlags = true;

  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const wantsArgument = step?.verb.argument !== undefined && step.argument === undefined;
    if (takesFlags && word === "--") takesFlags = false;
    else if (takesFlags && (word === "--help" || word === "-h")) return { wants: "help", verb: step?.verb };
    else if (takesFlags && (word === "--version" || word === "-V")) return { wants: "version" };
    // An expression may start with a minus sign, as `-x > 3` does.
    else if (takesFlags && (wantsArgument ? FLAG_SHAPE : /^-./).test(word)) scope.take(word, rest);
    else if (step === undefined) {
      step = { verb: verbNamed(word), options: {} };
      command.steps.push(step);
      scope = common.within(step);
    } else if (word === "then" && (startsVerb(rest) || (takesFlags && !wantsArgument))) {
      checkArgument(step);
      if (command.files.length > 0) throw strayWord(step, command.files[0]);
      [step, scope] = [undefined, common];
    } else if (wantsArgument) step.argument = word;
    else command.files.push(word);
  }

  if (command.steps.length === 0) throw wrongCall("a verb is needed, such as cat. See weir --help.");
  if (step === undefined) throw wrongCall('"then" needs a verb after it. For a file of that name, write ./then.');
  checkArgument(step);
  return command;
}

const FLAG_SHAPE = /^(--[a-z][\w-]*(=.*)?|-[a-z]=?[\w./-]*)$/is;

function startsVerb([word]: readonly string[]): boolean {
  return VERBS.some(({ name }) => name === word);
}

function checkArgument({ verb, argument }: Step): void {
  if (verb.argument === undefined || argument !== undefined) return;
  throw wrongCall(`${verb.name} needs ${verb.argument.value}, as in: ${verb.example.command}`);
}

function strayWord({ verb }: Step, word: string): Error {
  const takes = verb.argument ? "takes one argument, in quotes if it has spaces" : "takes no argument";
  return wrongCall(`${quoted(word)} stands before "then". Files come last, and ${verb.name} ${takes}.`);
}

type FlagTable = readonly [flags: Flags, options: Record<string, unknown>];

/** The flags that may stand at one point of a command line, and where the value of each goes. */
export class FlagScope {
  private readonly bySpelling = new Map<string, { option: string; flag: Flag; options: Record<string, unknown> }>();

  constructor(
    private readonly owner: string,
    private readonly tables: readonly FlagTable[],
  ) {
    for (const [flags, options] of tables) {
      for (const [option, flag] of Object.entries(flags)) {
        for (const spelling of spellingsOf(option, flag)) this.bySpelling.set(spelling, { option, flag, options });
      }
    }
  }

  within({ verb, options }: Step): FlagScope {
    return new FlagScope(verb.name, [...this.tables, [verb.flags, options]]);
  }

  /** Takes `--flag`, `--flag=value` or `-n5`, and the first of `rest` if the flag still needs a value. */
  take(word: string, rest: string[]): void {
    const [, spelling = word, attached] = /^(--[^=]+)=(.*)$/s.exec(word) ?? /^(-[^-])=?(.+)$/s.exec(word) ?? [];
    const found = this.bySpelling.get(spelling);
    // `-names` is a long flag that lacks a dash, and not `-n ames`.
    if (found === undefined || this.bySpelling.has(`-${word}`)) throw this.unknown(word.replace(/=.*/s, ""));
    const { option, flag, options } = found;
    if (flag.value === undefined && attached !== undefined) throw wrongCall(`${spelling} takes no value.`);
    const value = flag.value === undefined ? "" : (attached ?? rest.shift());
    if (value === undefined || (attached === undefined && this.bySpelling.has(value))) {
      throw wrongCall(`${spelling} needs a value: ${spelling} ${flag.value}.`);
    }
    options[option] = flag.parse(value, spelling, options[option]);
  }

  private unknown(spelling: string): Error {
    const has = ({ flags }: Verb) =>
      Object.entries(flags).some(([option, flag]) => spellingsOf(option, flag).includes(spelling));
    const owners = VERBS.filter(has).map(({ name }) => name);
    const advice =
      (owners.length > 0 && ` It goes after ${owners.length > 1 ? "one of " : ""}${owners.join(", ")}.`) ||
      (/^-\d+$/.test(spelling) && this.bySpelling.has("-n") && ` Did you mean "-n ${spelling.slice(1)}"?`) ||
      this.nearest(spelling) ||
      ` See ${this.owner === "weir" ? "weir" : `weir ${this.owner}`} --help.`;
    return wrongCall(`${this.owner} has no flag ${quoted(spelling)}.${advice}`);
  }

  /** The dashes would make any two short flags look alike, so names are compared without them. */
  private nearest(spelling: string): string {
    const bare = (flag: string) => flag.replace(/^-+/, "");
    const known = [...this.bySpelling.keys(), "--help", "--version"].reverse();
    const name = bare(spelling);
    const near = nearestTo(name, known.map(bare));
    const flag =
      known.find((candidate) => bare(candidate) === near) ??
      known.find(
        (candidate) => name.length > 2 && (bare(candidate).startsWith(name) || spelling.startsWith(`${candidate}-`)),
      );
    return flag === undefined ? "" : ` Did you mean ${quoted(flag)}?`;
  }
}
