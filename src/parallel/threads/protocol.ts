import type { KernelTask } from "../../kernels/call.js";
import type { Engine } from "../../kernels/load.js";
import type { FileRanges, RangeCursor } from "../../stream/blocks/ranges.js";
import type { SentEvent, WorkItem } from "../fragments/messages.js";
import type { SerializedPlan } from "../fragments/serialized-plan.js";

/** What a thread starts with: the heap, and the number under which it takes pages there. */
export interface Birth {
  readonly engine: Engine;
  readonly owner: number;
  /** How many threads of the pool have yet to load their code, and the flags for V8 that wait for that. */
  readonly loading: Int32Array;
  readonly flags: readonly string[] | undefined;
}

/** What a thread needs to copy a fragment. */
export interface Setup {
  readonly plan: SerializedPlan;
  readonly memory: number;
  readonly scratch: string | undefined;
}

/** What the main thread asks of the copy of one fragment. Each is done in its turn. */
export type Request =
  | ({ readonly kind: "open" } & Setup)
  | WorkItem
  /** Take ranges of a file until none is left. Range 0 is piece `index`. */
  | {
      readonly kind: "ranges";
      readonly index: number;
      readonly changes: object;
      readonly ranges: FileRanges;
      readonly cursor: RangeCursor;
    }
  /** Give the mergeable state as the items of one last piece, and close. */
  | { readonly kind: "drain"; readonly index: number };

/** The items of the oldest report that had some have been used, so their memory is free. */
export type Used = { readonly kind: "used" };

export type ToThread = { readonly fragment: number; readonly request: Request | Used } | { readonly task: KernelTask };

export type Report =
  /** A thread is not able if it cannot make the fragment, or its copy cannot run in parallel as the original can. */
  | { readonly kind: "ready"; readonly isAble: boolean }
  /** Some events of piece `index`. Items may lie in the thread's arenas, which it holds until it hears `used`. */
  | {
      readonly kind: "events";
      readonly index: number;
      readonly events: readonly SentEvent[];
      readonly hasItems: boolean;
    };

export interface FromThread {
  readonly fragment: number;
  readonly report: Report;
}
