import { createRequire } from "node:module";
import { isAbsolute } from "node:path";
import type { PackedBatch } from "../../columns/batch/pack.js";
import { WeirError } from "../../errors/weir-error.js";
import type { WorkItem } from "../fragments/messages.js";
import type { SerializedPlan } from "../fragments/serialized-plan.js";

/**
 * All of a task that passes through Redis. What it works on lies in the job's folder:
 *
 * | kind | reads | writes |
 * |---|---|---|
 * | `part` | `work-I`, and the input that they point to | `part-I`: events, and the rows for a keyed step |
 * | `shuffle` | `part-I` | `shuffle-I`: those rows in their final types, by the hash of their keys |
 * | `partition` | bucket I of every `shuffle` and of `side` | `partition-I`: sorted runs of results |
 * | `gather` | nothing: it is the parent of the other tasks of one flow | |
 */
export interface Task {
  readonly version: string;
  readonly folder: string;
  readonly kind: (typeof KINDS)[number];
  readonly index: number;
}

const KINDS = ["part", "shuffle", "partition", "gather"] as const;

export const QUEUE = "weir";

/** The Redis key that marks a task which was running when its job was cancelled. */
export const cancelledKey = (id: string | undefined): string => `${QUEUE}:cancelled:${id}`;

/** The files of a job are no storage format, so both ends must be the same release. */
export const VERSION: string = createRequire(import.meta.url)("weir-streams/package.json").version;

/** The file `setup`. */
export interface JobSetup {
  readonly plan: SerializedPlan;
  /** How many of its steps are the fragment. */
  readonly fragmentLength: number;
  /** Whether its last step runs on partitions. */
  readonly isKeyed: boolean;
}

/** A work item in a file. Bytes that a worker can read from the input file are referred to by `origin`, not copied. */
export interface StoredWorkItem {
  readonly work: WorkItem;
  readonly origin?: {
    readonly path: string;
    readonly offset: number;
    readonly length: number;
    readonly fileSize: number;
  };
}

/** The end of a `part` file. */
export interface PartSummary {
  /** No rows, in the widest types of the rows for a keyed step. */
  readonly types: PackedBatch | undefined;
  readonly rows: number;
}

/** The file `shuffle`, written once all parts are done. */
export interface Shuffle {
  readonly types: PackedBatch;
  /** The position of each part's first row. */
  readonly firsts: readonly number[];
  readonly buckets: number;
}

/** Validates a task, since anyone who can write to Redis can queue anything. */
export function checkTask(data: unknown): Task {
  const given: Partial<Record<keyof Task, unknown>> = typeof data === "object" && data !== null ? data : {};
  const { version, folder, index } = given;
  if (typeof version === "string" && version !== VERSION) {
    const other = version.replace(/[^\w.+-]/g, "").slice(0, 40);
    throw new WeirError(
      "WORKER",
      `a worker runs weir ${VERSION}, and the job came from ${other}. Use one version everywhere.`,
    );
  }
  const kind = KINDS.find((known) => known === given.kind);
  const hasIndex = typeof index === "number" && Number.isSafeInteger(index) && index >= 0;
  if (version === VERSION && kind && hasIndex && typeof folder === "string" && isAbsolute(folder)) {
    return { version, folder, kind, index };
  }
  throw new WeirError("WORKER", "this is not a task of weir, so it was not run.");
}
