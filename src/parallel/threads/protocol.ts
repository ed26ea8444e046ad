import type { Blueprint } from "../blueprint.js";
import type { Order, SentOutcome } from "../messages.js";

/** A thread's first message. */
export interface Setup {
  readonly blueprint: Blueprint;
  readonly memory: number;
  readonly scratch: string | undefined;
}

/** `drain` asks for the thread's mergeable state, as the items of one last piece. */
export type Request = Order | { readonly kind: "drain" };

export type Report =
  /** The command waits for this before it changes the flags of V8. */
  | { readonly kind: "loaded" }
  /** A thread is not able if it cannot make the lead, or its copy cannot be shared as the original can. */
  | { readonly kind: "ready"; readonly isAble: boolean }
  | { readonly kind: "outcomes"; readonly outcomes: readonly SentOutcome[]; readonly kilobytes: number };
