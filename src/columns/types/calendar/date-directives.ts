import { afterDigits, COLON, DOT, MINUS, PLUS, SPACE, spells } from "../../bytes/ascii.js";
import { padded, readDigits } from "../scalar-type.js";
import { readFraction, readOffset } from "./clock.js";
import type { DateParts } from "./date-parts.js";
import { civilOf, daysOf } from "./days.js";

/** One step of a strftime pattern: a `%` code, or literal text. */
export interface Directive {
  /** Which part of a timestamp it stands for. */
  readonly part?: "date" | "clock" | "zone" | "instant";
  /** Reads from `at` into `parts`, and returns where it stopped, or -1. Absent for a code that is only written. */
  read?(bytes: Buffer, at: number, end: number, parts: DateParts): number;
  write(parts: DateParts): string;
}

const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

const readMonth = nameReader(MONTHS, (parts, index) => (parts.month = index + 1));
const readWeekday = nameReader(WEEKDAYS, () => {});
const readHour = numberReader(1, 2, (parts, hour) => (parts.hour = hour));
const readDay = numberReader(1, 2, (parts, day) => (parts.day = day));
const readWholeSeconds = numberReader(1, 2, (parts, second) => (parts.second = second));

/** Each code of a pattern, without its `%`. */
export const DIRECTIVES: Readonly<Record<string, Directive>> = {
  Y: {
    part: "date",
    read: numberReader(4, 4, (parts, year) => (parts.year = year)),
    write: ({ year }) => (year < 0 ? "-" : "") + padded(Math.abs(year), 4),
  },
  y: {
    part: "date",
    read: numberReader(2, 2, (parts, year) => (parts.year = year + (year < 69 ? 2000 : 1900))),
    write: ({ year }) => padded(Math.abs(year) % 100, 2),
  },
  m: {
    part: "date",
    read: numberReader(1, 2, (parts, month) => (parts.month = month)),
    write: ({ month }) => padded(month, 2),
  },
  b: { part: "date", read: readMonth, write: ({ month }) => MONTHS[month - 1].slice(0, 3) },
  B: { part: "date", read: readMonth, write: ({ month }) => MONTHS[month - 1] },
  d: { part: "date", read: readDay, write: ({ day }) => padded(day, 2) },
  e: { part: "date", read: readDay, write: ({ day }) => String(day).padStart(2) },
  j: {
    part: "date",
    // Day 0 does not exist, and 0 would read as "not given".
    read: numberReader(1, 3, (parts, day) => (parts.dayOfYear = day || 999)),
    write: ({ dayOfYear }) => padded(dayOfYear, 3),
  },
  a: { part: "date", read: readWeekday, write: (parts) => WEEKDAYS[weekday(parts)].slice(0, 3) },
  A: { part: "date", read: readWeekday, write: (parts) => WEEKDAYS[weekday(parts)] },
  w: { part: "date", write: (parts) => String(weekday(parts)) },
  u: { part: "date", write: (parts) => String(weekday(parts) || 7) },
  G: { part: "date", write: (parts) => padded(isoWeek(parts).year, 4) },
  V: { part: "date", write: (parts) => padded(isoWeek(parts).week, 2) },
  q: { part: "date", write: ({ month }) => String(Math.ceil(month / 3)) },
  H: { part: "clock", read: readHour, write: ({ hour }) => padded(hour, 2) },
  I: { part: "clock", read: readHour, write: ({ hour }) => padded(hour % 12 || 12, 2) },
  p: {
    part: "clock",
    read: nameReader(["AM", "PM"], (parts, half) => (parts.half = half)),
    write: ({ hour }) => (hour < 12 ? "AM" : "PM"),
  },
  M: {
    part: "clock",
    read: numberReader(1, 2, (parts, minute) => (parts.minute = minute)),
    write: ({ minute }) => padded(minute, 2),
  },
  S: { part: "clock", read: readWholeSeconds, write: ({ second }) => padded(second, 2) },
  f: { part: "clock", read: readMicros, write: ({ micros }) => padded(micros, 6) },
  L: { part: "clock", read: readMicros, write: ({ micros }) => padded(Math.floor(micros / 1000), 3) },
  ".f": {
    part: "clock",
    read: (bytes, at, end, parts) => (at < end && bytes[at] === DOT ? readMicros(bytes, at + 1, end, parts) : at),
    write: ({ micros }) => (micros === 0 ? "" : `.${padded(micros, 6).replace(/000$/, "")}`),
  },
  z: { part: "zone", read: readZone, write: () => "+0000" },
  ":z": { part: "zone", read: readZone, write: () => "+00:00" },
  Z: { part: "zone", read: readZone, write: () => "UTC" },
  s: {
    part: "instant",
    read: readEpoch,
    write: ({ days, hour, minute, second }) => String(((days * 24 + hour) * 60 + minute) * 60 + second),
  },
};

