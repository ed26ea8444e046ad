import { MINUS } from "../../bytes/ascii.js";
import { padded, readDigits } from "../scalar-type.js";

export const MILLIS_PER_DAY = 86_400_000;

interface CivilDate {
  year: number;
  month: number;
  day: number;
}

/** The ten bytes at `start` as days, or NaN. */
export function readDays(bytes: Buffer, start: number): number {
  const year = readDigits(bytes, start, 4);
  if (year < 0 || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return Number.NaN;
  return daysOf(year, readDigits(bytes, start + 5, 2), readDigits(bytes, start + 8, 2));
}

export function formatDays(days: number): string {
  const { year, month, day } = civilOf(days);
  return `${year < 0 ? "-" : ""}${padded(Math.abs(year), 4)}-${padded(month, 2)}-${padded(day, 2)}`;
}

/** NaN for a day that the calendar does not have. */
export function daysOf(year: number, month: number, day: number): number {
  if (month < 1 || month > 12 || day < 1) return Number.NaN;
  const days = monthStart(year, month) + day - 1;
  return day <= 28 || days < monthStart(year, month + 1) ? days : Number.NaN;
}

export function civilOf(days: number): CivilDate {
  let year = 1970 + Math.floor(days / 365.2425);
  if (days < monthStart(year, 1)) year--;
  else if (days >= monthStart(year, 13)) year++;
  let month = 1 + Math.floor((days - monthStart(year, 1)) / 31);
  if (days >= monthStart(year, month + 1)) month++;
  return { year, month, day: days - monthStart(year, month) + 1 };
}

const DAYS_BEFORE_MONTH = [0, 0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];

const LEAP_DAYS_BEFORE_1970 = 477;

/** Month 13 is the January after. */
function monthStart(year: number, month: number): number {
  const through = month > 2 ? year : year - 1;
  const leapDays = Math.floor(through / 4) - Math.floor(through / 100) + Math.floor(through / 400);
  return (year - 1970) * 365 + leapDays - LEAP_DAYS_BEFORE_1970 + DAYS_BEFORE_MONTH[month];
}
