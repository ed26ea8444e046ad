import type { Sink } from "../stream/node/sink.js";
import type { Source } from "../stream/node/source.js";
import type { Stage } from "../stream/node/stage.js";
import type { Flags, OptionsOf } from "./flag.js";
import type { RUNNING } from "./running-flags.js";
import type { WRITING } from "./writing-flags.js";

/** All that the command knows of a verb. Parsing, `--help`, the reference page and completion are made from it. */
export interface Verb<Table extends Flags = Flags> {
  readonly name: string;
  readonly argument?: Argument;
  /** Where the verb is not called as the others are. */
  readonly usage?: string;
  /** One line, for the list of verbs. */
  readonly summary: string;
  readonly details?: string;
  readonly flags: Table;
  /** What the verb holds in memory. */
  readonly memory: string;
  readonly example: Example;
  /** Whether its rows stand for columns, which makes them few, and each worth showing on a terminal. */
  readonly listsColumns?: boolean;
  /** Imports the verb's code only now, so that a command pays for no verb that it does not use. */
  build(argument: string, options: OptionsOf<Table>, surroundings: Surroundings): Built | Promise<Built>;
}

/** What a verb adds to the job: a stage, a sink that ends it, or nothing. A service runs in place of a job. */
export type Built = Stage | Sink | Service | undefined;

/** Runs until the signal fires. */
export type Service = (signal: AbortSignal) => Promise<void>;

export interface Argument {
  /** What help calls it. */
  readonly value: string;
  readonly choices?: readonly string[];
  /** Whether it names a second input. */
  readonly isFile?: boolean;
  /** Whether it names files that the verb writes. */
  readonly isOutput?: boolean;
}

/** A command with its input and its output, which a test runs. */
export interface Example {
  /** The content of each file that the command reads. */
  readonly files: Readonly<Record<string, string>>;
  readonly command: string;
  /** Absent for a command that does not end by itself. */
  readonly output?: string;
}

/** What the rest of the command line means for a verb. */
export interface Surroundings {
  /** Reads the verb's second input, under the reading flags that apply to it. */
  readRight(file: string): Source;
  /** The writing flags, for a verb that writes by itself. */
  readonly writing: OptionsOf<typeof WRITING>;
  readonly running: OptionsOf<typeof RUNNING>;
}

/** Checks a verb's flags against the options of the function that it calls. */
export function verb<Table extends Flags>(description: Verb<Table>): Verb {
  return description;
}

/** An example that reads `in.csv`, and `right.csv` if there is one. Lines are written with ` / ` between them. */
export function example(call: string, input: string, output: string, right?: string): Example {
  const lines = (text: string) => text.replaceAll(" / ", "\n");
  return {
    files: { "in.csv": lines(input), ...(right === undefined ? {} : { "right.csv": lines(right) }) },
    command: `weir ${call} in.csv`,
    output: lines(output),
  };
}
