import type { Duplicates } from "../../columns/batch/names.js";

/**
 * The columns to match: `"id"`, `"id, origin = iata"`, a list of such items, or left names mapped to right ones.
 *
 * @example
 * join(airports, { on: { origin: "iata" } });
 */
export type JoinKeys = string | readonly string[] | Readonly<Record<string, string>>;

export interface JoinOptions {
  readonly on?: JoinKeys;
  /** `inner` by default. */
  readonly kind?: "inner" | "left" | "right" | "outer" | "semi" | "anti" | "cross" | "asof";
  /** Whether a missing or `NaN` key is an `error` (the default), is `equal` to itself, or is `notequal` to anything. */
  readonly matchMissing?: "error" | "equal" | "notequal";
  /** Fails if a key repeats on a side marked `1`. */
  readonly validate?: "1:1" | "1:m" | "m:1" | "m:m";
  /** The name of a last column that says `left_only`, `right_only` or `both`. */
  readonly indicator?: string;
  readonly duplicates?: Duplicates;
  /** As-of: columns that must be equal, while `on` need only be near. */
  readonly by?: JoinKeys;
  /** As-of: takes the last right row at or before the left one (the default), the first at or after it, or the nearest. */
  readonly direction?: "backward" | "forward" | "nearest";
  /** As-of: how far a match may lie. A number, or for dates and times a duration such as `"90s"`, `"2h"` or `"7d"`. */
  readonly tolerance?: number | string;
}

/** The options, checked and with their defaults. */
export interface JoinRules extends JoinOptions {
  readonly kind: NonNullable<JoinOptions["kind"]>;
  readonly matchMissing: NonNullable<JoinOptions["matchMissing"]>;
  readonly duplicates: Duplicates;
  readonly direction: NonNullable<JoinOptions["direction"]>;
  readonly unique: Readonly<Record<Side, boolean>>;
}

export type Side = "left" | "right";

export function keepsUnmatched({ kind }: JoinRules, side: Side): boolean {
  return kind === "outer" || kind === side || (kind === "asof" && side === "left");
}
