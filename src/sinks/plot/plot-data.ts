import { rowsWhere } from "../../columns/arrays/rows.js";
import { Batch, isSchemaless } from "../../columns/batch/batch.js";
import { concatBatches, ownedBatch } from "../../columns/batch/concat-batches.js";
import { selectNames } from "../../columns/batch/selector.js";
import { textBehind } from "../../columns/text/text-column.js";
import { numbersFor } from "../../columns/text/type-errors.js";
import { MILLIS_PER_DAY } from "../../columns/types/calendar/days.js";
import { isNumeric, isTemporal } from "../../columns/types/index.js";
import type { TypeName } from "../../columns/types/names.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import { badOption, quoted } from "../../errors/weir-error.js";
import type { Context } from "../../stream/context/context.js";
import { createSync } from "../../stream/driver.js";
import type { Stage } from "../../stream/node/stage.js";
import { drive } from "../../stream/operator.js";
import { BatchStore } from "../../stream/spill/batch-store.js";
import { counted } from "./labels.js";
import type { PlotOptions } from "./options.js";

/** How a column is placed on an axis or among colours. */
export interface Dimension {
  /** The column, or nothing where the plot was given none. */
  readonly name: string | undefined;
  readonly type: TypeName;
  /** Present for categories, whose positions are 0, 1, 2 and so on. */
  readonly labels?: readonly string[];
  /** Each row's position: NaN where it has none, and `OMITTED` in a category that did not fit. */
  positions(batch: Batch): Float64Array;
}

export const OMITTED = Number.NEGATIVE_INFINITY;

/** One category that holds every row. */
export const UNUSED = {
  name: undefined,
  type: "null",
  labels: [""],
  positions: (batch) => new Float64Array(batch.length),
} satisfies Dimension;

const CHANNELS = ["x", "y", "color"] as const;
type Channel = (typeof CHANNELS)[number];
export type Channels<Each> = Readonly<Record<Channel, Each>>;

export interface Extent {
  min: number;
  max: number;
}

/** The rows that can be drawn, as the float columns `x`, `y` and `color`. */
export interface Points {
  readonly store: BatchStore;
  readonly extents: Channels<Extent>;
}

/** The columns that a plot uses. They are kept, and spilled, so that a chart can go over them in their final types. */
export class PlotData {
  /** What a reader must know about rows that the plot does not show. A note holds no text of the user's. */
  readonly notes: string[] = [];
  readonly store: BatchStore;
  /** Whether no row could be drawn. */
  isEmpty = false;

  constructor(
    public options: PlotOptions,
    readonly context: Context,
  ) {
    this.store = new BatchStore(context);
  }

  /** The columns of `x`, `y` and `color`. */
  get named(): string[] {
    return [...new Set(CHANNELS.flatMap((channel) => this.options[channel] ?? []))];
  }

  /** Keeps the `chosen` columns, or else those of the channels. */
  add(batch: Batch, chosen?: readonly string[]): void {
    if (chosen === undefined && !isSchemaless(batch)) for (const channel of CHANNELS) this.resolve(channel, batch);
    const names = chosen ?? this.named;
    // Input that has no columns at all, as an empty file has, gives an empty plot.
    this.store.add(isSchemaless(batch) ? Batch.from(names.map((name) => [name, []] as const)) : batch.pick(names));
  }

  /** Replaces a channel's selector, such as a position, by the name of its column. */
  private resolve(channel: Channel, batch: Batch): void {
    const selector = this.options[channel];
    if (selector === undefined || batch.has(selector)) return;
    const names = selectNames(selector, batch);
    if (names.length !== 1) {
      const advice =
        names.length > 1 ? ` To draw several, stack them, and plot value with ${advise("color", "variable")}.` : "";
      const reason = `the ${channel} of a plot is one column, and ${quoted(selector)} chooses ${names.length}.${advice}`;
      throw badOption(reason);
    }
    this.options = { ...this.options, [channel]: names[0] };
  }

