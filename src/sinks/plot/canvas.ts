import type { TopLevelSpec } from "vega-lite";
import type { NonNormalizedSpec } from "vega-lite/types_unstable/spec/index.js";
import { isTemporal } from "../../columns/types/index.js";
import { widthOf } from "../table/text-width.js";
import type { Categories } from "./categories.js";
import { printable, valueLabel } from "./labels.js";
import type { PlotOptions } from "./options.js";
import type { Dimension, PlotData } from "./plot-data.js";

export type Chart = NonNormalizedSpec;

/** The colours of Tableau's ten without its grey, then a lighter shade of each. */
const PALETTE = [
  "#4c78a8",
  "#f58518",
  "#54a24b",
  "#e45756",
  "#b279a2",
  "#72b7b2",
  "#eeca3b",
  "#9d755d",
  "#d67195",
].concat(["#9ecae9", "#ffbf79", "#88d27a", "#ff9d98", "#d6a5c9", "#b5e0dc", "#f7e59b", "#d8b5a5", "#fcbfd2"]);
const GREYS = ["#bab0ac", "#79706e"];
const PIXELS_PER_CHARACTER = 6.5;

/**
 * The parts that charts share: size, axes, legends and titles.
 *
 * Vega compiles field names, titles and domains into code, so no text of the user's goes there. Fields have fixed names,
 * categories are numbers, and all text is looked up in `texts`, a parameter whose value stays data.
 */
export class Canvas {
  width: number;
  height: number;
  private readonly texts: (string | string[])[] = [];

  constructor(private readonly options: PlotOptions) {
    this.width = options.width ?? 640;
    this.height = options.height ?? 380;
  }

  get size(): { width: number; height: number } {
    return { width: this.width, height: this.height };
  }

  /** Sets the size that suits a chart's content, unless the user gave one. */
  resize(width: number, height = this.height): void {
    this.width = this.options.width ?? width;
    this.height = this.options.height ?? height;
  }

  /** Makes room for categories side by side: at most `widest` pixels for each, and enough for its label. */
  fit(categories: number, widest: number): void {
    this.resize(Math.max(categories * 14, Math.min(this.width, Math.max(2, categories) * widest)));
  }

  /** The encoding of a dimension along an axis. */
  position(channel: "x" | "y", dimension: Dimension, field: string = channel) {
    const { name, type, labels } = dimension;
    const title = name === undefined ? null : this.text(name);
    if (labels) {
      const crowded =
        channel === "x" &&
        labels.some((label) => (widthOf(label) + 1) * PIXELS_PER_CHARACTER * labels.length > this.width);
      const labelAngle = crowded ? (labels.length * 16 > this.width ? -90 : -40) : 0;
      const axis = { title, labelAngle, labelExpr: this.labelling(labels), ticks: false, labelPadding: 6, aria: false };
      return { field, type: "ordinal" as const, scale: { domain: [...labels.keys()] }, axis };
    }
    const tickCount = Math.ceil(channel === "x" ? this.width / 80 : this.height / 50);
    if (!isTemporal(type)) {
      const axis = { title, tickCount, labelExpr: NUMBER_LABEL, ...(type === "int" && { tickMinStep: 1 }) };
      return { field, type: "quantitative" as const, scale: { zero: false }, axis };
    }
    const labelExpr = type === "timestamp" && channel === "y" ? STAMP : TIME_LABELS[type];
    const axis = { title, tickCount, labelExpr, labelOverlap: true, labelSeparation: 8 };
    return { field, type: "temporal" as const, scale: { type: "utc" as const }, axis };
  }

  /** The encoding of an amount that is measured from zero. */
  amount(field: string, title: string, isCount = false) {
    const axis = { title: this.text(title), labelExpr: NUMBER_LABEL, ...(isCount && { tickMinStep: 1 }) };
    return { field, type: "quantitative" as const, axis: { ...axis, tickCount: Math.ceil(this.height / 50) } };
  }

