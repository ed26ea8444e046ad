import { existsSync } from "node:fs";
import { quoted } from "../errors.js";
import { wrongCall } from "./flag.js";
import type { Command } from "./parse.js";
import { isTerminal, STDIN } from "./terminal.js";
import { VERBS } from "./verbs/index.js";

/** Refuses a command that parses, but in which a word has plainly taken the place of a file, or a file that of a word. */
export function checkForSlips({ steps, files: [file] }: Command): void {
  const { verb, argument } = steps[steps.length - 1];
  if (file === undefined) {
    if (argument === undefined || verb.argument?.isFile || !isTerminal(STDIN) || !existsSync(argument)) return;
    throw wrongCall(`${verb.name} needs ${verb.argument?.value} before the file, as in: ${verb.example.command}`);
  }
  const advice =
    (VERBS.some(({ name }) => name === file) && `Did you mean "then ${file}"?`) ||
    (/^\d+$/.test(file) && "n" in verb.flags && `Did you mean "-n ${file}"?`) ||
    (/^(asc|desc|[=!<>]=?)$/.test(file) && argument !== undefined && `Put the argument of ${verb.name} in quotes.`);
  if (advice && !existsSync(file)) throw wrongCall(`there is no file ${quoted(file)}. ${advice}`);
}
