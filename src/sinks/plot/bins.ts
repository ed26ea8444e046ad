import { MILLIS_PER_DAY } from "../../columns/types/calendar/days.js";
import { isTemporal } from "../../columns/types/index.js";
import type { TypeName } from "../../columns/types/names.js";
import type { Extent } from "./plot-data.js";

/**
 * The edges of about `wanted` bins over an extent, at round numbers or calendar units. A bin holds its lower edge and
 * not its upper one, so the last edge lies above the largest value.
 */
export function binEdges({ min, max }: Extent, type: TypeName, wanted: number): number[] {
  if (min > max) return [];
  const magnitude = Math.max(-min, max);
  const least = type === "date" ? MILLIS_PER_DAY : type === "float" ? (min === max ? magnitude / 10 || 1 : 1e-300) : 1;
  // A step too small beside the values would be lost to rounding.
  const rough = Math.max(max / wanted - min / wanted, least, magnitude * 1e-14);
  const { near, edge } = isTemporal(type) ? calendarGrid(rough) : roundGrid(Math.min(rough, 1e308));
  let index = near(min) + 1;
  while (edge(index) > min) index--;
  const edges = [edge(index)];
  while (edges[edges.length - 1] <= max) edges.push(edge(++index));
  return edges.map((value) => Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE)));
}

/** The Rice rule, within what a plot can show. */
export function usualBins(rows: number, most: number): number {
  return Math.max(5, Math.min(Math.ceil(2 * Math.cbrt(rows)), most));
}

/** Edges numbered by the integers. `near` gives the number of the edge at or below a value, give or take rounding. */
interface Grid {
  near(value: number): number;
  edge(index: number): number;
}

/** Steps of 1, 2 or 5 times a power of ten. An edge is read from its digits, so that 0.3 is the 0.3 of the input. */
function roundGrid(rough: number): Grid {
  const power = Math.floor(Math.log10(rough));
  const digit = nearest([1, 2, 5, 10], rough / 10 ** power);
  return {
    near: (value) => Math.floor(value / 10 ** power / digit),
    edge: (index) => Number(`${index * digit}e${power}`),
  };
}

const MILLIS_PER_MONTH = 30.4375 * MILLIS_PER_DAY;
/** From a second to two weeks. */
const CLOCK_STEPS = [1, 2, 5, 15, 30, 60, 120, 300, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200]
  .map((seconds) => seconds * 1000)
  .concat([1, 2, 7, 14].map((days) => days * MILLIS_PER_DAY));
/** Weeks start on a Monday, and 1970 did on a Thursday. */
const FIRST_MONDAY = 4 * MILLIS_PER_DAY;

function calendarGrid(rough: number): Grid {
  if (rough < 1000) return roundGrid(rough);
  const step = nearest([...CLOCK_STEPS, MILLIS_PER_MONTH], rough);
  if (step < MILLIS_PER_MONTH) {
    return { near: (value) => Math.floor((value - FIRST_MONDAY) / step), edge: (index) => FIRST_MONDAY + index * step };
  }
  const roughMonths = rough / MILLIS_PER_MONTH;
  const months = roughMonths < 12 ? nearest([1, 2, 3, 6, 12], roughMonths) : 12 * roundGrid(roughMonths / 12).edge(1);
  const monthOf = (date: Date) => date.getUTCFullYear() * 12 + date.getUTCMonth();
  return {
    near: (value) => Math.floor(monthOf(new Date(value)) / months),
    edge: (index) => new Date(0).setUTCFullYear(0, index * months),
  };
}

/** The step that is off by the smallest factor. */
function nearest(steps: readonly number[], rough: number): number {
  const off = (step: number) => Math.abs(Math.log(step / rough));
  return steps.reduce((best, step) => (off(step) < off(best) ? step : best));
}
