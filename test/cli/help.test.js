import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { spellingsIn } from "../../src/cli/flags/flag.js";
import { READING } from "../../src/cli/flags/reading-flags.js";
import { RUNNING } from "../../src/cli/flags/running-flags.js";
import { WRITING } from "../../src/cli/flags/writing-flags.js";
import { overview, signatureOf, TOPICS, transcriptOf, usageOf, verbHelp } from "../../src/cli/help/help.js";
import { VERB_SECTIONS, VERBS } from "../../src/cli/verbs/index.js";
import { sandbox } from "../support/shell.js";

describe("the example in the help", () => {
  test.each(VERBS.filter(({ example }) => example.output !== undefined))("of $name is true", ({ example }) => {
    const { files, command, output } = example;
    expect(sandbox(files).bash(command)).toEqual({ status: 0, stdout: `${output}\n`, stderr: "" });
  });
});

test("help fits 80 columns, but for the commands of its examples", () => {
  const pages = [overview(), ...VERBS.map(verbHelp), ...[...TOPICS.values()].map((topic) => topic())];
  const lines = pages.flatMap((page) => page.split("\n"));
  expect(lines.filter((line) => line.length > 80 && !line.startsWith("  $ "))).toEqual([]);
});

test("no flag of a verb hides a reading, writing or running flag", () => {
  for (const { flags } of VERBS) {
    const all = [READING, WRITING, RUNNING, flags].flatMap(spellingsIn);
    expect(all).toEqual([...new Set(all)]);
  }
});

test("the reference page is current: npx vitest run test/cli/help --update", async () => {
  const [introduction] = readFileSync("docs/command-line.md", "utf8").split(MARK);
  const flagSections = Object.entries({ Reading: READING, Writing: WRITING, Running: RUNNING }).flatMap(
    ([title, flags]) => [`## ${title} flags`, flagTable(flags)],
  );
  const index = Object.entries(VERB_SECTIONS).map(([title, verbs]) => [
    title,
    verbs.map(({ name }) => `[${name}](#${name})`).join(", "),
  ]);
  const parts = [MARK, ...flagSections, "## Verbs", table(["for", "verbs"], index), ...VERBS.flatMap(verbSection)];
  await expect(`${introduction}${parts.join("\n\n")}\n`).toMatchFileSnapshot("../../docs/command-line.md");
});

const MARK =
  "<!-- The rest is made from the descriptions in src/verbs and src/cli by: npx vitest run test/cli/help --update -->";

function verbSection(verb) {
  const { name, summary, details = "", flags, memory, example } = verb;
  return [
    `### ${name}`,
    `    ${usageOf(verb)}`,
    prose(`${summary} ${details}`.trim()),
    ...(Object.keys(flags).length > 0 ? [flagTable(flags)] : []),
    `**Memory.** ${prose(memory)}`,
    // These are run above, each in a folder of its own.
    transcriptOf(example).replace(/^(?=.)/gm, "    "),
  ];
}

function flagTable(flags) {
  const rows = Object.entries(flags).map(([option, flag]) => [`\`${signatureOf(option, flag)}\``, prose(flag.help)]);
  return table(["flag", "meaning"], rows);
}

/** Padded, as the formatter wants it. */
function table(heading, rows) {
  const [first, ...others] = [heading, ...rows].map((cells) => cells.map((cell) => cell.replaceAll("|", "\\|")));
  const widths = first.map((_, index) => Math.max(...[first, ...others].map((cells) => cells[index].length)));
  const line = (cells) => `| ${cells.map((cell, index) => cell.padEnd(widths[index])).join(" | ")} |`;
  return [first, widths.map((width) => "-".repeat(width)), ...others].map(line).join("\n");
}

/** Sets flags, and words that Markdown would act on, as code. */
function prose(text) {
  return text.replace(/(?<=^| )(-{1,2}[a-z][\w-]*|[^ ]*[*<$\\{%_][^ ]*?)(?=[.,;:]?( |$))/g, "`$1`");
}
