import { tidyValidity } from "../../../columns/arrays/rows.js";
import { Batch } from "../../../columns/batch/batch.js";
import { selectNames } from "../../../columns/batch/selector.js";
import { textBehind } from "../../../columns/text/text-column.js";
import { widenedLate } from "../../../columns/text/type-errors.js";
import { isNumeric } from "../../../columns/types/index.js";
import { NumberVector } from "../../../columns/vectors/number-vector.js";
import { WeirError } from "../../../errors/weir-error.js";
import { groupBy } from "../../../transforms/index.js";
import { type Canvas, type Chart, DESCRIPTION } from "../canvas.js";
import { MOST_ON_AXIS } from "../categories.js";
import { printable } from "../labels.js";
import { type PlotData, UNUSED } from "../plot-data.js";

/** A cell needs this many pixels to show its number. */
const LEGIBLE = 30;

/** Pearson's correlation of each pair of columns, over the rows where both are finite. */
export function corrChart(data: PlotData, canvas: Canvas): Chart {
  const { empty } = data.store;
  const isMeant = (name: string) => isNumeric(empty.column(name).type) || widenedLate(empty.column(name));
  const names = data.options.x === undefined ? empty.names.filter(isMeant) : empty.names;
  if (names.length > MOST_ON_AXIS) {
    const reason = `plot corr takes at most ${MOST_ON_AXIS} columns, and was given ${names.length}. Choose some with -x.`;
    throw new WeirError("LIMIT", reason);
  }
  if (data.store.rows === 0) data.notes.push("No rows");
  else if (names.length === 0)
    throw new WeirError("TYPE_MISMATCH", "plot corr found no column of numbers. See the types with schema.");
  const labels = names.map((name) => printable(name, 40));
  const correlation = correlations(data, names);
  const values = labels.flatMap((across, x) =>
    labels.map((down, y) => {
      const r = correlation(x, y);
      const text = r === null ? "n/a" : r.toFixed(2).replace("-0.00", "0.00").replace("-", "−");
      return { x, y, r: r ?? 0, text, tip: `${across} and ${down}: ${text}` };
    }),
  );
  const side = Math.max(2 * LEGIBLE, Math.min(names.length * 64, Math.max(600, names.length * 14)));
  canvas.resize(side, side);
  const axis = { ...UNUSED, labels };
  const [x, y] = [canvas.position("x", axis), canvas.position("y", axis)];
  const cells: Chart = {
    mark: { type: "rect", stroke: "white" },
    encoding: {
      color: {
        field: "r",
        type: "quantitative",
        scale: { domain: [-1, 0, 1], range: ["#b2182b", "#f7f7f7", "#2166ac"], interpolate: "lab" },
        legend: { title: "correlation", values: [-1, -0.5, 0, 0.5, 1] },
      },
      description: DESCRIPTION,
    },
  };
  const numbers: Chart = {
    mark: { type: "text", fontSize: 11, aria: false },
    encoding: {
      text: { field: "text" },
      color: { condition: { test: "abs(datum.r) > 0.65", value: "white" }, value: "#222" },
    },
  };
  return {
    ...canvas.size,
    data: { values },
    encoding: { x: { ...x, axis: { ...x.axis, domain: false } }, y: { ...y, axis: { ...y.axis, domain: false } } },
    layer: canvas.width >= names.length * LEGIBLE ? [cells, numbers] : [cells],
  };
}

/** The columns to keep from a batch: those that were chosen, or else all that are or may turn out to be numbers. */
export function corrColumns(selector: string | undefined, batch: Batch): string[] {
  if (selector !== undefined) return batch.names.length === 0 ? [] : selectNames(selector, batch);
  return batch.names.filter((_, index) => {
    const column = batch.columns[index];
    return isNumeric(column.type) || column.type === "null" || textBehind(column)?.isBlank || widenedLate(column);
  });
}

function correlations(data: PlotData, names: readonly string[]): (a: number, b: number) => number | null {
  const dimensions = names.map((name) => data.quantity(name));
  function* finite(): Iterable<Batch> {
    for (const batch of data.store.batches()) {
      yield Batch.from(dimensions.map(({ positions }, i) => [`c${i}`, withoutNaN(positions(batch))] as const));
    }
  }
  const pairs = names.flatMap((_, a) => names.slice(0, a + 1).map((_, b) => `r${a}_${b} = cor(c${a}, c${b})`));
  if (pairs.length === 0) return () => null;
  const summary = data.summary(groupBy([], pairs.join(), { skipMissing: true }), finite());
  return (a, b) => {
    const r = summary.column(`r${Math.max(a, b)}_${Math.min(a, b)}`).get(0);
    return typeof r === "number" && !Number.isNaN(r) ? r : null;
  };
}

function withoutNaN(values: Float64Array): NumberVector {
  const valid = new Uint8Array(values.length).map((_, row) => Number(!Number.isNaN(values[row])));
  return new NumberVector("float", values, tidyValidity(valid));
}
