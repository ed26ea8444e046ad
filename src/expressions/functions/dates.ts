import { bothValid } from "../../columns/arrays/rows.js";
import { parsedType } from "../../columns/text/parser-spec.js";
import { textBehind } from "../../columns/text/text-column.js";
import { setTimestamp, splitTimestamp } from "../../columns/types/calendar/clock.js";
import { civilOf, daysOf } from "../../columns/types/calendar/days.js";
import { DatePattern } from "../../columns/types/calendar/strftime.js";
import { Cell } from "../../columns/types/scalar-type.js";
import { asText } from "../../columns/unify/unify.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberSlots, NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { oneOf } from "../../errors/options.js";
import { quoted, WeirError } from "../../errors/weir-error.js";
import { beside } from "../../kernels/arena.js";
import { call, out } from "../../kernels/call.js";
import type { Arguments } from "../core/arguments.js";
import type { ScalarFunction } from "../core/function-kinds.js";
import { pointingAt } from "../syntax/span.js";
import { daysOfTimestamps, readText } from "./conversion.js";
import { mapFloats } from "./math.js";
import { perDistinct } from "./per-value.js";

const MICROS = { second: 1e6, minute: 60e6, hour: 3600e6 };

export const dateFunctions: readonly ScalarFunction[] = [
  calendarPart("year", "The year."),
  calendarPart("month", "The month, from 1 to 12."),
  calendarPart("day", "The day of the month."),
  {
    signature: "weekday(date)",
    description: "The day of the week, from 1 for Monday to 7 for Sunday.",
    apply: (args) => mapFloats(daysIn(args.dates(0)), weekdayOf, "int"),
  },
  clockPart("hour", "The hour of a time or timestamp, from 0 to 23.", 24),
  clockPart("minute", "The minute.", 60),
  clockPart("second", "The whole second.", 60),
  {
    signature: "truncate(date, unit)",
    description: 'The start of the "year", "quarter", "month", "week" (Monday), "day", "hour", "minute" or "second".',
    apply: truncate,
  },
  {
    signature: "addDays(date, n)",
    description: "The date or timestamp n days later.",
    apply(args) {
      const [x, n] = [args.dates(0), args.ints(1)];
      return mapMoments(x, (days, micros, row) => (n.has(row) ? [days + n.values[row], micros] : null));
    },
  },
  {
    signature: "daysBetween(from, to)",
    description: "How many calendar days to lies after from.",
    apply(args) {
      const [from, to] = args.all((index) => daysIn(args.dates(index)));
      const days = beside(Float64Array, to.length, to.values);
      for (let row = 0; row < days.length; row++) days[row] = to.values[row] - from.values[row];
      return new NumberVector("int", days, bothValid(from.valid, to.valid));
    },
  },
  {
    signature: "parseDate(text, format)",
    description: 'Reads a date, time or timestamp by a strftime format such as "%d/%m/%Y".',
    apply(args) {
      const pattern = patternOf(args);
      // A column that a file gave another type, as 20240229 is an int, is read from its text.
      const text = textBehind(args.column(0)) || args.column(0).type === "int" ? asText(args.column(0)) : args.text(0);
      const complaint = `does not fit the format ${quoted(args.textConstant(1))}. Correct the format, or test for it with matches().`;
      return readText(args, text, pattern.reader(), complaint).finish(parsedType(pattern));
    },
  },
  {
    signature: "formatDate(date, format)",
    description: "A date, time or timestamp as text, by a strftime format.",
    apply: formatDate,
  },
];

const CALENDAR_FIELDS = ["year", "month", "day"] as const;

function calendarPart(name: (typeof CALENDAR_FIELDS)[number], description: string): ScalarFunction {
  return { signature: `${name}(date)`, description, apply: (args) => calendarField(daysIn(args.dates(0)), name) };
}

