import { existsSync, fstatSync, type Stats, statSync } from "node:fs";
import { resolve } from "node:path";
import { badOption, quoted, WeirError } from "../../errors/weir-error.js";
import { STDIN, STDOUT } from "../terminal/terminal.js";
import { VERBS } from "../verbs/index.js";
import type { Command, Step } from "./parse.js";

/** Refuses a command that parses, but in which an argument was plainly taken for a file, or a file for an argument. */
export function checkMisplacedWords({ steps, files: [file] }: Command): void {
  const step = steps[steps.length - 1];
  const { verb, argument } = step;
  if (file === undefined) {
    // A terminal or /dev/null: nothing is being piped in.
    const isUnfed = fstatSync(STDIN).isCharacterDevice();
    if (argument === undefined || verb.argument?.kind === "input" || !isUnfed || !statsOf(argument)?.isFile()) return;
    throw badOption(`${verb.name} needs ${verb.argument?.value} before the file, as in: ${verb.example.command}`);
  }
  if (file === "-" || existsSync(file)) return;
  const absent = `there is no file ${quoted(file)}.`;
  const advice =
    (VERBS.some(({ name }) => name === file) && `Did you mean "then ${file}"?`) ||
    (/^\d+$/.test(file) && "n" in verb.flags && `Did you mean "-n ${file}"?`) ||
    (/^(asc|desc|[=!<>]=?)$/.test(file) && argument !== undefined && `Put the argument of ${verb.name} in quotes.`);
  if (advice) throw badOption(`${absent} ${advice}`);
  if (/^https?:\/\//.test(file)) throw new WeirError("IO", `${absent} To read a URL, pipe it in from curl.`);
  // This advice is only a guess, so the error is that of any absent file.
  const guess = /\/|\.[a-z]/i.test(file) && !/[=(]/.test(file) ? undefined : placeFor(step);
  if (guess) throw new WeirError("IO", `${absent} If it is not meant as one: ${guess}`);
}

/** Where a word belongs that was meant for the verb. */
function placeFor({ verb: { name, argument, flags, example } }: Step): string | undefined {
  if (argument && argument.kind !== "input") return `${name} takes one argument, as in: ${example.command}`;
  const option = ["on", "columns", "by"].find((option) => option in flags);
  return option && `${name} takes columns after --${option}.`;
}

/** Refuses a command that would read what it writes, or write two things to one file. */
export function checkForClashes({ reading: { rejects }, writing: { output }, steps }: Command, inputs: string[]): void {
  if (output && rejects && resolve(output) === resolve(rejects) && (statsOf(output)?.isFile() ?? true)) {
    throw badOption(`-o and --rejects both name ${quoted(output)}. Give each a file of its own.`);
  }
  if ((output ?? "-") !== "-" || steps.some(({ verb }) => verb.argument?.kind === "output")) return;
  const target = fstatSync(STDOUT);
  const isTarget = (input: string) => {
    const stats = input === "-" ? fstatSync(STDIN) : statsOf(input);
    return stats?.ino === target.ino && stats.dev === target.dev;
  };
  const clash = target.isFile() && target.ino !== 0 ? inputs.find(isTarget) : undefined;
  if (clash === undefined) return;
  const input = clash === "-" ? "standard input" : quoted(clash);
  throw badOption(`${input} is also where the output is redirected. To write over an input, use -o.`);
}

/** A path that cannot be examined is left to the code that opens it, which reports why. */
function statsOf(path: string): Stats | undefined {
  return existsSync(path) ? statSync(path) : undefined;
}
