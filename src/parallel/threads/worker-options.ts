import type { WorkerOptions } from "node:worker_threads";

/** A thread takes none of the flags of its host, and keeps its young generation small, as its rows lie in the heap. */
export const WORKER_OPTIONS: WorkerOptions = { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 12 } };
