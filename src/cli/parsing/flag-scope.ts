import { nearestTo } from "../../errors/suggest.js";
import { badOption, quoted } from "../../errors/weir-error.js";
import { type Flag, type Flags, spellingsIn, spellingsOf } from "../flags/flag.js";
import { VERBS } from "../verbs/index.js";
import type { Verb } from "../verbs/verb.js";

type FlagTable = readonly [flags: Flags, options: Record<string, unknown>];

/** The flags that may stand at one point of a command line, and where the value of each goes. */
export class FlagScope {
  private readonly bySpelling = new Map<string, { option: string; flag: Flag; options: Record<string, unknown> }>();

  constructor(
    private readonly verb: Verb | undefined,
    private readonly tables: readonly FlagTable[],
  ) {
    for (const [flags, options] of tables) {
      for (const [option, flag] of Object.entries(flags)) {
        for (const spelling of spellingsOf(option, flag)) this.bySpelling.set(spelling, { option, flag, options });
      }
    }
  }

  within(verb: Verb, options: Record<string, unknown>): FlagScope {
    return new FlagScope(verb, [...this.tables, [verb.flags, options]]);
  }

  /** Takes `--flag`, `--flag=value` or `-n5`, and the first of `rest` if the flag still needs a value. */
  take(word: string, rest: string[]): void {
    const [, spelling = word, attached] = /^(--[^=]+)=(.*)$/s.exec(word) ?? /^(-[^-])=?(.+)$/s.exec(word) ?? [];
    const found = this.bySpelling.get(spelling);
    // `-names` is a long flag that lacks a dash, and not `-n ames`.
    if (found === undefined || this.bySpelling.has(`-${word}`)) throw this.unknown(word.replace(/=.*/s, ""));
    const { option, flag, options } = found;
    if (flag.value === undefined && attached !== undefined) throw badOption(`${spelling} takes no value.`);
    const value = flag.value === undefined ? "" : (attached ?? rest.shift());
    if (value === undefined || (attached === undefined && this.bySpelling.has(value))) {
      throw badOption(`${spelling} needs a value: ${spelling} ${flag.value}.`);
    }
    options[option] = flag.parse(value, spelling, options[option]);
  }

  private unknown(spelling: string): Error {
    const fault = this.verb ? `${this.verb.name} has no flag` : "unknown flag";
    return badOption(`${fault} ${quoted(spelling)}. ${this.adviceOn(spelling)}`);
  }

  private adviceOn(spelling: string): string {
    const { verb } = this;
    if (verb?.argument && SAID_BY_ARGUMENT.get(verb.argument.value)?.includes(spelling)) {
      return `Its ${verb.argument.value} says that, as in: ${verb.example.command}`;
    }
    const has = ({ flags }: Verb) => spellingsIn(flags).includes(spelling);
    const owners = VERBS.filter(has).map(({ name }) => name);
    if (owners.length > 0) return `It goes after ${owners.length > 1 ? "one of " : ""}${owners.join(", ")}.`;
    const isCount = /^-\d+$/.test(spelling) && this.bySpelling.has("-n");
    const meant = isCount ? `-n ${spelling.slice(1)}` : (this.ourNameFor(spelling) ?? this.nearest(spelling));
    if (meant !== undefined) return `Did you mean ${quoted(meant)}?`;
    return verb ? `See weir ${verb.name} --help.` : "See weir --help.";
  }

  private ourNameFor(spelling: string): string | undefined {
    const ours = KNOWN_ELSEWHERE.get(spelling);
    return ours && this.bySpelling.has(ours.split(" ")[0]) ? ours : undefined;
  }

  /** The dashes would make any two short flags look alike, so names are compared without them. */
  private nearest(spelling: string): string | undefined {
    const bare = (flag: string) => flag.replace(/^-+/, "");
    const known = [...this.bySpelling.keys(), "--help", "--version"].reverse();
    const [name, names] = [bare(spelling), known.map(bare)];
    const overlaps = (other: string) =>
      Math.min(name.length, other.length) > 2 && (other.startsWith(name) || name.startsWith(other));
    const near = names.includes(name) ? name : (nearestTo(name, names) ?? names.find(overlaps));
    return known.find((flag) => bare(flag) === near);
  }
}

/** Flags of other tools whose job is done here by a verb's argument. */
const SAID_BY_ARGUMENT = new Map([
  ["ORDER", ["--by", "--columns", "--key", "-k", "--desc", "--descending", "--reverse", "-r"]],
  ["SELECTOR", ["--columns", "-c", "-f"]],
]);

/** What other tools call our flags. */
const KNOWN_ELSEWHERE = new Map([
  ["--no-header", "--header none"],
  ["--no-headers", "--header none"],
  ["--sep", "--delim"],
  ["--separator", "--delim"],
  ["-d", "--delim"],
  ["--format", "--to"],
  ["--out", "-o"],
  ["--how", "--kind"],
  ["--rows", "-n"],
  ["--lines", "-n"],
  ["--null", "--missing"],
  ["--na", "--missing"],
]);
