import type { Sink } from "../../stream/node/sink.js";
import type { Source } from "../../stream/node/source.js";
import type { Stage } from "../../stream/node/stage.js";
import type { Description, Option } from "../../verbs/description.js";
import {
  choice,
  commaList,
  type Flag,
  type Flags,
  integer,
  kebabCase,
  list,
  type OptionsOf,
  text,
  toggle,
} from "../flags/flag.js";
import type { RUNNING } from "../flags/running-flags.js";
import type { WRITING } from "../flags/writing-flags.js";

/** A verb of the command: its description, with flags for its options, and a way to call it. */
export interface Verb<Table extends Flags = Flags> extends Description {
  readonly name: string;
  /** Where the verb is not called as the others are. */
  readonly usage?: string;
  readonly flags: Table;
  /** Imports the verb's code only now, so that a command pays for no verb that it does not use. */
  build(argument: string, options: OptionsOf<Table>, context: BuildContext): Built | Promise<Built>;
}

/** What a verb adds to the job: a stage, a sink that ends it, or nothing. A service runs in place of a job. */
type Built = Stage | Sink | Service | undefined;

/** Runs until the signal fires. */
export type Service = (signal: AbortSignal) => Promise<void>;

/** What the rest of the command line means for a verb. */
interface BuildContext {
  /** Reads the verb's second input, under the reading flags that apply to it. */
  readRight(file: string): Source;
  /** The writing flags, for a verb that writes by itself. */
  readonly writing: OptionsOf<typeof WRITING>;
  readonly running: OptionsOf<typeof RUNNING>;
}

/** The command's verb for the library function of that name. */
export function verbFrom(name: string, description: Description, build: Verb["build"]): Verb {
  const flags: Record<string, Flag> = {};
  for (const [key, option] of Object.entries({ ...description.leading, ...description.options })) {
    if (option.help !== undefined && option.kind !== "object") flags[key] = flagFor(option, option.help);
  }
  return { ...description, name: description.command ?? kebabCase(name), flags, build };
}

function flagFor(option: Exclude<Option, { kind: "object" }>, help: string): Flag {
  switch (option.kind) {
    case "toggle":
      return toggle(help);
    case "choice":
      return choice(option.choices, help);
    case "integer":
      return integer(help, option.least);
    case "position":
      return integer(help, -Infinity);
    default:
      return { text, commaList, list }[option.kind](option.value, help);
  }
}
