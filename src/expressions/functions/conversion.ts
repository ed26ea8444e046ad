import { SPACE } from "../../columns/bytes/ascii.js";
import { isBlank } from "../../columns/text/candidate-parser.js";
import { ambiguityOf } from "../../columns/text/type-errors.js";
import { splitTimestamp } from "../../columns/types/calendar/clock.js";
import { type ScalarName, scalarType } from "../../columns/types/index.js";
import { Cell, type CellReader } from "../../columns/types/scalar-type.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberSlots, NumberVector } from "../../columns/vectors/number-vector.js";
import { StringVector } from "../../columns/vectors/string-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import type { Arguments } from "../core/arguments.js";
import { exactInts } from "../core/exact-ints.js";
import type { ScalarFunction } from "../core/function-kinds.js";
import { mapFloats } from "./math.js";
import { spelled } from "./text.js";

export const conversionFunctions: readonly ScalarFunction[] = [
  conversion("int", "An int from text, a bool or a whole float. For a fraction, round first.", readWhole, {
    int: (x) => x,
    bool: (x) => new NumberVector("int", x.values, x.valid),
    float: (x, args) =>
      exactInts(x.length, (row) => {
        const value = x.values[row];
        if (!x.has(row)) return null;
        if (!Number.isInteger(value))
          throw args.badValue(0, row, "is not whole. Use round(), floor() or ceil() first.");
        return Number.isSafeInteger(value) ? value + 0 : BigInt(value);
      }),
  }),
  conversion("float", "A float from text, a bool or an int.", scalarType("float").read, {
    int: asFloats,
    float: asFloats,
    bool: asFloats,
  }),
  {
    signature: "string(x)",
    description: "Any value as text, spelled as CSV output would.",
    apply: (args) => spelled(args.column(0)),
  },
  conversion("bool", "A bool from true or false as text, or from a number, where all but 0 are true.", readBool, {
    bool: (x) => x,
    int: isNonZero,
    float: isNonZero,
  }),
  conversion("date", "A date from text such as 2024-02-29, or the day of a timestamp.", readDay, {
    date: (x) => x,
    timestamp: daysOfTimestamps,
  }),
];

type Converters = Partial<Record<ScalarName, (x: NumberVector, args: Arguments) => Column>>;

function conversion(type: ScalarName, description: string, read: CellReader, from: Converters): ScalarFunction {
  return {
    signature: `${type}(x)`,
    description,
    apply(args) {
      const x = vectorOf(args.column(0));
      if (x.type === "null") return NumberVector.missing(x.length, type);
      if (ambiguityOf(args.column(0))) throw args.wrongType(0, `a ${type}`);
      const advice =
        type === "date" ? "Use parseDate() with its format." : `Use ${advise("missing")} to read it as missing.`;
      if (x instanceof StringVector)
        return readText(args, x, read, `is not ${type === "int" ? "an" : "a"} ${type}. ${advice}`).finish(type);
      const converted = x instanceof NumberVector ? from[x.type]?.(x, args) : undefined;
      if (converted !== undefined) return converted;
      throw args.error(0, "TYPE_MISMATCH", `its type is ${x.type}, which cannot become ${type}.`);
    },
  };
}

/** Reads the first argument's text. Blank cells and `NA` are missing, as in a typed column of a file. */
export function readText(
  args: Arguments,
  { bytes, starts, ends }: StringVector,
  read: CellReader,
  complaint: string,
): NumberSlots {
  const slots = new NumberSlots(starts.length);
  const cell = new Cell();
  for (let row = 0; row < starts.length; row++) {
    let [start, end] = [starts[row], ends[row]];
    while (start < end && bytes[start] === SPACE) start++;
    while (start < end && bytes[end - 1] === SPACE) end--;
    if (start < end && read(bytes, start, end, cell)) slots.set(row, cell);
    else if (isBlank(bytes, start, end, true)) slots.setMissing(row);
    else throw args.badValue(0, row, complaint);
  }
  return slots;
}

function readWhole(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  if (scalarType("int").read(bytes, start, end, cell)) return true;
  return scalarType("float").read(bytes, start, end, cell) && Number.isSafeInteger(cell.value);
}

function readBool(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  if (scalarType("bool").read(bytes, start, end, cell)) return true;
  return scalarType("float").read(bytes, start, end, cell) && cell.set(+(cell.value !== 0));
}

function readDay(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  if (scalarType("date").read(bytes, start, end, cell)) return true;
  const isTimestamp = [undefined, "UTC"].some((zone) =>
    scalarType("timestamp", { zone }).read(bytes, start, end, cell),
  );
  return isTimestamp && cell.set(splitTimestamp(cell.value, cell.residual).days);
}

function asFloats({ values, valid }: NumberVector): NumberVector {
  return new NumberVector("float", values, valid);
}

function isNonZero(x: NumberVector): NumberVector {
  return mapFloats(x, (value) => +(value !== 0), "bool");
}

export function daysOfTimestamps(x: NumberVector): NumberVector {
  const days = x.values.map((value, row) => (x.has(row) ? splitTimestamp(value, x.residualAt(row)).days : 0));
  return new NumberVector("date", days, x.valid);
}