  isQuantity(name: string | undefined): boolean {
    const column = name === undefined ? undefined : this.store.empty.column(name);
    return column !== undefined && (isNumeric(column.type) || isTemporal(column.type));
  }

  /** A column of numbers, dates or times. Any other is an error that names the value which made it text. */
  quantity(name: string | undefined): Dimension {
    if (name === undefined) return UNUSED;
    const empty = this.store.empty.column(name);
    const type = textBehind(empty)?.isBlank ? "null" : empty.type;
    const toMillis = (value: number) => (type === "date" ? value * MILLIS_PER_DAY : value / 1000);
    return {
      name,
      type,
      positions(batch) {
        const times = isTemporal(type) ? vectorOf(batch.column(name)) : undefined;
        const vector = times instanceof NumberVector ? times : numbersFor("plot", name, batch.column(name));
        return vector.values.map((value, row) => {
          if (!vector.has(row) || !Number.isFinite(value)) return Number.NaN;
          return times ? toMillis(value) : value;
        });
      },
    };
  }

  /** Computes every row's position, and frees the input. Rows without one are counted in a note and a warning. */
  points({ x = UNUSED, y = UNUSED, color = UNUSED }: Partial<Channels<Dimension>>): Points {
    const store = new BatchStore(this.context);
    const extent = () => ({ min: Infinity, max: -Infinity });
    const extents = { x: extent(), y: extent(), color: extent() };
    let unplaced = 0;
    for (const batch of this.store.batches()) {
      const [xs, ys, colors] = [x, y, color].map((dimension) => dimension.positions(batch));
      const kept = rowsWhere(batch.length, (row) => {
        if (Number.isNaN(xs[row]) || Number.isNaN(ys[row]) || Number.isNaN(colors[row])) unplaced++;
        return xs[row] > OMITTED && ys[row] > OMITTED && colors[row] > OMITTED;
      });
      const floats = (values: Float64Array) => new NumberVector("float", values).take(kept);
      const placed = { x: floats(xs), y: floats(ys), color: floats(colors) };
      for (const channel of CHANNELS) extend(extents[channel], placed[channel].values);
      store.add(Batch.from(placed));
    }
    if (unplaced > 0) {
      const rows = `${counted(unplaced)} of ${counted(this.store.rows)} rows`;
      this.notes.push(`Leaves out ${rows}, for missing or non-finite values`);
      this.context.warn({ code: "MISSING_ROWS", message: `plot left out ${rows} for missing or non-finite values.` });
    } else if (store.rows === 0) this.notes.push("No rows");
    this.isEmpty = store.rows === 0;
    this.store.clear();
    return { store, extents };
  }

  /** Runs a verb over some batches, within the job's memory budget. */
  *through(stage: Stage, batches: Iterable<Batch>): Iterable<Batch> {
    const context = this.context.silent();
    try {
      yield* drive(createSync(stage.plan, context), batches);
    } finally {
      context.close();
    }
  }

  /** The whole result of a verb that gives few rows. */
  summary(stage: Stage, batches: Iterable<Batch>): Batch {
    return concatBatches(Array.from(this.through(stage, batches), ownedBatch));
  }
}

/** The numbers in one column of points, or of a summary of them. */
export function floatsIn(batch: Batch, name: string): Float64Array {
  return numbersFor("plot", name, batch.column(name)).values;
}

export function channelsOf(points: Batch): Channels<Float64Array> {
  return { x: floatsIn(points, "x"), y: floatsIn(points, "y"), color: floatsIn(points, "color") };
}

/** How far along an extent a value lies, from 0 to 1. Halving first keeps the widest extent from overflowing. */
export function fractionOf(value: number, { min, max }: Extent): number {
  return (value / 2 - min / 2) / (max / 2 - min / 2) || 0;
}

function extend(extent: Extent, values: Float64Array): void {
  for (let row = 0; row < values.length; row++) {
    if (values[row] < extent.min) extent.min = values[row];
    if (values[row] > extent.max) extent.max = values[row];
  }
}
