import { badOption, quoted } from "../../errors/weir-error.js";
import type { OptionsOf } from "../flags/flag.js";
import { READING } from "../flags/reading-flags.js";
import { RUNNING } from "../flags/running-flags.js";
import { WRITING } from "../flags/writing-flags.js";
import { VERBS, verbNamed } from "../verbs/index.js";
import type { Verb } from "../verbs/verb.js";
import { FlagScope } from "./flag-scope.js";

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
  const common = new FlagScope(undefined, [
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
    else if (takesFlags && (word === "--help" || word === "-h"))
      return { wants: "help", verb: step?.verb ?? nextVerb(rest) };
    else if (takesFlags && (word === "--version" || word === "-V")) return { wants: "version" };
    // An expression may start with a minus sign, as `-x > 3` does.
    else if (takesFlags && (wantsArgument ? FLAG_SHAPE : /^-./).test(word)) scope.take(word, rest);
    else if (step === undefined) {
      step = { verb: verbNamed(word), options: {} };
      command.steps.push(step);
      scope = common.within(step.verb, step.options);
    } else if (word === "then" && (nextVerb(rest) || (takesFlags && !wantsArgument))) {
      checkArgument(step);
      if (command.files.length > 0) throw strayWord(step, command.files[0]);
      [step, scope] = [undefined, common];
    } else if (wantsArgument) step.argument = word;
    else command.files.push(word);
  }

  if (command.steps.length === 0) throw badOption("a verb is needed, such as cat. See weir --help.");
  if (step === undefined) throw badOption('"then" needs a verb after it. For a file of that name, write ./then.');
  checkArgument(step);
  return command;
}

const FLAG_SHAPE = /^(--[a-z][\w-]*(=.*)?|-[a-z]=?[\w./-]*)$/is;

function nextVerb([word]: readonly string[]): Verb | undefined {
  return VERBS.find(({ name }) => name === word);
}

function checkArgument({ verb, argument }: Step): void {
  if (verb.argument === undefined || argument !== undefined) return;
  throw badOption(`${verb.name} needs ${verb.argument.value}, as in: ${verb.example.command}`);
}

function strayWord({ verb }: Step, word: string): Error {
  const takes = verb.argument ? "takes one argument, in quotes if it has spaces" : "takes no argument";
  return badOption(`${quoted(word)} stands before "then". Files come last, and ${verb.name} ${takes}.`);
}