/** Text that stands for itself. When read, a space matches any run of spaces. */
export function literal(text: string): Directive {
  const word = Buffer.from(text.replace(/ +/g, " "));
  return {
    read(bytes, from, end) {
      let at = from;
      for (let i = 0; i < word.length; i++) {
        if (at >= end || bytes[at++] !== word[i]) return -1;
        while (word[i] === SPACE && at < end && bytes[at] === SPACE) at++;
      }
      return at;
    },
    write: () => text,
  };
}

type Read = NonNullable<Directive["read"]>;
type Store = (parts: DateParts, value: number) => void;

function numberReader(fewest: number, most: number, store: Store): Read {
  return (bytes, at, end, parts) => {
    const stop = afterDigits(bytes, at, Math.min(end, at + most));
    if (stop - at < fewest) return -1;
    store(parts, readDigits(bytes, at, stop - at));
    return stop;
  };
}

/** Reads a name in any case: whole, or cut to three letters, or to four as in `Sept`. */
function nameReader(names: readonly string[], store: Store): Read {
  const spellings = names.map((name) => [name.length, 4, 3].map((length) => name.toLowerCase().slice(0, length)));
  return (bytes, at, end, parts) => {
    for (let index = 0; index < spellings.length; index++) {
      for (const word of spellings[index]) {
        if (at + word.length > end || !spells(bytes, at, at + word.length, word)) continue;
        store(parts, index);
        return at + word.length;
      }
    }
    return -1;
  };
}

function readMicros(bytes: Buffer, at: number, end: number, parts: DateParts): number {
  const stop = afterDigits(bytes, at, end);
  parts.micros = readFraction(bytes, at, stop);
  return parts.micros < 0 ? -1 : stop;
}

function readZone(bytes: Buffer, at: number, end: number, parts: DateParts): number {
  if (at < end && spells(bytes, at, at + 1, "z")) return at + 1;
  if (at + 3 <= end && (spells(bytes, at, at + 3, "utc") || spells(bytes, at, at + 3, "gmt"))) return at + 3;
  if (at >= end || (bytes[at] !== PLUS && bytes[at] !== MINUS)) return -1;
  let stop = afterDigits(bytes, at + 1, end);
  if (stop < end && bytes[stop] === COLON) stop = afterDigits(bytes, stop + 1, end);
  const minutes = readOffset(bytes, at + 1, stop);
  parts.offset = bytes[at] === MINUS ? -minutes : minutes;
  return minutes < 0 ? -1 : stop;
}

function readEpoch(bytes: Buffer, at: number, end: number, parts: DateParts): number {
  const first = bytes[at] === MINUS ? at + 1 : at;
  const stop = afterDigits(bytes, first, Math.min(end, first + 11));
  if (stop === first) return -1;
  const seconds = readDigits(bytes, first, stop - first) * (first > at ? -1 : 1);
  const days = Math.floor(seconds / 86_400);
  parts.load(days, (seconds - days * 86_400) * 1e6);
  return stop;
}

/** 0 for Sunday. */
function weekday({ days }: DateParts): number {
  return (((days + 4) % 7) + 7) % 7;
}

/** A week belongs to the year of its Thursday. */
function isoWeek(parts: DateParts): { year: number; week: number } {
  const thursday = parts.days + 4 - (weekday(parts) || 7);
  const { year } = civilOf(thursday);
  return { year, week: Math.floor((thursday - daysOf(year, 1, 1)) / 7) + 1 };
}
