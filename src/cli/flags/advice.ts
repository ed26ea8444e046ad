import { type Advice, type MessageParts, type OptionValue, quoted, spell } from "../../errors/advice.js";
import type { Descriptions } from "../../verbs/description.js";
import { DESCRIPTIONS } from "../../verbs/index.js";
import { type Flags, kebabCase, spellingsOf } from "./flag.js";
import { READING } from "./reading-flags.js";
import { ROOTS, RUNNING } from "./running-flags.js";
import { WRITING } from "./writing-flags.js";

/** The text of a message, with flags for the options that it advises. */
export function withFlags(parts: MessageParts): string {
  return spell(parts, asFlag);
}

const FLAGS: Flags = { ...READING, ...WRITING, ...RUNNING, roots: ROOTS };

function asFlag(advice: Advice): string {
  if ("verb" in advice) return commandName(advice.verb);
  const { value, or, ofWriter } = advice;
  const prefixed = `out${advice.option.replace(/^./, (letter) => letter.toUpperCase())}`;
  const option = ofWriter && prefixed in FLAGS ? prefixed : advice.option;
  const [flag] = spellingsOf(option, FLAGS[option] ?? {});
  if (value === undefined || typeof value === "boolean") return flag;
  return `${flag} ${asWord(value)}${or === undefined ? "" : ` or ${asWord(or)}`}`;
}

function commandName(verb: string): string {
  const described: Descriptions = DESCRIPTIONS;
  return described[verb]?.command ?? kebabCase(verb);
}

function asWord(value: OptionValue): string {
  if (Array.isArray(value)) return value.map(asWord).join(",");
  const text = typeof value === "object" ? Object.entries(value).flat().join("=") : String(value);
  return /^[\w=./+-]{1,80}$/.test(text) ? text : quoted(text);
}
