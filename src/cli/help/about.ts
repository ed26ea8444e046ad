import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { oneOf } from "../../errors/options.js";
import type { Request } from "../parsing/parse.js";
import { verbNamed } from "../verbs/index.js";
import { COMPLETIONS, SHELLS } from "./completion.js";
import { overview, TOPICS, verbHelp } from "./help.js";

/** The text for `--help` or `--version`. */
export function answer(request: Request): string {
  if (request.wants === "version") return `${version()}\n`;
  return request.verb ? verbHelp(request.verb) : overview();
}

/** The text for `weir help [VERB|TOPIC]` or `weir completion SHELL`. */
export function about([command, subject]: readonly string[]): string {
  const wantsHelp = subject === "--help" || subject === "-h";
  if (wantsHelp || (command === "help" && subject === undefined)) return overview();
  if (command === "completion") return COMPLETIONS[oneOf("the shell to complete for", subject ?? "", SHELLS)]();
  return TOPICS.get(subject)?.() ?? verbHelp(verbNamed(subject, [...TOPICS.keys()]));
}

function version(): string {
  const manifest = createRequire(import.meta.url).resolve("weir-streams/package.json");
  return JSON.parse(readFileSync(manifest, "utf8")).version;
}
