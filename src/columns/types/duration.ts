import { MICROS_PER_DAY } from "./calendar/clock.js";
import { type Cell, exactOf, padded, type ScalarType, SPELLED_TRAITS } from "./scalar-type.js";

/** A signed span of time in microseconds. It is never inferred, as `5m` may be metres and `12:30:00` a time of day. */
export const durationType: ScalarType<"duration"> = {
  ...SPELLED_TRAITS,
  name: "duration",
  kind: "duration",
  align: "right",
  arrow: { kind: "duration", width: 8, unit: "us" },
  // Parquet has no such type. As with Arrow's own writers, the Arrow schema in the footer says what the integers mean.
  parquet: { type: "INT64" },
  example: "25:30:00.5",
  read: readDuration,
  format: formatDuration,
};

/** Weeks, days, hours, minutes, seconds, milliseconds, microseconds and nanoseconds, in nanoseconds. A day has 24 hours. */
const UNITS = [MICROS_PER_DAY * 7e3, MICROS_PER_DAY * 1e3, 3600e9, 60e9, 1e9, 1e6, 1e3, 1].map(BigInt);

const count = (unit: string) => `(?:(\\d+(?:\\.\\d+)?)${unit})?`;

/** Each spelling captures a count for each of the units, in their order. Years and months have no fixed length. */
const SPELLINGS = [
  /^()()(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/,
  new RegExp(`^P(?=.)${count("W")}${count("D")}(?:T(?=.)${count("H")}${count("M")}${count("S")})?$`, "i"),
  new RegExp(`^(?=\\d)${["w", "d", "h", "m", "s", "ms", "[uµμ]s", "ns"].map((unit) => count(`${unit} ?`)).join("")}$`),
];

/** No duration that fits in 64 bits needs more bytes than this. */
const LONGEST = 100;

/** Reads `25:30:00.5`, `PT1H30M` or `1h30m`, after a sign or none. It refuses what is not whole microseconds. */
function readDuration(bytes: Buffer, start: number, end: number, cell: Cell): boolean {
  if (end - start > LONGEST) return false;
  const text = bytes.toString("utf8", start, end);
  const size = text.replace(/^[+-]/, "");
  for (const spelling of SPELLINGS) {
    const counts = spelling.exec(size)?.slice(1);
    const micros = counts && microsOf(counts);
    if (micros !== undefined) return cell.setExact(text.startsWith("-") ? -micros : micros);
  }
  return false;
}

function microsOf(counts: readonly (string | undefined)[]): bigint | undefined {
  let nanos = 0n;
  for (const [index, text] of counts.entries()) {
    if (!text) continue;
    const [whole, fraction = ""] = text.split(".");
    const [scaled, scale] = [BigInt(whole + fraction) * UNITS[index], 10n ** BigInt(fraction.length)];
    if (scaled % scale !== 0n) return undefined;
    nanos += scaled / scale;
  }
  return nanos % 1000n === 0n ? nanos / 1000n : undefined;
}

function formatDuration(value: number, residual: number): string {
  const size = value < 0 ? -exactOf(value, residual) : exactOf(value, residual);
  const seconds = Number(size / 1_000_000n);
  const clock = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60].map((part) =>
    padded(part, 2),
  );
  const fraction = `.${padded(Number(size % 1_000_000n), 6)}`.replace(/\.?0*$/, "");
  return `${value < 0 ? "-" : ""}${clock.join(":")}${fraction}`;
}
