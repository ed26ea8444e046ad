import { constants } from "node:os";
import { ioError, systemCode } from "../errors/weir-error.js";
import { runJob } from "./job.js";
import { type Command, parseCommand } from "./parsing/parse.js";
import { reportFailure } from "./terminal/report.js";

/** The signals that ask a process to end, and that it may clean up after. */
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** `timeout` and `npx` repeat a signal that we have had. Only one after this delay skips the clean-up. */
const ECHO_MS = 2000;

async function main(words: readonly string[]): Promise<void> {
  if (words[0] === "help" || words[0] === "completion") return print((await import("./help/about.js")).about(words));
  const command = parseCommand(words.length === 0 ? ["--help"] : words);
  if ("wants" in command) return print((await import("./help/about.js")).answer(command));
  // A handler has to wait for the event loop, so a job with nothing to clean up leaves signals to the system. PID 1 in
  // a container cannot, as signals have no default action for it.
  const needsHandlers = writesFiles(command) || process.pid === 1;
  await interruptible((signal) => runJob(command, signal), needsHandlers ? ENDING_SIGNALS : []);
}

/** Spilled data does not count: it has no name, and goes with the process. */
function writesFiles({ steps, reading, writing, running }: Command): boolean {
  return Boolean(
    writing.output || reading.rejects || running.cluster || steps.some(({ verb }) => verb.argument?.kind === "output"),
  );
}

/** A reader that leaves early, as `head` does, is no failure. */
function print(text: string): void {
  process.stdout.write(text);
  process.stdout.on("error", (error) => {
    if (systemCode(error) !== "EPIPE") process.exitCode = reportFailure(ioError("write", "stdout", error));
  });
}

/** Runs work that a signal or a stray error aborts. Either takes effect once the work has cleaned up. */
async function interruptible(
  work: (signal: AbortSignal) => Promise<void>,
  signals: readonly NodeJS.Signals[],
): Promise<void> {
  const controller = new AbortController();
  let received: NodeJS.Signals | undefined;
  const onSignal = (name: NodeJS.Signals) => {
    received ??= name;
    setTimeout(stopListening, ECHO_MS).unref();
    controller.abort();
  };
  const stopListening = () => {
    for (const name of signals) process.off(name, onSignal);
  };
  for (const name of signals) process.on(name, onSignal);
  const onStrayError = (error: Error) => controller.abort(error);
  process.on("uncaughtException", onStrayError);
  try {
    await work(controller.signal);
    controller.signal.throwIfAborted();
  } finally {
    stopListening();
    process.off("uncaughtException", onStrayError).on("uncaughtException", fail);
    if (received) dieOf(received);
  }
}

/** Dying of the signal tells a shell's loop to stop. The exit status is for when the signal cannot kill. */
function dieOf(signal: NodeJS.Signals): never {
  process.kill(process.pid, signal);
  process.exit(128 + constants.signals[signal]);
}

function fail(error: unknown): never {
  process.exit(reportFailure(error));
}

main(process.argv.slice(2)).catch(fail);
