import { listFunctions } from "../../expressions/binding/catalog.js";
import type { Example } from "../../verbs/description.js";
import { type Flag, type Flags, spellingsIn, spellingsOf } from "../flags/flag.js";
import { READING } from "../flags/reading-flags.js";
import { RUNNING } from "../flags/running-flags.js";
import { WRITING } from "../flags/writing-flags.js";
import { VERB_SECTIONS } from "../verbs/index.js";
import type { Verb } from "../verbs/verb.js";

/** What `weir --help` prints. */
export function overview(): string {
  const verbs = Object.entries(VERB_SECTIONS).map(([title, section]) =>
    titled(
      title,
      definitions(
        section.map(({ name, summary }) => [name, summary]),
        14,
      ),
    ),
  );
  return page([
    "Usage: weir VERB [ARG] [flags] [then VERB [ARG] [flags]]... [FILE...]",
    wrapped(
      "Reads CSV, JSON, Arrow or Parquet from the files, or from standard input, passes it through the verbs, and " +
        "writes CSV, or a table on a terminal. -o FILE and --to FORMAT choose another place and format.",
    ),
    "  weir filter 'temp_max > 20' then group 'days = count()' --by city weather.csv",
    ...verbs,
    titled("Reading flags", wrapped(flagNames(READING), 2)),
    titled("Writing flags", wrapped(flagNames(WRITING), 2)),
    titled("Running flags", wrapped(flagNames(RUNNING), 2)),
    titled(
      "More",
      definitions([
        ["weir VERB --help", "A verb's flags, its use of memory, and an example."],
        ["weir help TOPIC", `One of: ${[...TOPICS.keys()].join(", ")}.`],
        ["weir completion SHELL", "The completion script for bash or zsh."],
        ["weir --version", "The version."],
      ]),
    ),
  ]);
}

/** What `weir VERB --help` prints. */
export function verbHelp(verb: Verb): string {
  const syntax = syntaxOf(verb.argument?.value ?? "");
  return page([
    `Usage: ${usageOf(verb)}`,
    wrapped(`${verb.summary} ${verb.details ?? ""}`),
    syntax && wrapped(syntax),
    Object.keys(verb.flags).length > 0 && titled("Flags", flagList(verb.flags)),
    titled("Memory", wrapped(verb.memory, 2)),
    titled("Example", transcriptOf(verb.example).replace(/^/gm, "  ")),
    "For the flags of every verb, see weir help reading, writing and running.",
  ]);
}

function syntaxOf(argument: string): string | undefined {
  if (/EXPRESSION|AGGREGATE/.test(argument)) return `${EXPRESSIONS} For every function, see weir help expressions.`;
  return { SELECTOR: SELECTORS, ORDER: ORDERS }[argument];
}

const SELECTORS =
  "A selector is a comma list of: a name, a 1-based position, a range a:c, /regex/, *, a type such as @float, " +
  "or ! before any of these to exclude. An exact column name wins over every other reading.";

const ORDERS = "An order is a comma list of columns, each of which may be followed by desc, as in 'year, rain desc'.";

const EXPRESSIONS =
  "Expressions have JavaScript's syntax. A bare name is a column, `Body Mass (g)` quotes one, $name is a --param, " +
  "and null is missing.";

/** What `weir help TOPIC` prints. */
export const TOPICS = new Map<string, () => string>([
  ["reading", () => page([titled("Reading flags, which may stand anywhere", flagList(READING))])],
  ["writing", () => page([titled("Writing flags, which may stand anywhere", flagList(WRITING))])],
  ["running", () => page([titled("Running flags, which may stand anywhere", flagList(RUNNING))])],
  ["selectors", () => page([wrapped(SELECTORS), wrapped(ORDERS)])],
  ["expressions", () => page([wrapped(EXPRESSIONS), ...functionLists()])],
]);

function functionLists(): string[] {
  const functions = listFunctions();
  return [...new Set(functions.map(({ section }) => section))].map((title) => {
    const entries = functions.filter(({ section }) => section === title);
    return titled(title, definitions(entries.map(({ signature, description }) => [signature, description])));
  });
}

export function usageOf({ name, argument, usage }: Verb): string {
  return usage ?? ["weir", name, argument?.value, "[flags] [FILE...]"].filter(Boolean).join(" ");
}

/** A flag as it is written, as in `-o, --output FILE`. */
export function signatureOf(option: string, flag: Flag): string {
  return `${spellingsOf(option, flag).join(", ")} ${flag.value ?? ""}`.trim();
}

/** An example as a shell would show it: before, the command, and after. */
export function transcriptOf({ files, command, output = "" }: Example): string {
  const before = Object.entries(files).map(([name, content]) => `$ cat ${name}\n${content}\n`);
  return `${before.join("")}$ ${command}\n${output}`.trimEnd();
}

function flagNames(flags: Flags): string {
  return spellingsIn(flags).join(" ");
}

function flagList(flags: Flags): string {
  return definitions(Object.entries(flags).map(([option, flag]) => [signatureOf(option, flag), flag.help]));
}

const PAGE_WIDTH = 80;

/** Terms, each with its text in a column to the right. A term too long for its own column takes a line. */
function definitions(entries: readonly (readonly [string, string])[], termWidth = 23): string {
  const entry = ([term, text]: readonly [string, string]) => {
    const body = wrapped(text, termWidth + 2);
    return term.length + 2 > termWidth ? `  ${term}\n${body}` : `  ${term}${body.slice(term.length + 2)}`;
  };
  return entries.map(entry).join("\n");
}

function wrapped(text: string, indent = 0): string {
  const lines = text.trim().match(new RegExp(`\\S.{0,${PAGE_WIDTH - indent - 1}}(?= |$)|\\S+`, "g")) ?? [];
  return lines.map((line) => " ".repeat(indent) + line).join("\n");
}

function titled(title: string, body: string): string {
  return `${title}:\n${body}`;
}

function page(parts: readonly (string | false | undefined)[]): string {
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