function calendarField(dates: NumberVector, name: (typeof CALENDAR_FIELDS)[number]): NumberVector {
  const { values, valid, length } = dates;
  const fields = beside(Float64Array, length, values);
  const isDone = call("dateFields", values, valid, length, CALENDAR_FIELDS.indexOf(name), out(fields));
  return isDone ? new NumberVector("int", fields, valid) : mapFloats(dates, (days) => civilOf(days)[name], "int");
}

function clockPart(name: keyof typeof MICROS, description: string, period: number): ScalarFunction {
  return {
    signature: `${name}(time)`,
    description,
    apply(args) {
      const x = temporal(args);
      const [values, unit] = [beside(Float64Array, x.length, x.values), MICROS[name]];
      for (let row = 0; row < values.length; row++)
        values[row] = x.has(row) ? ((momentAt(x, row).micros / unit) | 0) % period : 0;
      return new NumberVector("int", values, x.valid);
    },
  };
}

function temporal(args: Arguments): NumberVector {
  const types = ["date", "timestamp", "time"] as const;
  return args.fixed(0, types, "a date", args.isTextLiteral(0) ? args.literalAs(0, types) : args.column(0));
}

function daysIn(x: NumberVector): NumberVector {
  return x.type === "timestamp" ? daysOfTimestamps(x) : x;
}

/** 1970-01-01 was a Thursday. */
function weekdayOf(days: number): number {
  return days + 4 - Math.floor((days + 3) / 7) * 7;
}

function momentAt(x: NumberVector, row: number): { days: number; micros: number } {
  if (x.type === "timestamp") return splitTimestamp(x.values[row], x.residualAt(row));
  return x.type === "date" ? { days: x.values[row], micros: 0 } : { days: 0, micros: x.values[row] };
}

/** The days either side of 1970 that a timestamp can hold. */
const MAX_DAYS = 106_751_990;

/** Maps the day and the microseconds into it, and keeps the type. */
function mapMoments(
  x: NumberVector,
  map: (days: number, micros: number, row: number) => [number, number] | null,
): NumberVector {
  const slots = new NumberSlots(x.length);
  const cell = new Cell();
  for (let row = 0; row < x.length; row++) {
    const moment = x.has(row) ? momentAt(x, row) : null;
    const mapped = moment && map(moment.days, moment.micros, row);
    if (mapped === null) {
      slots.setMissing(row);
      continue;
    }
    if (Math.abs(mapped[0]) > MAX_DAYS)
      throw new WeirError("OVERFLOW", "the date lies beyond the year 290,000. Check the number of days.");
    if (x.type === "timestamp") setTimestamp(cell, mapped[0], mapped[1]);
    else cell.set(mapped[x.type === "date" ? 0 : 1]);
    slots.set(row, cell);
  }
  return slots.finish(x.dataType);
}

const MONTHS = { year: 12, quarter: 3, month: 1 };

function truncate(args: Arguments): Column {
  const units = ["year", "quarter", "month", "week", "day", "hour", "minute", "second"] as const;
  const unit = pointingAt(args.call.args[1].span, () => oneOf("the unit", args.textConstant(1), units));
  if (unit === "hour" || unit === "minute" || unit === "second")
    return mapMoments(temporal(args), (days, micros) => [days, micros - (micros % MICROS[unit])]);
  return perDistinct(args.dates(0), (dates) =>
    mapMoments(dates, (days) => {
      if (unit === "day" || unit === "week") return [unit === "day" ? days : days - weekdayOf(days) + 1, 0];
      const { year, month } = civilOf(days);
      return [daysOf(year, month - ((month - 1) % MONTHS[unit]), 1), 0];
    }),
  );
}

function patternOf(args: Arguments): DatePattern {
  return pointingAt(args.call.args[1].span, () => new DatePattern(args.textConstant(1)));
}

function formatDate(args: Arguments): Column {
  const x = temporal(args);
  const format = patternOf(args).formatter(x.type === "time" || x.type === "date" ? x.type : "timestamp");
  return perDistinct(x, (moments) =>
    StringVector.from(
      Array.from(moments.values, (value, row) => (moments.has(row) ? format(value, moments.residualAt(row)) : null)),
    ),
  );
}
