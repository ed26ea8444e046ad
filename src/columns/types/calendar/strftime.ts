import { badOption, quoted } from "../../../errors/weir-error.js";
import type { CellReader } from "../scalar-type.js";
import { splitTimestamp } from "./clock.js";
import { DIRECTIVES, type Directive, literal } from "./date-directives.js";
import { DateParts, type TemporalName } from "./date-parts.js";

/** A strftime pattern such as `%d/%m/%Y`. Names are English, and nothing depends on the machine's zone or locale. */
export class DatePattern {
  /** The type that holds all that the pattern spells. */
  readonly type: TemporalName;
  /** Whether it spells an instant, which is held in UTC. */
  readonly zoned: boolean;
  private readonly steps: readonly Directive[];

  constructor(readonly text: string) {
    this.steps = stepsOf(text);
    const has = (part: Directive["part"]) => this.steps.some((step) => step.part === part);
    this.type =
      has("instant") || (has("date") && (has("clock") || has("zone"))) ? "timestamp" : has("date") ? "date" : "time";
    this.zoned = this.type === "timestamp" && (has("zone") || has("instant"));
  }

  /** Reads cells as `type`. A cell may end after its date, and is then at midnight, unless the pattern has a zone. */
  reader(type = this.type): CellReader {
    this.checkReadable();
    const parts = new DateParts();
    const dateSteps = this.steps.findLastIndex((step) => step.part === "date") + 1;
    const mayEndAt = dateSteps > 0 && !this.zoned ? dateSteps : -1;
    return (bytes, start, end, cell) => {
      parts.clear();
      return this.match(bytes, start, end, parts, mayEndAt) === end && parts.store(type, cell);
    };
  }

  /** Writes values of `type`, given in the two parts that `ScalarType` explains. */
  formatter(type: TemporalName): (value: number, residual: number) => string {
    const parts = new DateParts();
    return (value, residual) => {
      const { days, micros } = type === "date" ? { days: value, micros: 0 } : splitTimestamp(value, residual);
      parts.load(days, micros);
      let text = "";
      for (const step of this.steps) text += step.write(parts);
      return text;
    };
  }

  /** Reads the pattern from `start` into `parts`, and returns where it stopped, or -1. */
  match(bytes: Buffer, start: number, end: number, parts: DateParts, mayEndAt = -1): number {
    const { steps } = this;
    let at = start;
    for (let i = 0; i < steps.length && at >= 0 && !(i === mayEndAt && at === end); i++) {
      at = steps[i].read?.(bytes, at, end, parts) ?? -1;
    }
    return at;
  }

  private checkReadable(): void {
    const has = (...codes: string[]) => codes.some((code) => this.steps.includes(DIRECTIVES[code]));
    const refuse = (reason: string) => badOption(`the date format ${quoted(this.text)} ${reason}`);
    if (this.steps.some((step) => step.read === undefined)) throw refuse("has a code that can only be written.");
    if (has("I") && !has("p")) throw refuse("has a 12-hour clock without AM and PM. Add %p, or use %H.");
    if (this.type !== "time" && !has("Y", "y", "s")) throw refuse("has no year. Add %Y or %y.");
  }
}

const SHORTHANDS: Readonly<Record<string, string>> = {
  F: "%Y-%m-%d",
  D: "%m/%d/%y",
  T: "%H:%M:%S",
  R: "%H:%M",
  h: "%b",
  "3f": "%L",
  "6f": "%f",
};

function stepsOf(pattern: string): Directive[] {
  const steps = [...pattern.matchAll(/%(-?)([.:36]?.?)|[^%]+/gs)].flatMap(([text, dash, code]): Directive[] => {
    if (code === undefined || code === "%") return [literal(code ?? text)];
    if (Object.hasOwn(SHORTHANDS, code)) return stepsOf(SHORTHANDS[code]);
    if (Object.hasOwn(DIRECTIVES, code))
      return [dash && "dmHIMSje".includes(code) ? unpadded(DIRECTIVES[code]) : DIRECTIVES[code]];
    const known = Object.keys(DIRECTIVES).map((name) => `%${name}`);
    throw badOption(`the date format ${quoted(pattern)} has no code ${quoted(text)}. Use ${known.join(" ")}.`);
  });
  if (steps.some((step) => step.part !== undefined)) return steps;
  throw badOption(`the date format ${quoted(pattern)} has no % code. Write it as for strftime, such as %d/%m/%Y.`);
}

function unpadded(directive: Directive): Directive {
  return { ...directive, write: (parts) => directive.write(parts).replace(/^[0 ]+(?=.)/, "") };
}
