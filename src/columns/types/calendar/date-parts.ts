import type { Cell } from "../scalar-type.js";
import { MICROS_PER_DAY, setTimestamp } from "./clock.js";
import { civilOf, daysOf } from "./days.js";

export type TemporalName = "date" | "time" | "timestamp";

/** The fields of a date and a time on their way in or out. One is reused for a whole column. */
export class DateParts {
  year = 1970;
  month = 1;
  day = 1;
  /** From 1; 0 where none was given. */
  dayOfYear = 0;
  /** Days since 1970, which only `load` sets. */
  days = 0;
  hour = 0;
  minute = 0;
  second = 0;
  micros = 0;
  /** 0 for AM and 1 for PM; -1 on a 24-hour clock. */
  half = -1;
  /** Minutes east of UTC. */
  offset = 0;

  clear(): void {
    this.year = 1970;
    this.month = this.day = 1;
    this.dayOfYear = 0;
    this.clearClock();
  }

  clearClock(): void {
    this.hour = this.minute = this.second = this.micros = this.offset = 0;
    this.half = -1;
  }

  /** Takes the fields of a day and the microseconds into it. */
  load(days: number, micros: number): void {
    const { year, month, day } = civilOf(days);
    const seconds = Math.floor(micros / 1e6);
    this.year = year;
    this.month = month;
    this.day = day;
    this.days = days;
    this.dayOfYear = days - daysOf(year, 1, 1) + 1;
    this.hour = Math.floor(seconds / 3600);
    this.minute = Math.floor(seconds / 60) % 60;
    this.second = seconds % 60;
    this.micros = micros % 1e6;
  }

  /** False if the calendar or the clock has no such value, or if the type would lose a part of it. */
  store(type: TemporalName, cell: Cell): boolean {
    const { half, minute, second } = this;
    if (half >= 0 && (this.hour < 1 || this.hour > 12)) return false;
    const hour = half < 0 ? this.hour : (this.hour % 12) + half * 12;
    const days = this.dayOfYear > 0 ? this.ordinalDay() : daysOf(this.year, this.month, this.day);
    if (hour > 23 || minute > 59 || second > 59 || Number.isNaN(days)) return false;
    const micros = ((hour * 60 + minute - this.offset) * 60 + second) * 1e6 + this.micros;
    if (type === "timestamp") return setTimestamp(cell, days, micros);
    return type === "time" ? cell.set((micros + MICROS_PER_DAY) % MICROS_PER_DAY) : micros === 0 && cell.set(days);
  }

  private ordinalDay(): number {
    const days = daysOf(this.year, 1, 1) + this.dayOfYear - 1;
    return days <= daysOf(this.year, 12, 31) ? days : Number.NaN;
  }
}
