import type { Worker } from "node:worker_threads";

/** What only the command, which owns its process, may decide about threads. */
export const startUp: {
  /** A thread that was started before the job was known. A pool takes it first. */
  spare?: Worker;
  /** Flags for V8, which the last thread of a pool sets once it has loaded its code. After that V8 refuses every code cache. */
  flags?: readonly string[];
} = {};

/** One that fails before it is taken is forgotten. */
export function offerSpare(worker: Worker): void {
  startUp.spare = worker.on("error", () => {}).on("exit", takeSpare);
}

export function takeSpare(): Worker | undefined {
  const { spare } = startUp;
  startUp.spare = undefined;
  return spare;
}
