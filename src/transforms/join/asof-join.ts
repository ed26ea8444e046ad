import { bothValid } from "../../columns/arrays/rows.js";
import type { Batch } from "../../columns/batch/batch.js";
import { isPlainInts } from "../../columns/text/plain-ints.js";
import { typeError } from "../../columns/text/type-errors.js";
import { isNumeric } from "../../columns/types/index.js";
import type { Column } from "../../columns/vectors/column.js";
import { NumberVector } from "../../columns/vectors/number-vector.js";
import { vectorOf } from "../../columns/vectors/vector.js";
import { advise } from "../../errors/advice.js";
import { badOption, quoted } from "../../errors/weir-error.js";
import { mayYetWiden } from "../../expressions/core/late-types.js";
import type { Context } from "../../stream/context/context.js";
import type { Operator } from "../../stream/operator.js";
import type { JoinRules, Side } from "./join-options.js";
import { JoinedRows } from "./joined-rows.js";
import { matchable } from "./key-checks.js";
import { type Comparison, comparisonsOf, type KeyPair, resolveKeys, withKeyColumns } from "./key-pairs.js";
import { sideKeys } from "./matcher.js";
import { RightSide } from "./right-side.js";
import { Timeline } from "./timeline.js";

/** Joins each left row to the right row that is nearest in the last key, and equal in the others. Neither need be sorted. */
export class AsofJoin implements Operator {
  readonly rowWise = true;
  readonly side: RightSide;
  private keys: { equal: KeyPair[]; near: KeyPair; result: JoinedRows } | undefined;
  private readonly timelines = new Map<string, Timeline>();

  constructor(
    private readonly rules: JoinRules,
    private readonly context: Context,
  ) {
    this.side = new RightSide(context);
  }

  push(batch: Batch): Batch[] {
    const { rules } = this;
    const table = this.table();
    if (this.keys === undefined) {
      const pairs = [...resolveKeys(rules.by, batch, table), ...resolveKeys(rules.on, batch, table)];
      this.keys = { equal: pairs.slice(0, -1), near: pairs[pairs.length - 1], result: new JoinedRows(rules, pairs) };
    }
    const { equal, near, result } = this.keys;
    const left = withKeyColumns(batch, [...equal, near], "left");
    const right = withKeyColumns(table, [...equal, near], "right");
    for (const { left: name } of [...equal, near]) {
      const key = left.column(name);
      const couldMatchOtherwise = name !== near.left && mayYetWiden(key) && isNumeric(key.type) && !isPlainInts(key);
      this.context.commit(name, key, couldMatchOtherwise ? "keyed" : "type");
    }
    const comparisons = comparisonsOf(equal, left, right);
    const points = this.pointsOf(left, "left", this.keys, comparisons);
    let timeline = this.timelines.get(comparisons.join());
    timeline ??= new Timeline(this.pointsOf(right, "right", this.keys, comparisons));
    this.timelines.set(comparisons.join(), timeline);
    comparisonsOf([near], left, right);
    const tolerance = toleranceFor(rules.tolerance, points.times.type === "null" ? timeline.type : points.times.type);
    return [result.matched(left, right, timeline.nearest(points, rules.direction, tolerance))];
  }

  private table(): Batch {
    const { side } = this;
    if (side.table === undefined) {
      this.context.lease().require(side.store.byteLength, "the right side of an as-of join");
      side.table = side.store.whole();
    }
    return side.table;
  }

  private pointsOf(
    batch: Batch,
    side: Side,
    { equal, near }: { equal: KeyPair[]; near: KeyPair },
    comparisons: Comparison[],
  ) {
    const { rules } = this;
    const groups = sideKeys(batch, equal, side, comparisons);
    const times = timesOf(near[side], batch.column(near[side]));
    // A missing time is near to nothing, not even to another.
    const timeRules = rules.matchMissing === "error" ? rules : { ...rules, matchMissing: "notequal" as const };
    const usable = bothValid(matchable(groups, rules), matchable(sideKeys(batch, [near], side, []), timeRules));
    return { groups: groups.keys, times, usable };
  }
}

function timesOf(name: string, column: Column): NumberVector {
  const vector = column.type === "categorical" ? undefined : vectorOf(column);
  if (vector instanceof NumberVector && vector.type !== "bool") return vector;
  throw typeError("join as of", name, column, "a number, date or time");
}

const MICROS: Readonly<Record<string, number>> = { us: 1, ms: 1e3, s: 1e6, m: 6e7, h: 3.6e9, d: 8.64e10, w: 6.048e11 };

/** The tolerance in the unit that a type is stored in. A bare number beside times is seconds, and beside dates days. */
function toleranceFor(tolerance: number | string | undefined, type: string): number {
  if (tolerance === undefined || type === "null") return Infinity;
  const match = /^(\d+\.?\d*(?:e[-+]?\d+)?|\.\d+)\s*(us|ms|s|m|h|d|w)?$/.exec(String(tolerance).trim());
  const isTemporal = type === "date" || type === "time" || type === "timestamp";
  if (match === null || (match[2] && !isTemporal)) {
    const wanted = isTemporal ? "a duration such as 90s, 5m, 2h or 7d" : "a number, 0 or more";
    throw badOption(`${advise("tolerance")} must be ${wanted}, not ${quoted(String(tolerance))}.`);
  }
  if (!isTemporal) return Number(match[1]);
  return (Number(match[1]) * MICROS[match[2] ?? (type === "date" ? "d" : "s")]) / (type === "date" ? MICROS.d : 1);
}
