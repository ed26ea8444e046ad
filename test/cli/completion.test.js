import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { COMPLETIONS } from "../../src/cli/help/completion.js";
import { sandbox } from "../support/shell.js";

/** Each shell's own completion is stood in for by the variables that it sets and the commands that it offers. */
const DRIVERS = {
  bash: `COMP_LINE="weir $*"; COMP_WORDS=($(sed 's/[=:]/ & /g' <<< "$COMP_LINE")); [[ \${!#} ]] || COMP_WORDS+=("")
    COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _weir; echo "\${COMPREPLY[*]}"`,
  zsh: `words=(weir "$@"); CURRENT=$#words; PREFIX=$words[-1]; _weir`,
};
const ZSH_BUILTINS = `compdef() { :; }; _files() { :; }; compset() { PREFIX=\${PREFIX#*=}; }
  compadd() { shift; print -r -- \${(M)@:#$PREFIX*}; }\n`;

describe.each(["bash", "zsh"])("%s", (shell) => {
  const script = `${shell === "zsh" ? ZSH_BUILTINS : ""}${COMPLETIONS[shell]()}${DRIVERS[shell]}`;

  test.skipIf(spawnSync(shell, ["--version"]).error).each([
    ["so", "sort"],
    ["--delim ; sel", "select"],
    ["sort a --miss", "--missing --missing-first"],
    ["cat --miss", "--missing"],
    ["join r.csv --kind a", "anti asof"],
    ["cat --to ar", "arrow arrows"],
    ["cat --to=js", "json jsonl"],
    ["cat --to=csv --mem", "--memory"],
    ["--delim : so", "sort"],
    ["--type a=int so", "sort"],
    ["--cluster redis://localhost:6379 so", "sort"],
    ["select a:b then so", "sort"],
    ["select a th", "then"],
    ["select th", ""],
    ["select then th", "then"],
    ["head --by then -n 1 then dis", "distinct"],
    ["head -n ", ""],
    ["plot s", "scatter"],
    ["help read", "reading"],
    ["completion ", "bash zsh"],
  ])("completes weir %s", (line, wanted) => {
    const { stdout, stderr } = sandbox().run(shell, ["-c", script, shell, ...line.split(" ")]);
    expect(stdout.trim().split(" ").sort().join(" ") + stderr).toBe(wanted);
  });
});
