import { Batch } from "../../columns/batch/batch.js";
import { UsedLevels } from "../../columns/dictionary/used-levels.js";
import { ambiguityOf, typeError, widenedLate } from "../../columns/text/type-errors.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { quoted } from "../../errors/weir-error.js";
import { groupBy, top } from "../../transforms/index.js";
import { categoryLabels, counted } from "./labels.js";
import { type Dimension, OMITTED, type PlotData, UNUSED } from "./plot-data.js";

/** A column whose values are drawn side by side or in colours, in level order. */
export interface Categories extends Dimension {
  readonly labels: readonly string[];
  /** How many of the last labels are not values: one for missing, and one for the values that did not fit. */
  readonly extras?: number;
}

export const MOST_ON_AXIS = 60;
const MOST_COLORS = 18;

/** The categories along an axis. Of too many, those with the most rows or the largest total `weight` are shown. */
export function axisCategories(data: PlotData, name: string | undefined, weight?: Dimension): Categories {
  return name === undefined ? UNUSED : shown(data, name, largest(data, name, MOST_ON_AXIS, weight), "omit");
}

/** The categories of the `color` column. Of too many, the rarer ones share a colour or are left out. */
export function colorCategories(data: PlotData, rest: "merge" | "omit" = "merge"): Categories {
  const { color } = data.options;
  return color === undefined ? UNUSED : shown(data, color, largest(data, color, MOST_COLORS), rest);
}

/** Colours for points: a gradient for numbers and dates with many values, and categories otherwise. */
export function pointColors(data: PlotData): Dimension {
  const { color } = data.options;
  if (color === undefined) return UNUSED;
  const found = largest(data, color, MOST_COLORS);
  const isGradient = data.isQuantity(color) && found.distinct > 10;
  return isGradient ? data.quantity(color) : shown(data, color, found, "merge");
}

/** An axis for points: numbers and dates by value, and a few of anything else as categories. */
export function pointAxis(data: PlotData, name: string | undefined): Dimension {
  if (name === undefined || data.isQuantity(name)) return data.quantity(name);
  const column = data.store.empty.column(name);
  const found = column.type === "null" || widenedLate(column) ? undefined : largest(data, name, MOST_ON_AXIS);
  return found && found.distinct <= MOST_ON_AXIS ? shown(data, name, found, "omit") : data.quantity(name);
}

interface Largest {
  readonly levels: UsedLevels;
  readonly distinct: number;
}

function largest(data: PlotData, name: string, n: number, weight?: Dimension): Largest {
  const type = data.store.empty.column(name);
  if (ambiguityOf(type)) throw typeError("plot", name, type, "one type");
  function* weighted(): Iterable<Batch> {
    for (const batch of data.store.batches()) {
      const weights = weight?.positions(batch).map((value) => value || 0) ?? new Float64Array(batch.length).fill(1);
      yield Batch.from({ key: batch.column(name), weight: new NumberVector("float", weights) });
    }
  }
  let distinct = 0;
  function* groups(): Iterable<Batch> {
    for (const batch of data.through(groupBy("key", "size = abs(sum(weight))"), weighted())) {
      distinct += batch.length;
      yield batch;
    }
  }
  const kept = data.summary(top("size desc", { n }), groups());
  return { levels: new UsedLevels([Batch.from([[name, kept.column("key")]])], name), distinct };
}

function shown(data: PlotData, name: string, { levels, distinct }: Largest, rest: "merge" | "omit"): Categories {
  const labels = categoryLabels(levels.labels);
  const hidden = distinct - labels.length;
  const other = hidden > 0 && rest === "merge" ? labels.push(`(${counted(hidden)} more)`) - 1 : OMITTED;
  if (hidden > 0 && rest === "omit") {
    const which = `the ${labels.length} largest of ${counted(distinct)} groups`;
    data.notes.push(`Shows ${which}`);
    data.context.warn({
      code: "TOO_MANY_CATEGORIES",
      message: `plot shows only ${which} of ${quoted(name)}.`,
      column: name,
    });
  }
  return {
    name,
    type: data.store.empty.column(name).type,
    labels,
    extras: Number(levels.labels.includes(null)) + Number(other !== OMITTED),
    positions: (batch) => Float64Array.from(levels.codes(batch)).map((code) => (code < 0 ? other : code)),
  };
}
