#!/usr/bin/env node
import { runJob } from "./job.js";
import { parseCommand } from "./parse.js";
import { reportFailure } from "./report.js";

/** The signals that ask a process to end, and that it may clean up after. */
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

async function main(words: readonly string[], signal: AbortSignal): Promise<void> {
  if (words[0] === "help" || words[0] === "completion") return print((await import("./about.js")).about(words));
  const command = parseCommand(words.length === 0 ? ["--help"] : words);
  if ("wants" in command) return print((await import("./about.js")).answer(command));
  await runJob(command, signal);
}

function print(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.on("error", () => resolve()).write(text, () => resolve()));
}

const interruption = new AbortController();
let received: NodeJS.Signals | undefined;
for (const name of ENDING_SIGNALS) {
  process.once(name, () => {
    received ??= name;
    interruption.abort();
  });
}
process.on("uncaughtException", (error) => {
  interruption.abort(error);
  setImmediate(() => process.exit(reportFailure(error)));
});

main(process.argv.slice(2), interruption.signal)
  .then(
    () => 0,
    (error) => (interruption.signal.aborted ? 1 : reportFailure(error)),
  )
  .then((status) => {
    // Dying of the signal, whose handler is gone now, tells a shell's loop to stop, which an exit status would not.
    if (received) process.kill(process.pid, received);
    // Waiting for the event loop to empty would mean waiting for standard input that the job no longer needs.
    else if (!interruption.signal.aborted) process.exit(status);
  });
