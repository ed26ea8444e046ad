// Runs the examples of the manual. One page: npx vitest run test/docs.test.js -t docs/cookbook.md
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Sandbox, sandbox } from "./support/shell.js";

const PAGES = ["README.md", ...readdirSync("docs").map((name) => `docs/${name}`)].filter((page) => /\.md$/.test(page));

for (const page of PAGES) {
  const blocks = blocksOf(readFileSync(page, "utf8"));
  const examples = blocks.filter(({ language }) => language === "console" || language === "js");
  if (examples.length === 0) continue;

  // The examples of a page share a folder, so that one may use a file that an earlier one made.
  describe(page, () => {
    let box;
    beforeAll(() => {
      box = new Sandbox();
    });
    afterAll(() => box.remove());

    for (const example of examples) {
      test(`line ${example.line}`, () => {
        if (example.language === "console") return expect(transcriptOf(example.text, box)).toBe(example.text);
        const { status, stdout, stderr } = box.run("node", ["--input-type=module"], example.text);
        expect(status, stderr).toBe(0);
        const next = blocks[blocks.indexOf(example) + 1];
        if (next?.language === "text" && next.followsDirectly) expect(stdout + stderr).toBe(next.text);
      });
    }
  });
}

test("README.md: the first command gives the table under it", () => {
  const [command, table] = blocksOf(readFileSync("README.md", "utf8"));
  const job = command.text.trim().replace("npm ci && node dist/weir.cjs", "weir");
  expect(sandbox().bash(`${job} --to table`).stdout).toBe(table.text);
});

test("every link between the pages leads to a file", () => {
  const targets = PAGES.flatMap((page) => {
    const prose = readFileSync(page, "utf8").replace(/```.*?```|`[^`\n]*`/gs, "");
    return [...prose.matchAll(/\]\(([\w./-]+)[#)]/g)].map(([, path]) => join(dirname(page), path));
  });
  expect(targets.filter((path) => !existsSync(path))).toEqual([]);
});

function blocksOf(markdown) {
  return [...markdown.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map((match) => {
    const before = markdown.slice(0, match.index);
    const line = before.split("\n").length;
    return { language: match[1], text: match[2], line, followsDirectly: before.trimEnd().endsWith("```") };
  });
}

/** Runs the commands of a console block in one shell, and gives what a reader would see there. */
function transcriptOf(block, box) {
  const commands = commandsOf(block);
  expect(commands, "a console block needs a line that starts with $").not.toEqual([]);
  // Echoing a command must not change $? for it.
  const prelude = 'exec 2>&1; show() { local status=$?; printf "$ %s\\n" "$1"; return $status; }';
  const script = commands.map((command) => `show '${command.replaceAll("'", "'\\''")}'\n${command}`);
  return box.bash([prelude, ...script].join("\n")).stdout;
}

function commandsOf(block) {
  const commands = [];
  for (const line of block.split("\n")) {
    if (commands.length > 0 && goesOn(commands.at(-1))) commands.push(`${commands.pop()}\n${line}`);
    else if (line.startsWith("$ ")) commands.push(line.slice(2));
  }
  return commands;
}

/** Whether a command has an open here-document or quote, or ends in a backslash, a pipe or `&&`. */
function goesOn(command) {
  const terminator = /(?<!<)<<\s*'?(\w+)'?/.exec(command)?.[1];
  if (terminator) return !command.endsWith(`\n${terminator}`);
  return /['"]|(\\|\||&&)$/.test(command.replace(/\\.|'[^']*'|"(?:\\.|[^"\\])*"| #.*$/gs, ""));
}
