import type { Warning } from "../errors/warning.js";
import { badOption, systemCode, WeirError } from "../errors/weir-error.js";
import { run } from "../parallel/run.js";
import { harmless } from "../sinks/table/harmless.js";
import { Sink } from "../stream/node/sink.js";
import type { Stage } from "../stream/node/stage.js";
import { tuneEngine } from "./engine.js";
import { withFlags } from "./flags/advice.js";
import { Inputs } from "./inputs.js";
import { sinkFor } from "./output.js";
import { checkForClashes, checkMisplacedWords } from "./parsing/mistakes.js";
import type { Command } from "./parsing/parse.js";
import { ProgressLine } from "./terminal/progress.js";
import { say } from "./terminal/report.js";
import { isDumb, isPipe, isTerminal, STDERR, STDIN, STDOUT } from "./terminal/terminal.js";
import type { Service } from "./verbs/verb.js";

/** Turns a command into stages, and runs them. */
export async function runJob(command: Command, signal: AbortSignal): Promise<void> {
  const { quiet, explain: isExplained, ...running } = command.running;
  checkMisplacedWords(command);
  const inputs = new Inputs(command);
  checkForClashes(command, inputs.paths);
  const built = await build(command, inputs);
  if (typeof built === "function") return built(signal);
  if (isExplained) {
    const { explain } = await import("../parallel/planner/explain.js");
    const lines = await explain(
      built.stages.map(({ plan }) => plan),
      built.labels,
      running.params,
    );
    return void process.stdout.write(lines.map((line) => `${harmless(line)}\n`).join(""));
  }
  const { stages, sink = sinkFor(command) } = built;
  const isWatched = !quiet && isTerminal(STDERR);
  const isTyped = isWatched && inputs.readsStdin && isTerminal(STDIN);
  if (isTyped) say("reading standard input from the keyboard. Ctrl-D ends it.");
  const progress = isWatched && !isTyped && !isDumb() ? new ProgressLine() : undefined;
  const onWarning = (warning: Warning) => {
    if (inputs.explains(warning) || quiet) return;
    progress?.clear();
    say(`warning: ${withFlags(warning.parts ?? [warning.message])}`);
  };
  tuneEngine(running.memory);
  try {
    if (isTerminal(STDOUT) || isPipe(STDOUT)) progress?.yieldTo(process.stdout);
    await run([inputs.main(), ...stages, sink], { ...running, signal, onWarning, onProgress: progress?.update });
  } catch (error) {
    if (!isClosedByReader(error, command.writing.output)) throw error;
  } finally {
    progress?.stop();
  }
}

async function build(
  { steps, files, writing, running }: Command,
  inputs: Inputs,
): Promise<{ stages: Stage[]; labels: string[]; sink?: Sink } | Service> {
  const [stages, labels]: [Stage[], string[]] = [[], []];
  for (const step of steps) {
    const { verb, argument = "", options } = step;
    const built = await verb.build(argument, options, { writing, running, readRight: (file) => inputs.right(file) });
    if (typeof built === "function") {
      if (steps.length === 1 && files.length === 0) return built;
      throw badOption(`${verb.name} stands alone, with no other verb and no file.`);
    }
    if (built instanceof Sink) {
      if (step === steps.at(-1)) return { stages, labels, sink: built };
      throw badOption(`${verb.name} writes the result, so no verb can follow it.`);
    }
    if (!built) continue;
    stages.push(built);
    labels.push(`${verb.name} ${argument}`.trim());
  }
  return { stages, labels };
}

/** Whether the reader of our output has closed it, as `head` does. Any other broken pipe is a failure. */
function isClosedByReader(error: unknown, output: string | undefined): boolean {
  if (!(error instanceof WeirError) || ![output ?? "stdout", "stdout"].includes(error.file ?? "")) return false;
  return ["EPIPE", "ECONNRESET"].includes(systemCode(error.cause) ?? "");
}