  /** The encoding of colours, with their legend. */
  color({ name, type, labels, extras = 0 }: Dimension & Partial<Categories>) {
    if (name === undefined || labels?.length === 0) return { value: PALETTE[0] };
    const title = this.text(name, 40);
    if (labels === undefined) {
      // Times count as numbers here, since Vega's scale of time takes only the middle third of a gradient.
      const labelExpr = isTemporal(type) ? { date: DAY, time: CLOCK, timestamp: STAMP }[type] : NUMBER_LABEL;
      const scale = { scheme: { name: "viridis" as const, extent: [0, 0.92] } };
      return { field: "color", type: "quantitative" as const, scale, legend: { title, gradientOpacity: 1, labelExpr } };
    }
    const range = [...PALETTE.slice(0, labels.length - extras), ...GREYS.slice(0, extras)];
    const legend = { title, labelExpr: this.labelling(labels), symbolOpacity: 1, aria: false };
    return { field: "color", type: "nominal" as const, scale: { domain: [...labels.keys()], range }, legend };
  }

  /** The whole specification. Notes stand under the title, so that they go wherever the plot does. */
  finish(chart: Chart, { notes, isEmpty }: PlotData): TopLevelSpec {
    const { title } = this.options;
    const lines = notes.length === 0 ? undefined : [...notes];
    const heading =
      title === undefined ? lines && { text: lines, ...NOTE_STYLE } : { text: this.text(title), subtitle: lines };
    // Empty axes would be described as running from NaN to NaN.
    const config = { ...CONFIG, aria: !isEmpty };
    const params = [{ name: "texts", value: this.texts }];
    return { ...chart, data: chart.data ?? { values: [] }, title: heading, params, padding: 14, config };
  }

  private text(text: string, width = 100): { signal: string } {
    return { signal: `texts[${this.texts.push(printable(text, width)) - 1}]` };
  }

  private labelling(labels: readonly string[]): string {
    return `texts[${this.texts.push([...labels]) - 1}][datum.value]`;
  }
}

/** The encoding that reads each datum's `tip`, for screen readers and for tooltips. */
export const DESCRIPTION = { field: "tip" };

/** A datum's `tip`: where it lies in each of the dimensions that has a column, and any more facts. */
export function tipOf<Key extends string>(
  dimensions: Readonly<Record<Key, Dimension>>,
  datum: Readonly<Record<NoInfer<Key>, number>>,
  ...facts: string[]
): string {
  const parts = new Set<string>();
  for (const key in dimensions) {
    const { name, type, labels } = dimensions[key];
    if (name !== undefined)
      parts.add(`${printable(name, 40)}: ${labels?.[datum[key]] ?? valueLabel(type, datum[key])}`);
  }
  return [...parts, ...facts].join("; ");
}

/** A year is 2024 and not 2,024, and no label has a long run of zeros. */
const NUMBER_LABEL =
  "abs(datum.value) >= 1e21 || (datum.value != 0 && abs(datum.value) < 1e-5) ? format(datum.value, '.12~e') : format(datum.value, abs(datum.value) < 1e4 ? '.12~f' : ',.15~r')";

const CLOCK =
  "utcFormat(datum.value, utcmilliseconds(datum.value) ? '%H:%M:%S.%L' : utcseconds(datum.value) ? '%H:%M:%S' : '%H:%M')";
const IS_MIDNIGHT = "time(datum.value) % 86400000 == 0";
const DAY = "utcFormat(datum.value, '%Y-%m-%d')";
const STAMP = `${IS_MIDNIGHT} ? ${DAY} : ${DAY} + ' ' + ${CLOCK}`;
const TIME_LABELS = {
  time: CLOCK,
  date: `${IS_MIDNIGHT} ? ${DAY} : ''`,
  // Any label may be hidden for lack of room, so each names its day.
  timestamp: `${IS_MIDNIGHT} ? ${DAY} : [${CLOCK}, ${DAY}]`,
};

const NOTE_STYLE = { fontSize: 11, fontWeight: "normal", color: "#666" } as const;

const CONFIG: TopLevelSpec["config"] = {
  font: "Helvetica, Arial, sans-serif",
  view: { stroke: null },
  title: { anchor: "start", fontSize: 15, offset: 12, subtitleFontSize: 11, subtitleColor: "#666", frame: "group" },
  axis: {
    labelFlush: false,
    labelFontSize: 11,
    labelLimit: 0,
    maxExtent: 600,
    titleFontSize: 12,
    titlePadding: 8,
    gridColor: "#e8e8e8",
    domainColor: "#aaa",
    tickColor: "#aaa",
  },
  legend: { labelFontSize: 11, labelLimit: 0, titleFontSize: 12, titleLimit: 0 },
};
